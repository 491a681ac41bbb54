"""Bearings, clutches and brakes. They really stick: a stuck shaft does not creep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from acausal import Equations, Expr, Input, Parameter, Variable, der, interpolate
from components._friction import StickSlip
from components.rotational.ports import CompliantWithSpeed, Flange, Support


class OnShaft(StickSlip):
    """Base of parts that rub between a rigid shaft and their support."""

    a = Flange()
    b = Flange()
    support = Support()
    w = Variable("rad/s", doc="speed against the support", state="avoid")
    tau = Variable("N.m", doc="friction torque, against forward motion")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield self.a.phi == self.b.phi
        yield self.w == der(self.a.phi - self.support.phi)
        yield self.a.tau + self.b.tau == self.tau
        yield self.support.tau == -self.tau
        yield self.loss_power == self.tau * self.w


class BearingFriction(OnShaft):
    """Dry and viscous friction on a shaft. `table` adds a torque over speed, in rows (speed, torque)."""

    tau_c = Parameter("N.m", default=0, min=0, doc="dry friction while sliding")
    d = Parameter("N.m.s/rad", default=0, min=0, doc="viscous friction")
    peak = Parameter("1", default=1, min=1, doc="static over sliding friction")

    def __init__(self, table: Sequence[Sequence[float]] = ((0, 0),), **values: Any) -> None:
        super().__init__(**values)
        self._table = table

    def equations(self) -> Equations:
        yield from super().equations()
        dry, at_rest = (self.tau_c + interpolate(speed, *zip(*self._table)) for speed in (abs(self.w), 0))
        sliding = (self.d * self.w - dry, self.d * self.w + dry)
        yield from self.friction(self.w, self.tau, sliding, (-self.peak * at_rest, self.peak * at_rest))


class Lining(StickSlip):
    """Base of friction faces that a signal presses together. `table` scales mu, in rows (speed, factor)."""

    f_normalized = Input("1", doc="normal force over fn_max; at or below 0 the faces part")
    mu = Parameter("1", default=0.5, min=0, doc="coefficient of sliding friction")
    cgeo = Parameter("m", default=1, min=0, doc="friction radius times the number of faces")
    fn_max = Parameter("N", min=0, doc="normal force at an input of 1")
    peak = Parameter("1", default=1, min=1, doc="static over sliding friction")

    def __init__(self, table: Sequence[Sequence[float]] = ((0, 1),), **values: Any) -> None:
        super().__init__(**values)
        self._table = table

    def pressed(self, speed: Expr, torque: Expr) -> Equations:
        rated = self.mu * self.cgeo * self.fn_max * self.f_normalized
        sliding, at_rest = (rated * interpolate(w, *zip(*self._table)) for w in (abs(speed), 0))
        holding = (-self.peak * at_rest, self.peak * at_rest)
        return self.friction(speed, torque, (-sliding, sliding), holding, free=self.f_normalized <= 0)


class Clutch(CompliantWithSpeed, Lining):
    """A friction clutch between two shafts."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.pressed(self.w_rel, self.tau)
        yield self.loss_power == self.tau * self.w_rel


class Brake(OnShaft, Lining):
    """A friction brake between a shaft and its support."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.pressed(self.w, self.tau)


class OneWayClutch(CompliantWithSpeed, StickSlip):
    """A freewheel: b may run ahead of a, but is taken along, up to `tau_max`, when it would fall behind."""

    tau_drag = Parameter("N.m", default=0, min=0, doc="friction while it overruns")
    tau_max = Parameter("N.m", default=1e12, min=0, doc="torque at which it slips backward")

    def equations(self) -> Equations:
        yield from super().equations()
        limits = (-self.tau_max, self.tau_drag)
        yield from self.friction(self.w_rel, self.tau, limits, limits)
        yield self.loss_power == self.tau * self.w_rel
