"""Pipes, filters and valves. Each is sized by the head that it loses at a nominal flow."""

from __future__ import annotations

from acausal import Equations, Expr, Input, Parameter, Variable, clip, der, maximum, pi, where
from components.hydraulic.ports import Liquid, Passage, signed_square


class Restriction(Passage, Liquid):
    """Base of parts that lose head with the square of the flow, in either direction."""

    V_flow_nominal = Parameter("m3/s", min=1e-15, doc="nominal flow")
    head_nominal = Parameter("m", min=0, doc="head lost at the nominal flow")
    loss_power = Variable("W", doc="power turned into heat")

    def _loses(self, factor: Expr | float = 1, area: Expr | float = 1, inertial: Expr | float = 0) -> Equations:
        """The law, with a `factor` on the loss, a relative `area`, and the pressure that accelerates the liquid."""
        q = self.V_flow / (area * self.V_flow_nominal)
        friction = self.rho * self.g * self.head_nominal * factor * signed_square(q)
        yield self.dp == friction + inertial
        yield self.loss_power == friction * self.V_flow


class Pipe(Restriction):
    """A rigid pipe with friction, whose column of liquid has inertia."""

    length = Parameter("m", min=0, doc="length")
    diameter = Parameter("m", min=1e-9, doc="inner diameter")
    energy = Variable("J", doc="kinetic energy of the liquid")

    def equations(self) -> Equations:
        yield from super().equations()
        inertance = self.rho * self.length / (pi / 4 * self.diameter**2)
        yield from self._loses(inertial=inertance * der(self.V_flow))
        yield self.energy == inertance * self.V_flow**2 / 2


class Filter(Restriction):
    """A filter whose loss grows as it clogs."""

    clog = Input("1", default=1, doc="loss over that of the clean filter")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._loses(factor=maximum(self.clog, 0))


class Valve(Restriction):
    """A valve whose area is linear in its opening. Its nominal figures hold when it is fully open."""

    opening = Input("1", default=1, doc="0 shut, 1 fully open")
    leakage = Parameter("1", default=1e-5, min=1e-9, max=1, doc="area when shut, over the full area")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._loses(area=clip(self.opening, self.leakage, 1))


class CheckValve(Restriction):
    """A valve that opens to a flow from a to b, and shuts against the other."""

    leakage = Parameter("1", default=1e-5, min=1e-9, max=1, doc="area when shut, over the full area")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._loses(area=where(self.V_flow < 0, self.leakage, 1))
