"""Switches that obey a signal."""

from __future__ import annotations

from acausal import Equations, Expr, Input, Parameter, Variable, unchecked, where
from components.electrical._phases import over_phases
from components.electrical.ports import OnePort


class Switching(OnePort):
    """Base of parts that either conduct or block."""

    Ron = Parameter("Ohm", default=1e-5, min=0, doc="resistance while it conducts")
    Goff = Parameter("S", default=1e-5, min=0, doc="conductance while it blocks")
    s = Variable(doc="the place along its curve: the current while it conducts, otherwise the voltage")
    loss_power = Variable("W", doc="power turned into heat")

    def conducts(self, on: Expr, knee: Expr | float = 0) -> Equations:
        """Two straight lines that cross at the voltage `knee`."""
        yield unchecked(self.v == knee + self.s * where(on, self.Ron, 1))
        yield unchecked(self.i == self.Goff * knee + self.s * where(on, 1, self.Goff))
        yield self.loss_power == over_phases(self.v * self.i)


class IdealClosingSwitch(Switching):
    """A switch that is closed while `control` is above 0.5. It opens at once, without an arc."""

    control = Input("1", doc="1 closes it, 0 opens it")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.conducts(self.control > 0.5)
