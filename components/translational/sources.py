"""Sources of force and motion, and load laws."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter, Variable, der, time, where
from components._following import Follower
from components._friction import DryFriction
from components.translational.ports import Flange, Support


class Source(Component):
    """Base of parts that act on flange b and react on their support."""

    b = Flange()
    support = Support()
    s = Variable("m", doc="position against the support", state="avoid")
    v = Variable("m/s", doc="speed against the support")
    source_power = Variable("W", doc="power given to the body")

    def equations(self) -> Equations:
        yield self.s == self.b.s - self.support.s
        yield self.v == der(self.s)
        yield self.b.f + self.support.f == 0
        yield self.source_power == -self.b.f * self.v


class ForceLaw(Source):
    """Base of forces that follow a law of their own."""

    f: Expr = Variable("N", doc="accelerating force")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.b.f == -self.f


class Force(ForceLaw):
    """A force that follows a signal."""

    f = Input("N", doc="accelerating force")


class ConstantForce(ForceLaw):
    """A force that does not change, such as a weight."""

    f_constant = Parameter("N", doc="accelerating force; negative for a load")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.f_constant


class ForceStep(ForceLaw):
    """A force that steps once."""

    step_force = Parameter("N", doc="height of the step; negative for a load")
    offset_force = Parameter("N", default=0, doc="force before the step")
    start_time = Parameter("s", default=0, doc="time of the step")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.offset_force + where(time >= self.start_time, self.step_force, 0)


class SignForce(ForceLaw, DryFriction):
    """A load of dry friction: a constant force against the motion, which holds the body at rest."""

    f_nominal = Parameter("N", max=0, doc="force while moving forward; negative, as for every load")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.dry(self.v, -self.f, -self.f_nominal, -self.f_nominal)


class LinearSpeedDependentForce(ForceLaw):
    """A force in proportion to speed."""

    f_nominal = Parameter("N", doc="force at v_nominal; negative for a load")
    v_nominal = Parameter("m/s", min=1e-12, doc="nominal speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.f_nominal / self.v_nominal * self.v


class QuadraticSpeedDependentForce(ForceLaw):
    """A force that grows with the square of speed, as air drag does. A load brakes in both directions."""

    f_nominal = Parameter("N", doc="force at v_nominal; negative for a load")
    v_nominal = Parameter("m/s", min=1e-12, doc="nominal speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.f_nominal / self.v_nominal**2 * self.v * abs(self.v)


class ConstantSpeed(Source):
    """Moves the body at a fixed speed, whatever force that takes."""

    v_fixed = Parameter("m/s", doc="speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.v_fixed


class Speed(Source, Follower):
    """Imposes a speed. With `exact=False` it follows through a lag at f_crit, so the signal may step."""

    v_ref = Input("m/s", doc="speed to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.follow_speed(self.v, self.v_ref)


class Position(Source, Follower):
    """Imposes a position. With `exact=False` it follows through a critically damped filter at f_crit."""

    s_ref = Input("m", doc="position to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.follow_position(self.s, self.v, self.s_ref)


class Accelerate(Source):
    """Imposes an acceleration."""

    a_ref = Input("m/s2", doc="acceleration to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield der(self.v) == self.a_ref
