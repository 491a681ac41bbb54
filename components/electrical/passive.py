"""Ground, resistors, inductors and capacitors."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter, Variable, der
from components.electrical._phases import over_phases
from components.electrical.ports import OnePort, Pin
from components.thermal.ports import HeatPort


class Ground(Component):
    """The point of zero potential. Every circuit needs one."""

    p = Pin()

    def equations(self) -> Equations:
        yield self.p.v == 0


class Dissipating(OnePort):
    """Base of parts that turn all their power into heat."""

    heat_port = HeatPort(unconnected={"T": 293.15}, doc="takes the loss; may be left unconnected")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.loss_power == over_phases(self.v * self.i)
        yield self.heat_port.Q_flow == -self.loss_power


class Resistor(Dissipating):
    """A resistor. Connect `heat_port` to let it heat something, and its resistance follow the temperature."""

    R: Expr = Parameter("Ohm", doc="resistance at T_ref")
    alpha = Parameter("1/K", default=0, doc="temperature coefficient at T_ref; 0.00393 for copper")
    T_ref = Parameter("K", default=293.15, min=0, doc="temperature at which R holds")
    heat_port = HeatPort(unconnected={"T": T_ref}, doc="takes the loss; at T_ref unless connected")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.R * (1 + self.alpha * (self.heat_port.T - self.T_ref)) * self.i


class VariableResistor(Resistor):
    """A resistor whose resistance follows a signal."""

    R = Input("Ohm", doc="resistance at T_ref")


class Conductor(Dissipating):
    """A conductance, which may be zero."""

    G = Parameter("S", doc="conductance")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == self.G * self.v


class Inductor(OnePort):
    """A linear inductor."""

    L = Parameter("H", min=0, doc="inductance")
    energy = Variable("J", doc="magnetic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.L * der(self.i) == self.v
        yield self.energy == over_phases(self.L * self.i**2) / 2


class Capacitor(OnePort):
    """A linear capacitor."""

    C = Parameter("F", min=0, doc="capacitance")
    energy = Variable("J", doc="electric energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.C * der(self.v) == self.i
        yield self.energy == over_phases(self.C * self.v**2) / 2
