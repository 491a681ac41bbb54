"""What all windings share: a resistance that may follow their temperature."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Expr, Parameter, Variable
from components.thermal.ports import HeatPort


class Winding(Component):
    """Base of windings. With `thermal=True` their losses leave by `heat_port`, which sets their temperature."""

    energy = Variable("J", doc="magnetic energy of the winding's own flux")
    loss_power = Variable("W", doc="power turned into heat")

    def __init__(self, thermal: bool = False, **values: Any) -> None:
        self._thermal = thermal
        if thermal:
            self.T_ref = Parameter("K", default=293.15, min=0, doc="temperature at which the resistance is given")
            self.alpha = Parameter("1/K", default=3.92e-3, doc="temperature coefficient at T_ref; copper's at 20 °C")
            self.heat_port = HeatPort(unconnected={"T": self.T_ref}, doc="the winding; at T_ref unless connected")
        super().__init__(**values)

    def warm(self, resistance: Expr) -> Expr:
        """A resistance given at T_ref, at the winding's temperature."""
        return resistance * (1 + self.alpha * (self.heat_port.T - self.T_ref)) if self._thermal else resistance

    def equations(self) -> Equations:
        if self._thermal:
            yield self.heat_port.Q_flow == -self.loss_power
