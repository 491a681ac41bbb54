"""Bearings, clutches and brakes. They really stick: a stuck shaft does not creep."""

from __future__ import annotations

from acausal import Equations, Parameter, Variable, der
from components._friction import Bearing, Lining, StickSlip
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


class BearingFriction(OnShaft, Bearing):
    """Dry and viscous friction on a shaft. `table` adds a torque over speed, in rows (speed, torque)."""

    tau_c = Parameter("N.m", default=0, min=0, doc="dry friction while sliding")
    d = Parameter("N.m.s/rad", default=0, min=0, doc="viscous friction")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._rubbing(self.w, self.tau, self.tau_c, self.d)


class Clutch(CompliantWithSpeed, Lining):
    """A friction clutch between two shafts. `table` scales mu, in rows (speed, factor)."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._pressed(self.w_rel, self.tau)
        yield self.loss_power == self.tau * self.w_rel


class Brake(OnShaft, Lining):
    """A friction brake between a shaft and its support. `table` scales mu, in rows (speed, factor)."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._pressed(self.w, self.tau)


class OneWayClutch(CompliantWithSpeed, StickSlip):
    """A freewheel: b may run ahead of a, but is taken along, up to `tau_max`, when it would fall behind."""

    tau_drag = Parameter("N.m", default=0, min=0, doc="friction while it overruns")
    tau_max = Parameter("N.m", default=1e12, min=0, doc="torque at which it slips backward")

    def equations(self) -> Equations:
        yield from super().equations()
        limits = (-self.tau_max, self.tau_drag)
        yield from self._friction(self.w_rel, self.tau, limits, limits)
        yield self.loss_power == self.tau * self.w_rel
