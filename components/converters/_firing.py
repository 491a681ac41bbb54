"""Gate pulses for six thyristors, in step with the supply."""

from __future__ import annotations

from acausal import Component, Expr, Input, Parameter, floor, pi, time


class PhaseControlled(Component):
    """Base of converters that fire in step with a supply whose first phase is sin(2π·f·t + phase)."""

    f = Parameter("Hz", default=50, min=0, doc="frequency of the supply")
    phase = Parameter("rad", default=0, doc="angle of the supply's first phase at time zero")
    enable = Input("1", default=1, doc="at or below 0.5 no thyristor is fired")

    def _sixths_since(self, angle: Expr | float) -> Expr:
        """The whole sixths of a period since the supply was at `angle`. One gate changes in each."""
        return floor((2 * pi * self.f * time + self.phase - angle) / (pi / 3))

    def _gates(self, begun: Expr, ended: Expr) -> tuple[Expr, Expr]:
        """The forward and the backward gates of the three phases, from the counts of pulses begun and ended."""
        forward, backward = (
            (floor((begun - turns) / 6) > floor((ended - turns) / 6)) & (self.enable > 0.5)
            for turns in ([0, 2, 4], [3, 5, 1])
        )
        return forward, backward
