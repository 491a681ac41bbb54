"""Sources of temperature and heat."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter
from components.thermal.ports import HeatPort


class FixedTemperature(Component):
    """Surroundings whose temperature does not change."""

    port = HeatPort()
    T: Expr = Parameter("K", min=0, doc="temperature")

    def equations(self) -> Equations:
        yield self.port.T == self.T


class PrescribedTemperature(FixedTemperature):
    """A temperature that follows a signal."""

    T = Input("K", doc="temperature")


class FixedHeatFlow(Component):
    """A heat flow that does not change."""

    port = HeatPort()
    Q_flow: Expr = Parameter("W", doc="heat flow into what is joined to the port")

    def equations(self) -> Equations:
        yield self.port.Q_flow == -self.Q_flow


class PrescribedHeatFlow(FixedHeatFlow):
    """A heat flow that follows a signal, such as any part's `loss_power`."""

    Q_flow = Input("W", doc="heat flow into what is joined to the port")
