"""Guides and brakes. They really stick: a stuck body does not creep."""

from __future__ import annotations

from acausal import Equations, Parameter, Variable, der
from components._friction import Bearing, Lining, StickSlip
from components.translational.ports import Flange, Support


class OnGuide(StickSlip):
    """Base of parts that rub between a rigid body and their support."""

    a = Flange()
    b = Flange()
    support = Support()
    v = Variable("m/s", doc="speed against the support", state="avoid")
    f = Variable("N", doc="friction force, against forward motion")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield self.a.s == self.b.s
        yield self.v == der(self.a.s - self.support.s)
        yield self.a.f + self.b.f == self.f
        yield self.support.f == -self.f
        yield self.loss_power == self.f * self.v


class SupportFriction(OnGuide, Bearing):
    """Dry and viscous friction in a guide. `table` adds a force over speed, in rows (speed, force)."""

    f_c = Parameter("N", default=0, min=0, doc="dry friction while sliding")
    d = Parameter("N.s/m", default=0, min=0, doc="viscous friction")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._rubbing(self.v, self.f, self.f_c, self.d)


class Brake(OnGuide, Lining):
    """A friction brake between a body and its support. `table` scales mu, in rows (speed, factor)."""

    cgeo = Parameter("1", default=1, min=0, doc="number of friction faces")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._pressed(self.v, self.f)
