"""Billets on their way to a stand, and the logic that sees them coming."""

from __future__ import annotations

import operator
from functools import reduce
from typing import Any

from acausal import Component, Discrete, Equations, Expr, Input, ModelError, Output, Parameter, pre, time, when, where

_NEVER = 1e30


class Detectors(Component):
    """Base of parts that know where the two metal detectors are."""

    near_distance = Parameter("m", min=0, doc="from the near detector to the rolls")
    spacing = Parameter("m", min=1e-6, doc="from the near detector to the far one; shorter than a billet")


class RollerTable(Detectors):
    """Carries `billets` billets, each at a constant speed, past two metal detectors to a stand."""

    far = Output("1", doc="1 while a billet covers the far detector")
    near = Output("1", doc="1 while a billet covers the near detector")
    at_stand = Output("1", doc="1 while a billet reaches to the rolls")
    length = Parameter("m", min=0, doc="length of a billet")

    def __init__(self, billets: int = 1, **values: Any) -> None:
        if not isinstance(billets, int) or billets < 1:
            raise ModelError(f"A roller table needs a whole number of billets, at least 1, not {billets!r}.")
        self.put_on = Parameter("s", size=billets, doc="time at which each billet is put on the table")
        self.taken_off = Parameter("s", size=billets, default=_NEVER, doc="time at which each is taken off, if ever")
        self.distance = Parameter("m", size=billets, doc="from the nearer end of each to the rolls, when put on")
        self.speed = Parameter("m/s", size=billets, doc="speed of each towards the rolls; negative away from them")
        super().__init__(**values)

    def equations(self) -> Equations:
        yield self.far == self._covered(self.near_distance + self.spacing)
        yield self.near == self._covered(self.near_distance)
        yield self.at_stand == self._covered(0)

    def _covered(self, place: Expr | float) -> Expr:
        head = self.distance - self.speed * (time - self.put_on)
        covers = (time >= self.put_on) & (time < self.taken_off) & (head <= place) & (place < head + self.length)
        return where(reduce(operator.or_, covers), 1, 0)


class BilletSequencer(Detectors):
    """Asks for field forcing from `lead_time` before a billet is due, until the power rises or `timeout` has passed.

    A billet approaches if it reaches the near detector while it covers the far one, and the time between the two
    gives its arrival. The power is ignored until then, because a motor swings for long after the pass before.
    Only the latest billet is remembered.
    """

    far = Input("1", doc="above 0.5 while a billet covers the far detector")
    near = Input("1", doc="above 0.5 while a billet covers the near detector")
    power = Input("W", doc="active power of the motor")
    forcing = Output("1", doc="1 while the field is to be forced")
    lead_time = Parameter("s", default=1.5, min=0, doc="how long before the bite forcing begins")
    timeout = Parameter("s", default=15, min=1e-6, doc="longest forcing")
    P_bite = Parameter("W", doc="active power that shows that the stand has bitten")
    far_time = Discrete("s", doc="when a billet last reached the far detector")
    arrival = Discrete("s", start=_NEVER, doc="when the last approaching billet is due at the rolls")
    announced = Discrete("1", doc="number of billets seen approaching")
    served = Discrete("1", doc="number of the last billet for which forcing began")
    since = Discrete("s", doc="when forcing last began")
    on = Discrete("1", doc="1 while it forces")
    timeouts = Discrete("1", doc="number of billets that never arrived")

    def equations(self) -> Equations:
        yield when(self.far > 0.5, {self.far_time: time})
        approaches = pre(self.far > 0.5)
        due = time + (time - pre(self.far_time)) * self.near_distance / self.spacing
        yield when(
            self.near > 0.5,
            {
                self.arrival: where(approaches, due, pre(self.arrival)),
                self.announced: pre(self.announced) + where(approaches, 1, 0),
            },
        )
        begins = (pre(self.announced) > pre(self.served)) & (time >= pre(self.arrival) - self.lead_time)
        yield when(begins, {self.on: 1, self.since: time, self.served: pre(self.announced)})
        is_on = pre(self.on) > 0
        yield when(is_on & (time >= pre(self.arrival)) & (self.power > self.P_bite), {self.on: 0})
        yield when(
            is_on & (time >= pre(self.since) + self.timeout), {self.on: 0, self.timeouts: pre(self.timeouts) + 1}
        )
        yield self.forcing == self.on
