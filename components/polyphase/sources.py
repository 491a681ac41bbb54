"""Ideal three-phase sources."""

from __future__ import annotations

from acausal import Equations, Expr, Input, Parameter, pi, sin, time
from components.electrical.sources import Source
from components.polyphase.ports import TwoPlug


def _balanced(angle: Expr) -> Expr:
    return sin([angle - k * 2 * pi / 3 for k in range(3)])


class SineVoltage(TwoPlug, Source):
    """Balanced voltages: phase k = 0, 1, 2 is V·sin(2π·f·t + phase − k·2π/3)."""

    V = Parameter("V", doc="peak voltage per phase")
    f = Parameter("Hz", default=50, doc="frequency")
    phase = Parameter("rad", default=0, doc="angle of the first phase at time zero")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == self.V * _balanced(2 * pi * self.f * time + self.phase)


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
