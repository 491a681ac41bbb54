"""Picking numbers from a run's rows. What the run does not reach is NaN, so that its figure counts as missed."""

from __future__ import annotations

import math

import numpy as np


def during(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The values in the rows that are true, or one NaN if none is."""
    return values[rows] if rows.any() else np.array([math.nan])


def first(values: np.ndarray, rows: np.ndarray) -> float:
    return float(during(values, rows)[0])


def mean(values: np.ndarray, rows: np.ndarray) -> float:
    return float(during(values, rows).mean())


def ratio(a: float, b: float) -> float:
    return a / b if b else math.nan
