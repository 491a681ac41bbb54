"""Sources of torque and motion, and load laws."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter, Variable, der, time, where
from components._following import Follower
from components._friction import DryFriction
from components.rotational.ports import Flange, Support


class Source(Component):
    """Base of parts that act on flange b and react on their support."""

    b = Flange()
    support = Support()
    phi = Variable("rad", doc="angle against the support", state="avoid")
    w = Variable("rad/s", doc="speed against the support")
    source_power = Variable("W", doc="power given to the shaft")

    def equations(self) -> Equations:
        yield self.phi == self.b.phi - self.support.phi
        yield self.w == der(self.phi)
        yield self.b.tau + self.support.tau == 0
        yield self.source_power == -self.b.tau * self.w


class TorqueLaw(Source):
    """Base of torques that follow a law of their own."""

    tau: Expr = Variable("N.m", doc="accelerating torque")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.b.tau == -self.tau


class Torque(TorqueLaw):
    """A torque that follows a signal."""

    tau = Input("N.m", doc="accelerating torque")


class ConstantTorque(TorqueLaw):
    """A torque that does not change, as that of a hanging weight."""

    tau_constant = Parameter("N.m", doc="accelerating torque; negative for a load")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.tau_constant


class TorqueStep(TorqueLaw):
    """A torque that steps once."""

    step_torque = Parameter("N.m", doc="height of the step; negative for a load")
    offset_torque = Parameter("N.m", default=0, doc="torque before the step")
    start_time = Parameter("s", default=0, doc="time of the step")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.offset_torque + where(time >= self.start_time, self.step_torque, 0)


class SignTorque(TorqueLaw, DryFriction):
    """A load of dry friction: a constant torque against the motion, which holds the shaft at rest."""

    tau_nominal = Parameter("N.m", max=0, doc="torque while turning forward; negative, as for every load")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.dry(self.w, -self.tau, -self.tau_nominal, -self.tau_nominal)


class LinearSpeedDependentTorque(TorqueLaw):
    """A torque in proportion to speed."""

    tau_nominal = Parameter("N.m", doc="torque at w_nominal; negative for a load")
    w_nominal = Parameter("rad/s", min=1e-12, doc="nominal speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.tau_nominal / self.w_nominal * self.w


class QuadraticSpeedDependentTorque(TorqueLaw):
    """A torque that grows with the square of speed, as a fan's. A load brakes in both directions."""

    tau_nominal = Parameter("N.m", doc="torque at w_nominal; negative for a load")
    w_nominal = Parameter("rad/s", min=1e-12, doc="nominal speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.tau_nominal / self.w_nominal**2 * self.w * abs(self.w)


class ConstantPowerTorque(TorqueLaw):
    """A constant power, as a winder's. Below w_min the torque falls in proportion to speed."""

    power = Parameter("W", doc="power given to the shaft; negative for a load")
    w_min = Parameter("rad/s", min=1e-12, doc="speed from which the power is constant")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.power * self.w / where(abs(self.w) > self.w_min, self.w**2, self.w_min**2)


class ConstantSpeed(Source):
    """Turns the shaft at a fixed speed, whatever torque that takes."""

    w_fixed = Parameter("rad/s", doc="speed")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.w == self.w_fixed


class Speed(Source, Follower):
    """Imposes a speed. With `exact=False` it follows through a lag at f_crit, so the signal may step."""

    w_ref = Input("rad/s", doc="speed to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.follow_speed(self.w, self.w_ref)


class Position(Source, Follower):
    """Imposes an angle. With `exact=False` it follows through a critically damped filter at f_crit."""

    phi_ref = Input("rad", doc="angle to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.follow_position(self.phi, self.w, self.phi_ref)


class Accelerate(Source):
    """Imposes an acceleration."""

    a_ref = Input("rad/s2", doc="acceleration to follow")

    def equations(self) -> Equations:
        yield from super().equations()
        yield der(self.w) == self.a_ref
