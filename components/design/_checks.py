"""Refusing figures that no machine can have, by name."""

from __future__ import annotations

import math
import numbers
from itertools import pairwise
from typing import Any

from acausal import InputError


def _is_finite(value: Any) -> bool:
    return isinstance(value, numbers.Real) and math.isfinite(value)


def require_positive(**figures: Any) -> None:
    for name, value in figures.items():
        if not _is_finite(value) or value <= 0:
            raise InputError(f"{name} must be a number above zero, not {value!r}.")


def require_not_negative(**figures: Any) -> None:
    for name, value in figures.items():
        if not _is_finite(value) or value < 0:
            raise InputError(f"{name} must be a number, zero or above, not {value!r}.")


def require_fraction(**figures: float) -> None:
    require_positive(**figures)
    for name, value in figures.items():
        if value >= 1:
            raise InputError(f"{name} must be a fraction below 1, not {value:g}.")


def require_whole(**figures: float) -> None:
    require_positive(**figures)
    for name, value in figures.items():
        if value != int(value):
            raise InputError(f"{name} must be a whole number, not {value:g}.")


def require_rising(**figures: float) -> None:
    for (lower, low), (higher, high) in pairwise(figures.items()):
        if low >= high:
            raise InputError(f"{lower} = {low:g} must be below {higher} = {high:g}.")
