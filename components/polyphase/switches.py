"""Three-phase switches, contactors, diodes and thyristors."""

from __future__ import annotations

from acausal import Discrete, Input, Variable
from components import electrical
from components.electrical.switches import Latching, Switching
from components.polyphase.ports import TwoPlug


class SwitchingPoles(TwoPlug, Switching):
    """Base of parts with three poles that either conduct or block."""

    s = Variable(size=3, doc="the place of each pole along its curve")
    on = Discrete("1", size=3, doc="1 for each pole that conducts")


class LatchingPoles(SwitchingPoles, Latching):
    """Base of parts whose three poles each go on conducting until their own current reaches zero."""

    mode = Discrete("1", size=3, doc="for each pole: 1 latched forward, -1 latched backward, otherwise 0")


class IdealClosingSwitch(SwitchingPoles, electrical.IdealClosingSwitch):
    """Three poles that are closed while the one signal `control` is above 0.5. They open at once."""


class IdealOpeningSwitch(SwitchingPoles, electrical.IdealOpeningSwitch):
    """Three poles that are open while the one signal `control` is above 0.5. They open at once."""


class Contactor(LatchingPoles, electrical.Contactor):
    """A three-pole contactor. Each pole opens at its own current zero, or at once with `at_current_zero=False`."""


class IdealDiode(LatchingPoles, electrical.IdealDiode):
    """Three diodes, with their anodes at p."""


class IdealThyristor(LatchingPoles, electrical.IdealThyristor):
    """Three thyristors, with their anodes at p."""

    fire = Input("1", size=3, doc="each gate is on above 0.5")
