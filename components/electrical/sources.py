"""Ideal sources of voltage and current."""

from __future__ import annotations

from acausal import Equations, Input, Parameter, Variable, pi, sin, time, where
from components.electrical._phases import over_phases
from components.electrical.ports import OnePort


class Source(OnePort):
    """Base of ideal sources. As in any part, i flows from p to n inside it: a battery that feeds has i < 0."""

    source_power = Variable("W", doc="power given to the circuit")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.source_power == -over_phases(self.v * self.i)


class ConstantVoltage(Source):
    """A voltage that does not change."""

    V = Parameter("V", doc="voltage of p against n")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.V


class StepVoltage(Source):
    """A voltage that steps once."""

    V = Parameter("V", doc="height of the step")
    offset = Parameter("V", default=0, doc="voltage before the step")
    start_time = Parameter("s", default=0, doc="time of the step")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.offset + where(time >= self.start_time, self.V, 0)


class SineVoltage(Source):
    """The voltage offset + V·sin(2π·f·t + phase)."""

    V = Parameter("V", doc="peak voltage")
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle at time zero")
    offset = Parameter("V", default=0, doc="mean voltage")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.offset + self.V * sin(2 * pi * self.f * time + self.phase)


class SignalVoltage(Source):
    """A voltage that follows a signal."""

    v = Input("V", doc="voltage of p against n")


class ConstantCurrent(Source):
    """A current that does not change. It is drawn from what is joined at p."""

    I = Parameter("A", doc="current from p to n")  # noqa: E741

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == self.I


class SineCurrent(Source):
    """The current offset + I·sin(2π·f·t + phase), drawn from what is joined at p."""

    I = Parameter("A", doc="peak current")  # noqa: E741
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle at time zero")
    offset = Parameter("A", default=0, doc="mean current")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == self.offset + self.I * sin(2 * pi * self.f * time + self.phase)


class SignalCurrent(Source):
    """A current that follows a signal. It is drawn from what is joined at p."""

    i = Input("A", doc="current from p to n")
