"""The losses of windings, and their temperature."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Expr, Parameter, Variable
from components.thermal.ports import HeatPort


def add_iron_resistance(part: Component, value: Expr | float | None) -> Expr | None:
    """Give a part the parameter R_iron if it has a value, and return it."""
    if value is None:
        return None
    part.R_iron = Parameter("Ohm", default=value, min=1e-12, doc="iron-loss resistance per winding")
    return part.R_iron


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

    def _warm(self, resistance: Expr) -> Expr:
        """A resistance given at T_ref, at the winding's temperature."""
        return resistance * (1 + self.alpha * (self.heat_port.T - self.T_ref)) if self._thermal else resistance

    def equations(self) -> Equations:
        if self._thermal:
            yield self.heat_port.Q_flow == -self.loss_power
