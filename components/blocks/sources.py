"""Signals that follow time. Their steps and corners are hit exactly."""

from __future__ import annotations

from acausal import Equations, Expr, Parameter, exp, pi, sin, time, where
from components.blocks.ports import SO


class Constant(SO):
    """A constant."""

    k = Parameter(doc="value")

    def equations(self) -> Equations:
        yield self.y == self.k


class SignalSource(SO):
    """Base of signals that rest at `offset` until `start_time`, and then add their `shape` to it."""

    offset = Parameter(default=0, doc="value before the start")
    start_time = Parameter("s", default=0, doc="time of the start")

    def _shape(self, elapsed: Expr) -> Expr:
        """What is added to the offset, so long after the start."""
        raise NotImplementedError

    def equations(self) -> Equations:
        yield self.y == self.offset + where(time >= self.start_time, self._shape(time - self.start_time), 0)


class Step(SignalSource):
    """A step."""

    height = Parameter(default=1, doc="height")

    def _shape(self, elapsed: Expr) -> Expr:
        return self.height


class Ramp(SignalSource):
    """A ramp that ends at offset + height."""

    height = Parameter(default=1, doc="height")
    duration = Parameter("s", min=0, doc="duration; zero gives a step")

    def _shape(self, elapsed: Expr) -> Expr:
        return self.height * _rise(elapsed, self.duration)


class Sine(SignalSource):
    """A sine wave."""

    amplitude = Parameter(default=1, doc="peak value")
    f = Parameter("Hz", doc="frequency")
    phase = Parameter("rad", default=0, doc="phase at the start")

    def _shape(self, elapsed: Expr) -> Expr:
        return self.amplitude * sin(2 * pi * self.f * elapsed + self.phase)


class ExpSine(Sine):
    """A sine wave that dies away."""

    damping = Parameter("1/s", doc="rate of decay")

    def _shape(self, elapsed: Expr) -> Expr:
        return exp(-self.damping * elapsed) * super()._shape(elapsed)


class Periodic(SignalSource):
    """Base of signals that repeat."""

    amplitude = Parameter(default=1, doc="height above the offset")
    period = Parameter("s", min=1e-12, doc="time of one cycle")


class Pulse(Periodic):
    """A train of pulses."""

    width = Parameter("1", default=50, min=0, max=100, doc="width of a pulse, in per cent of the period")

    def _shape(self, elapsed: Expr) -> Expr:
        is_high = (elapsed % self.period < self.width / 100 * self.period) | (self.width >= 100)
        return where(is_high, self.amplitude, 0)


class SawTooth(Periodic):
    """A ramp that falls back at the end of each period."""

    def _shape(self, elapsed: Expr) -> Expr:
        return self.amplitude * (elapsed % self.period) / self.period


class Trapezoid(Periodic):
    """A train of pulses with sloping flanks."""

    rising = Parameter("s", min=0, doc="duration of the rise")
    width = Parameter("s", min=0, doc="duration of the top")
    falling = Parameter("s", default=rising, min=0, doc="duration of the fall")

    def _shape(self, elapsed: Expr) -> Expr:
        in_cycle = elapsed % self.period
        fall = _rise(in_cycle - self.rising - self.width, self.falling)
        return self.amplitude * where(in_cycle < self.rising + self.width, _rise(in_cycle, self.rising), 1 - fall)


def _rise(elapsed: Expr, duration: Expr) -> Expr:
    return where((elapsed < duration) & (duration > 0), elapsed / duration, 1)
