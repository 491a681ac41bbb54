"""Limits on a signal and on its rates, and dead time."""

from __future__ import annotations

from acausal import Equations, Input, Output, Parameter, clip, delay, der, where
from components.blocks.controller import Controller
from components.blocks.ports import SISO


class Band(SISO):
    """Base of blocks with two limits on their input."""

    u_max = Parameter(doc="upper limit")
    u_min = Parameter(default=-u_max, max=u_max, doc="lower limit")


class Limiter(Band):
    """The input, kept between two limits."""

    def equations(self) -> Equations:
        yield self.y == clip(self.u, self.u_min, self.u_max)


class DeadZone(Band):
    """Zero between two limits, and beyond them the excess."""

    def equations(self) -> Equations:
        yield self.y == self.u - clip(self.u, self.u_min, self.u_max)


class VariableLimiter(SISO):
    """The input, kept between two signals."""

    limit1 = Input(doc="upper limit")
    limit2 = Input(doc="lower limit")

    def equations(self) -> Equations:
        yield self.y == clip(self.u, self.limit2, self.limit1)


class LimIntegrator(SISO):
    """An integrator that stops at its limits."""

    k = Parameter(default=1, doc="gain")
    y_max = Parameter(doc="upper limit")
    y_min = Parameter(default=-y_max, max=y_max, doc="lower limit")

    def equations(self) -> Equations:
        rate = self.k * self.u
        is_stopped = ((self.y >= self.y_max) & (rate > 0)) | ((self.y <= self.y_min) & (rate < 0))
        yield der(self.y) == where(is_stopped, 0, rate)


class SlewRateLimiter(SISO, Controller):
    """Follows its input no faster than two rates allow, and otherwise with the lag Td."""

    rising = Parameter(min=0, doc="fastest rise, per second")
    falling = Parameter(default=-rising, max=0, doc="fastest fall, per second; negative")
    Td = Parameter("s", default=0.001, min=1e-12, doc="lag within the limits")

    def law(self) -> Equations:
        yield der(self.y) == clip((self.u - self.y) / self.resolvable(self.Td), self.falling, self.rising)


class JerkLimiter(SISO, Controller):
    """An S-shaped ramp: follows its input with limits on the first two derivatives, and without overshoot.

    For a speed these are the acceleration and the jerk. Small changes pass through two lags T. It passes
    its target only if that is moved to within the distance it needs to stop.
    """

    rate_max = Parameter(min=1e-12, doc="largest first derivative of y")
    jerk_max = Parameter(min=1e-12, doc="largest second derivative of y")
    T = Parameter("s", default=rate_max / jerk_max / 50, min=1e-12, doc="time constant of the final approach")
    rate = Output(doc="derivative of y, for feed-forward")

    def law(self) -> Equations:
        rate, lag = self.rate, self.resolvable(self.T, periods=2)
        stopping_time = abs(rate) / self.jerk_max
        # This jerk makes the room that is left after stopping decay as exp(-t/T), so the room never changes sign.
        room = self.u - self.y - rate * (lag + stopping_time / 2)
        # Sampled, each step of braking loses a little room, which is set aside here.
        room -= self.dead_time() * lag * rate * stopping_time / (2 * (lag + stopping_time) ** 2)
        jerk = (room / lag - rate) / (lag + stopping_time)
        jerk = clip(jerk, (-self.rate_max - rate) / lag, (self.rate_max - rate) / lag)
        yield der(self.y) == rate
        yield der(rate) == clip(jerk, -self.jerk_max, self.jerk_max)


class FixedDelay(SISO):
    """A dead time. Until it has passed, y is the first value of u."""

    delay_time = Parameter("s", min=0, doc="dead time")

    def equations(self) -> Equations:
        yield self.y == delay(self.u, self.delay_time)
