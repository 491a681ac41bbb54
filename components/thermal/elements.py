"""Parts that store and pass heat."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter, Variable, der
from components.thermal.ports import HeatPort


class HeatCapacitor(Component):
    """A body of one temperature. It starts at 20 °C unless told otherwise."""

    port = HeatPort()
    C = Parameter("J/K", min=0, doc="heat capacity")
    T = Variable("K", guess=293.15, state="prefer", doc="temperature")
    heat = Variable("J", doc="stored heat, counted from 0 K")

    def equations(self) -> Equations:
        yield self.port.T == self.T
        yield self.C * der(self.T) == self.port.Q_flow
        yield self.heat == self.C * self.T


class HeatPath(Component):
    """Base of parts that pass heat between two ports and store none."""

    a = HeatPort()
    b = HeatPort()
    dT = Variable("K", doc="temperature of a above that of b")
    Q_flow: Expr = Variable("W", doc="heat flow from a to b")

    def equations(self) -> Equations:
        yield self.dT == self.a.T - self.b.T
        yield self.a.Q_flow == self.Q_flow
        yield self.b.Q_flow == -self.Q_flow


class ThermalConductor(HeatPath):
    """Heat flow in proportion to the difference of temperature."""

    G = Parameter("W/K", min=0, doc="thermal conductance")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.Q_flow == self.G * self.dT


class ThermalResistor(HeatPath):
    """A difference of temperature in proportion to the heat flow."""

    R = Parameter("K/W", min=0, doc="thermal resistance")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.dT == self.R * self.Q_flow


class Convection(HeatPath):
    """A conductance that follows a signal, as that of a motor cooled by its own fan."""

    Gc = Input("W/K", doc="convective conductance")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.Q_flow == self.Gc * self.dT


class BodyRadiation(HeatPath):
    """Radiation between two surfaces."""

    Gr = Parameter("m2", min=0, doc="net radiation conductance: emissivity times area, for a body in a large room")
    sigma = Parameter("W/(m2.K4)", default=5.670374419e-8, doc="Stefan-Boltzmann constant")
    T_a = Variable("K", guess=293.15, doc="temperature at a")
    T_b = Variable("K", guess=293.15, doc="temperature at b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.T_a == self.a.T
        yield self.T_b == self.b.T
        yield self.Q_flow == self.Gr * self.sigma * (self.T_a**4 - self.T_b**4)
