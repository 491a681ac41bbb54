"""Comparisons, logic and timers. A logical output is 0 or 1, and an input counts as true above 0.5."""

from __future__ import annotations

from acausal import Discrete, Equations, Expr, Input, Parameter, pre, time, when, where
from components.blocks.ports import SI2SO, SISO, SO


def _is_true(signal: Expr) -> Expr:
    return signal > 0.5


def _level(condition: Expr) -> Expr:
    return where(condition, 1, 0)


class Greater(SI2SO):
    """True while u1 > u2."""

    def equations(self) -> Equations:
        yield self.y == _level(self.u1 > self.u2)


class Threshold(SISO):
    """Base of comparisons with a fixed value."""

    threshold = Parameter(default=0, doc="value to compare with")


class GreaterThreshold(Threshold):
    """True while u is above the threshold."""

    def equations(self) -> Equations:
        yield self.y == _level(self.u > self.threshold)


class LessThreshold(Threshold):
    """True while u is below the threshold."""

    def equations(self) -> Equations:
        yield self.y == _level(self.u < self.threshold)


class Hysteresis(SISO):
    """Turns true above u_high, and false again below u_low."""

    u_high = Parameter(doc="switches on above this")
    u_low = Parameter(default=-u_high, max=u_high, doc="switches off below this")
    on = Discrete("1", doc="the state; its start value counts if u starts between the limits")

    def equations(self) -> Equations:
        yield self.on == _level((self.u > self.u_high) | (_is_true(pre(self.on)) & (self.u >= self.u_low)))
        yield self.y == self.on


class And(SI2SO):
    """True while both inputs are."""

    def equations(self) -> Equations:
        yield self.y == _level(_is_true(self.u1) & _is_true(self.u2))


class Or(SI2SO):
    """True while either input is."""

    def equations(self) -> Equations:
        yield self.y == _level(_is_true(self.u1) | _is_true(self.u2))


class Xor(SI2SO):
    """True while just one input is."""

    def equations(self) -> Equations:
        yield self.y == abs(_level(_is_true(self.u1)) - _level(_is_true(self.u2)))


class Not(SISO):
    """True while the input is false."""

    def equations(self) -> Equations:
        yield self.y == _level(~_is_true(self.u))


class Switch(SO):
    """u1 while u2 is true, otherwise u3."""

    u1 = Input(doc="passed while u2 is true")
    u2 = Input(doc="logical signal that chooses")
    u3 = Input(doc="passed while u2 is false")

    def equations(self) -> Equations:
        yield self.y == where(_is_true(self.u2), self.u1, self.u3)


class RSFlipFlop(SO):
    """A latch: S sets it and R, which wins, resets it."""

    S = Input(doc="sets")
    R = Input(doc="resets")
    on = Discrete("1", doc="the state")

    def equations(self) -> Equations:
        yield self.on == _level((_is_true(self.S) | _is_true(pre(self.on))) & ~_is_true(self.R))
        yield self.y == self.on


class TriggeredSampler(SISO):
    """Holds the value that u had when the trigger last turned true."""

    trigger = Input(doc="logical signal")

    def equations(self) -> Equations:
        yield when(_is_true(self.trigger), {self.y: self.u})


class Timing(SISO):
    """Base of blocks that know since when their input has been true."""

    since = Discrete("s", doc="when u last turned true, or else the start of the run")

    def equations(self) -> Equations:
        yield when(_is_true(self.u), {self.since: time})

    def initial_equations(self) -> Equations:
        yield self.since == time


class Timer(Timing):
    """The time for which u has been true; zero while it is false."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.y == where(_is_true(self.u), time - self.since, 0)


class OnDelay(Timing):
    """Turns true once u has been true for delay_time, and false with u."""

    delay_time = Parameter("s", min=0, doc="delay")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.y == _level(_is_true(self.u) & (time >= self.since + self.delay_time))


class OffDelay(SISO):
    """Turns true with u, and false once u has been false for delay_time."""

    delay_time = Parameter("s", min=0, doc="delay")
    until = Discrete("s", doc="end of the last delay")

    def equations(self) -> Equations:
        yield when(~_is_true(self.u), {self.until: time + self.delay_time})
        yield self.y == _level(_is_true(self.u) | (time < self.until))

    def initial_equations(self) -> Equations:
        yield self.until == time - self.delay_time
