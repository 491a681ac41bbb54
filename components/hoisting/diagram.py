"""The set points of a trip."""

from __future__ import annotations

from itertools import pairwise

from acausal import Component, Equations, Expr, Input, Output, Parameter, connect, cos, pi, require, sin, where
from components.blocks import Timer


class MotionDiagram(Component):
    """The six periods of a skip's trip: leave the curves, accelerate, run, slow, creep and stop.

    Each change of acceleration is half a cosine wave that lasts T_jerk, so the jerk is continuous too. Of a
    step of acceleration, a bounce at ω keeps at most the share 1/((ω·T_jerk/π)² − 1).
    """

    go = Input("1", doc="the trip runs while this is above 0.5")
    s = Output("m", doc="position wanted, from the start")
    v = Output("m/s", doc="speed wanted")
    a = Output("m/s2", doc="acceleration wanted")
    period = Output("1", doc="0 before the trip, 1 to 6 during it, 7 after it")
    arrived = Output("1", doc="1 after the trip")
    distance = Parameter("m", min=0, doc="length of the trip")
    leave_length = Parameter("m", min=0, doc="length of the curves, at whose end the main acceleration begins")
    creep_length = Parameter("m", min=0, doc="distance before the end at which the creep speed is reached")
    v_run = Parameter("m/s", min=1e-9, doc="full speed")
    v_leave = Parameter("m/s", min=1e-9, max=v_run, doc="speed in the curves")
    v_creep = Parameter("m/s", min=1e-9, max=v_run, doc="creep speed")
    acceleration = Parameter("m/s2", min=1e-9, doc="main acceleration")
    deceleration = Parameter("m/s2", default=acceleration, min=1e-9, doc="main deceleration")
    a_ends = Parameter("m/s2", default=acceleration / 2, min=1e-9, doc="acceleration from rest and to rest")
    T_jerk = Parameter("s", min=1e-6, doc="duration of each change of acceleration")
    timer = Timer()

    def equations(self) -> Equations:
        yield connect(self.go, self.timer.u)
        speeds = [0 * self.v_run, self.v_leave, self.v_run, self.v_creep, 0 * self.v_run]
        rates = [self.a_ends, self.acceleration, -self.deceleration, -self.a_ends]
        spans = [(after - before) / rate for (before, after), rate in zip(pairwise(speeds), rates)]
        lengths = [(sum(pair) / 2) * (span + self.T_jerk) for pair, span in zip(pairwise(speeds), spans)]
        middle = self.distance - self.leave_length - self.creep_length
        steady = [self.leave_length - lengths[0], middle - lengths[1] - lengths[2], self.creep_length - lengths[3]]
        for length, name in zip(steady, ("leave_length", "distance", "creep_length")):
            yield require(length >= 0, f"The motion diagram's {name} is too short for its speeds and accelerations.")

        begins, ends = [0 * self.T_jerk], [spans[0] + self.T_jerk]
        for length, speed, span in zip(steady, speeds[1:], spans[1:]):
            begins.append(ends[-1] + length / speed)
            ends.append(begins[-1] + span + self.T_jerk)
        elapsed = self.timer.y
        steps = [
            (size, self._step(elapsed - instant))
            for rate, begin, span in zip(rates, begins, spans)
            for size, instant in ((rate, begin), (-rate, begin + span))
        ]
        over = elapsed >= ends[3]
        a, v, s = (sum(size * step[k] for size, step in steps) for k in range(3))
        yield self.a == where(over, 0, a)
        yield self.v == where(over, 0, v)
        yield self.s == where(over, self.distance, s)
        passed = (self.go > 0.5, *(elapsed >= t for t in (begins[1], ends[1], begins[2], ends[2], begins[3])), over)
        yield self.period == sum(where(condition, 1, 0) for condition in passed)
        yield self.arrived == where(over, 1, 0)

    def _step(self, t: Expr) -> list[Expr]:
        """A smooth unit step that began t ago, and its first and second integral."""
        w, middle = pi / self.T_jerk, t - self.T_jerk / 2
        during = ((1 - cos(w * t)) / 2, (t - sin(w * t) / w) / 2, t**2 / 4 - (1 - cos(w * t)) / (2 * w**2))
        after: tuple[Expr | float, ...] = (1, middle, middle**2 / 2 + self.T_jerk**2 / 8 - 1 / w**2)
        return [where(t > 0, where(t < self.T_jerk, rising, risen), 0) for rising, risen in zip(during, after)]
