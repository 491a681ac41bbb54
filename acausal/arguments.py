"""Checks of the arguments that many functions take."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from acausal.errors import InputError, suggestion


def real_number(value: Any, what: str, error: type[InputError] = InputError, infinite: bool = False) -> float:
    if type(value) in (float, int) and -1e308 < value < 1e308:
        return float(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    is_number = isinstance(value, (numbers.Real, np.bool_)) and not (type(value) is int and abs(value) > 1e308)
    if not is_number or not (np.isfinite(float(value)) or (infinite and value == value)):
        raise error(f"{what} must be a finite number, not {value!r:.60}.")
    return float(value)


def positive_number(value: Any, what: str, infinite: bool = False) -> float:
    if (number := real_number(value, what, infinite=infinite)) <= 0:
        raise InputError(f"{what} must be above zero, not {number:g}.")
    return number


def relative_tolerance(value: Any) -> float:
    if not 1e-14 <= (rtol := real_number(value, "rtol")) < 1:
        raise InputError(f"rtol must be at least 1e-14 and below 1, not {rtol:g}.")
    return rtol


def time_span(begin: Any, stop: Any) -> tuple[float, float]:
    begin, stop = real_number(begin, "begin"), real_number(stop, "stop")
    if stop < begin:
        raise InputError(f"stop = {stop:g} is before begin = {begin:g}.")
    return begin, stop


def by_name(given: Any, argument: str) -> Mapping[str, Any]:
    """A dictionary that may have been left out."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{argument}= takes a dictionary of names and values, not {type(given).__name__}.")
    return {} if given is None else given


def one_of(value: Any, choices: Collection[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {what} {value!r}.{suggestion(value, choices)}")
    return value
