"""Ideal sensors, which do not affect what they measure."""

from __future__ import annotations

from acausal import Component, Equations, Output, der
from components.translational.ports import Flange


class PositionSensor(Component):
    """Measures a body's position."""

    a = Flange()
    s = Output("m", doc="position")

    def equations(self) -> Equations:
        yield self.a.f == 0
        yield self.s == self.a.s


class SpeedSensor(Component):
    """Measures a body's speed."""

    a = Flange()
    v = Output("m/s", doc="speed")

    def equations(self) -> Equations:
        yield self.a.f == 0
        yield self.v == der(self.a.s)


class AccSensor(Component):
    """Measures a body's acceleration."""

    a = Flange()
    acceleration = Output("m/s2", doc="acceleration")

    def equations(self) -> Equations:
        yield self.a.f == 0
        yield self.acceleration == der(der(self.a.s))


class ForceSensor(Component):
    """Measures the force in a rigid rod."""

    a = Flange()
    b = Flange()
    f = Output("N", doc="force passed from a to b")

    def equations(self) -> Equations:
        yield self.a.s == self.b.s
        yield self.a.f == self.f
        yield self.b.f == -self.f


class PowerSensor(ForceSensor):
    """Measures the power, force and speed of a rigid rod."""

    v = Output("m/s", doc="speed")
    power = Output("W", doc="power passed from a to b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == der(self.a.s)
        yield self.power == self.f * self.v


class RelativeSensor(Component):
    """Base of sensors between two flanges."""

    a = Flange()
    b = Flange()

    def equations(self) -> Equations:
        yield self.a.f == 0
        yield self.b.f == 0


class RelPositionSensor(RelativeSensor):
    """Measures the distance between two flanges."""

    s_rel = Output("m", doc="distance from a to b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.s_rel == self.b.s - self.a.s


class RelSpeedSensor(RelativeSensor):
    """Measures the speed between two flanges."""

    v_rel = Output("m/s", doc="speed of b against a")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v_rel == der(self.b.s - self.a.s)


class RelAccSensor(RelativeSensor):
    """Measures the acceleration between two flanges."""

    a_rel = Output("m/s2", doc="acceleration of b against a")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.a_rel == der(der(self.b.s - self.a.s))
