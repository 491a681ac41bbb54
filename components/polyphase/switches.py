"""Three-phase switches."""

from __future__ import annotations

from acausal import Variable
from components import electrical
from components.polyphase.ports import TwoPlug


class IdealClosingSwitch(TwoPlug, electrical.IdealClosingSwitch):
    """Three poles that are closed while the one signal `control` is above 0.5. They open at once."""

    s = Variable(size=3, doc="for each pole, the current while it conducts, otherwise the voltage")
