"""Three-phase resistors, inductors and capacitors. A parameter takes one value for all phases, or three."""

from __future__ import annotations

from acausal import Equations, Input, Parameter, Variable, der
from components import electrical
from components.polyphase.ports import TwoPlug


class Resistor(TwoPlug, electrical.Resistor):
    """Three resistors at one temperature."""

    R = Parameter("Ohm", size=3, doc="resistance per phase at T_ref")


class VariableResistor(TwoPlug, electrical.VariableResistor):
    """Three resistors whose resistances follow signals."""

    R = Input("Ohm", size=3, doc="resistance per phase at T_ref")


class Inductor(TwoPlug, electrical.Inductor):
    """Three inductors that are not coupled."""

    L = Parameter("H", size=3, min=0, doc="inductance per phase")


class Capacitor(TwoPlug, electrical.Capacitor):
    """Three capacitors."""

    C = Parameter("F", size=3, min=0, doc="capacitance per phase")


class MutualInductor(TwoPlug):
    """Three equal inductors, each coupled to the other two: L − M for balanced currents, L + 2·M for equal ones."""

    L = Parameter("H", min=0, doc="self inductance per phase")
    M = Parameter("H", min=-L / 2, max=L, doc="mutual inductance of two phases")
    energy = Variable("J", doc="magnetic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        flux = (self.L - self.M) * self.i + self.M * sum(self.i)
        yield self.v == der(flux)
        yield self.energy == flux @ self.i / 2
