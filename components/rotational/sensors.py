"""Ideal sensors, which do not affect what they measure."""

from __future__ import annotations

from acausal import Component, Equations, Output, der
from components.rotational.ports import Flange


class AngleSensor(Component):
    """Measures a shaft's angle."""

    a = Flange()
    phi = Output("rad", doc="angle")

    def equations(self) -> Equations:
        yield self.a.tau == 0
        yield self.phi == self.a.phi


class SpeedSensor(Component):
    """Measures a shaft's speed."""

    a = Flange()
    w = Output("rad/s", doc="speed")

    def equations(self) -> Equations:
        yield self.a.tau == 0
        yield self.w == der(self.a.phi)


class AccSensor(Component):
    """Measures a shaft's acceleration."""

    a = Flange()
    acceleration = Output("rad/s2", doc="acceleration")

    def equations(self) -> Equations:
        yield self.a.tau == 0
        yield self.acceleration == der(der(self.a.phi))


class TorqueSensor(Component):
    """Measures the torque in a rigid shaft."""

    a = Flange()
    b = Flange()
    tau = Output("N.m", doc="torque passed from a to b")

    def equations(self) -> Equations:
        yield self.a.phi == self.b.phi
        yield self.a.tau == self.tau
        yield self.b.tau == -self.tau


class PowerSensor(TorqueSensor):
    """Measures the power, torque and speed of a rigid shaft."""

    w = Output("rad/s", doc="speed")
    power = Output("W", doc="power passed from a to b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.w == der(self.a.phi)
        yield self.power == self.tau * self.w


class RelativeSensor(Component):
    """Base of sensors between two flanges."""

    a = Flange()
    b = Flange()

    def equations(self) -> Equations:
        yield self.a.tau == 0
        yield self.b.tau == 0


class RelAngleSensor(RelativeSensor):
    """Measures the angle between two flanges."""

    phi_rel = Output("rad", doc="angle of b against a")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.phi_rel == self.b.phi - self.a.phi


class RelSpeedSensor(RelativeSensor):
    """Measures the speed between two flanges."""

    w_rel = Output("rad/s", doc="speed of b against a")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.w_rel == der(self.b.phi - self.a.phi)


class RelAccSensor(RelativeSensor):
    """Measures the acceleration between two flanges."""

    a_rel = Output("rad/s2", doc="acceleration of b against a")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.a_rel == der(der(self.b.phi - self.a.phi))
