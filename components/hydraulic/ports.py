"""The fluid port, and the bases of hydraulic parts."""

from __future__ import annotations

from acausal import Component, Connector, Equations, Expr, Flow, Parameter, Potential, Variable, sqrt

# Below this share of the nominal flow, losses turn from quadratic to linear.
_LAMINAR = 1e-3


class FluidPort(Connector):
    """A pipe end, full of an incompressible liquid."""

    p = Potential("Pa", doc="pressure above the atmosphere, referred to height zero")
    V_flow = Flow("m3/s", doc="volume flow into the part")


class Liquid(Component):
    """Base of parts that convert between head and pressure."""

    rho = Parameter("kg/m3", default=1000, min=1e-9, doc="density of the liquid")
    g = Parameter("m/s2", default=9.80665, min=1e-9, doc="acceleration of gravity")


class Passage(Component):
    """Base of parts through which one flow runs from a to b."""

    a = FluidPort()
    b = FluidPort()
    dp = Variable("Pa", doc="pressure at a above that at b")
    V_flow: Expr = Variable("m3/s", doc="volume flow from a to b")

    def equations(self) -> Equations:
        yield self.dp == self.a.p - self.b.p
        yield self.a.V_flow == self.V_flow
        yield self.b.V_flow == -self.V_flow


def signed_square(q: Expr) -> Expr:
    """q·|q| for a flow over its nominal value, but with a slope at zero, so that it can be solved for q there."""
    return q * sqrt((q * q + _LAMINAR**2) / (1 + _LAMINAR**2))
