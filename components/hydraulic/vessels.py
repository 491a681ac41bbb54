"""Basins and sources. Every circuit needs a basin or a reservoir to fix its pressure."""

from __future__ import annotations

from acausal import Equations, Expr, Input, Parameter, Variable, der, require
from components.hydraulic.ports import FluidPort, Liquid, Passage


class Vessel(Liquid):
    """Base of open vessels with two ports at the bottom."""

    a = FluidPort()
    b = FluidPort()
    elevation = Parameter("m", default=0, doc="height of the bottom")
    level: Expr = Variable("m", doc="depth of the liquid")
    V_flow = Variable("m3/s", doc="net flow into it")

    def equations(self) -> Equations:
        yield self.a.p == self.rho * self.g * (self.elevation + self.level)
        yield self.b.p == self.a.p
        yield self.V_flow == self.a.V_flow + self.b.V_flow


class Basin(Vessel):
    """An open basin with upright walls. The run ends if it is drawn empty."""

    area = Parameter("m2", min=1e-12, doc="area of the surface")
    level0 = Parameter("m", default=1, min=0, doc="depth at the start, unless a start value is given")
    level = Variable("m", guess=level0, state="prefer", doc="depth of the liquid")
    energy = Variable("J", doc="potential energy above height zero")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.area * der(self.level) == self.V_flow
        yield self.energy == self.rho * self.g * self.area * self.level * (self.elevation + self.level / 2)
        yield require(self.level >= -1e-6, "The basin has run dry.")


class Reservoir(Vessel):
    """A body of liquid so large that its level does not change; with level 0, a free outlet."""

    level = Parameter("m", default=0, doc="depth of the liquid")
    source_power = Variable("W", doc="power given to the circuit")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.source_power == -self.a.p * self.V_flow


class VolumeFlow(Passage):
    """A flow that follows a signal, whatever pressure that takes."""

    V_flow = Input("m3/s", doc="volume flow from a to b")
    source_power = Variable("W", doc="power given to the circuit")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.source_power == -self.dp * self.V_flow
