"""Imposed motion: the law shared by rotational and translational sources of speed and position."""

from __future__ import annotations

from typing import Any

from acausal import Component, Expr, Parameter, der, pi


class Follower(Component):
    """Base of sources that follow a signal, exactly or else through a filter."""

    f_crit = Parameter("Hz", default=50, min=0, doc="corner frequency, unless exact")

    def __init__(self, exact: bool = True, **values: Any) -> None:
        super().__init__(**values)
        self._exact = exact

    def _follow_speed(self, speed: Expr, reference: Expr) -> Expr:
        return speed == reference if self._exact else der(speed) == 2 * pi * self.f_crit * (reference - speed)

    def _follow_position(self, position: Expr, speed: Expr, reference: Expr) -> Expr:
        if self._exact:
            return position == reference
        rate = 2 * pi * self.f_crit
        return der(speed) == rate * (rate * (reference - position) - 2 * speed)
