"""Three-phase resistors, inductors and capacitors. A parameter takes one value for all phases, or three."""

from __future__ import annotations

from acausal import Parameter
from components import electrical
from components.polyphase.ports import TwoPlug


class Resistor(TwoPlug, electrical.Resistor):
    """Three resistors at one temperature."""

    R = Parameter("Ohm", size=3, doc="resistance per phase at T_ref")


class Inductor(TwoPlug, electrical.Inductor):
    """Three inductors that are not coupled."""

    L = Parameter("H", size=3, min=0, doc="inductance per phase")


class Capacitor(TwoPlug, electrical.Capacitor):
    """Three capacitors."""

    C = Parameter("F", size=3, min=0, doc="capacitance per phase")
