"""The PID controller."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from acausal import Equations, Expr, Input, Output, Parameter, Variable, clip, der, where
from acausal.language.expressions import Value
from components.blocks.controller import Controller
from components.blocks.ports import UNLIMITED


class LimPID(Controller):
    """A PID controller with a limited output, set-point weights and anti-windup by back-calculation.

    It has an integral part if `Ti` is given, and a derivative part if `Td` is. `signals=` may name
    y_max, y_min and u_ff. Unless y_min is given, it is −y_max.
    """

    _adjustable = ("y_max", "y_min", "u_ff")
    u_s = Input(doc="set point")
    u_m = Input(doc="measurement")
    y = Output(doc="output")
    k = Parameter(default=1, doc="gain; negative for a plant whose output falls as its input rises")
    wp = Parameter("1", default=1, doc="weight of the set point in the proportional part")
    y_max = Parameter(default=UNLIMITED, doc="upper limit")
    u_ff = Parameter(default=0, doc="feed-forward, added before the limit")
    y_unlimited = Variable(doc="output before the limit")

    def __init__(
        self, *, Ti: Value | None = None, Td: Value | None = None, signals: Sequence[str] = (), **values: Any
    ) -> None:
        if "y_max" not in signals:
            self.y_min = Parameter(default=-self.y_max, max=self.y_max, doc="lower limit")
        elif "y_min" in signals or "y_min" in values:
            self.y_min = Parameter(doc="lower limit")
        if Ti is not None:
            self.Ti = Parameter("s", default=Ti, min=1e-12, doc="integral time")
            self.Ni = Parameter("1", default=0.9, min=1e-12, doc="time constant of the anti-windup, over Ti")
            self.x_i = Variable(doc="integral part, before the gain")
        if Td is not None:
            self.Td = Parameter("s", default=Td, min=0, doc="derivative time")
            self.Nd = Parameter("1", default=10, min=1e-12, doc="Td over the time constant of the derivative's filter")
            self.wd = Parameter("1", default=0, doc="weight of the set point in the derivative part")
            self.x_d = Variable(doc="filtered input of the derivative part")
        super().__init__(signals=signals, **values)

    def law(self) -> Equations:
        parts: Expr = self.wp * self.u_s - self.u_m
        if "Td" in vars(self):
            lag = self.resolvable(where(self.Td > 0, self.Td / self.Nd, 1))
            rate = (self.wd * self.u_s - self.u_m - self.x_d) / lag
            yield der(self.x_d) == rate
            parts += self.Td * rate
        if "Ti" in vars(self):
            excess = (self.y_unlimited - self.y) / where(abs(self.k) > 0, self.k, 1)
            yield der(self.x_i) == (self.u_s - self.u_m) / self.Ti - excess / self.resolvable(self.Ni * self.Ti)
            parts += self.x_i
        yield self.y_unlimited == self.k * parts + self.u_ff
        yield self.y == clip(self.y_unlimited, vars(self).get("y_min", -self.y_max), self.y_max)
