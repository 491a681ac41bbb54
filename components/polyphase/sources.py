"""Ideal three-phase sources."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Input, Parameter, Variable, cos, pi, sin, sqrt, time
from components.electrical.ports import Pin
from components.electrical.sources import Source
from components.polyphase.ports import TwoPlug


def _balanced(angle: Expr) -> Expr:
    """By the angle sum, so that all phases share one sine and cosine."""
    lags = [k * 2 * pi / 3 for k in range(3)]
    return sin(angle) * cos(lags) - cos(angle) * sin(lags)


class SineVoltage(TwoPlug, Source):
    """Balanced voltages: phase k = 0, 1, 2 is V·sin(2π·f·t + phase − k·2π/3)."""

    V = Parameter("V", doc="peak voltage per phase")
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle of the first phase at time zero")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.V * _balanced(2 * pi * self.f * time + self.phase)


class Grid(Component):
    """A stiff three-phase supply with a grounded star point. Its phases are timed as those of SineVoltage."""

    p = Pin(size=3)
    V_line = Parameter("V", default=400, min=0, doc="rms voltage between two lines")
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle of the first phase at time zero")
    source_power = Variable("W", doc="power given to the circuit")

    def equations(self) -> Equations:
        yield self.p.v == self.V_line * sqrt(2 / 3) * _balanced(2 * pi * self.f * time + self.phase)
        yield self.source_power == -(self.p.v @ self.p.i)


class SineCurrent(TwoPlug, Source):
    """Balanced currents: phase k = 0, 1, 2 is I·sin(2π·f·t + phase − k·2π/3), drawn from what is joined at p."""

    I = Parameter("A", doc="peak current per phase")  # noqa: E741
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle of the first phase at time zero")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == self.I * _balanced(2 * pi * self.f * time + self.phase)


class SignalVoltage(TwoPlug, Source):
    """Three voltages that follow signals."""

    v = Input("V", size=3, doc="voltages of p against n")


class SignalCurrent(TwoPlug, Source):
    """Three currents that follow signals. They are drawn from what is joined at p."""

    i = Input("A", size=3, doc="currents from p to n")
