"""The key figures of a run, each beside what is expected or required of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Figure:
    """A number computed from a result.

    `expected` is an independently computed value, which holds within `tolerance` of itself or within
    `margin`. `at_least` and `at_most` are requirements. `study` is what the published study reports.
    """

    label: str
    value: float
    unit: str = ""
    _: KW_ONLY
    expected: float | None = None
    tolerance: float = 0.003
    margin: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    study: float | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        lower = -math.inf if self.at_least is None else self.at_least
        upper = math.inf if self.at_most is None else self.at_most
        if self.expected is None:
            return lower, upper
        spread = self.tolerance * abs(self.expected) if self.margin is None else self.margin
        return max(lower, self.expected - spread), min(upper, self.expected + spread)

    @property
    def met(self) -> bool | None:
        """None if nothing is asked of it."""
        lower, upper = self.bounds
        return None if (lower, upper) == (-math.inf, math.inf) else bool(lower <= self.value <= upper)

    @property
    def target(self) -> str:
        """What is asked of it, as text."""
        asked = [
            f"{sign} {limit:g}" for sign, limit in (("≥", self.at_least), ("≤", self.at_most)) if limit is not None
        ]
        if self.expected is not None:
            spread = f"{100 * self.tolerance:g} %" if self.margin is None else f"{self.margin:g}"
            asked.insert(0, f"{self.expected:g} ± {spread}")
        return ", ".join(asked)


class Overlay(NamedTuple):
    """Curves that a report draws in one plot. `lines` maps each one's legend to its x and y values."""

    title: str
    x_label: str
    y_label: str
    lines: Mapping[str, tuple[np.ndarray, np.ndarray]]
