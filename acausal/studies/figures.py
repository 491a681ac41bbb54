"""The figures that a sweep takes from each result."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from acausal.analysis.result import Result
from acausal.errors import InputError, suggestion
from acausal.runtime.executable import Executable

Figure = Callable[[Result], Any]
Figures = Mapping[str, Figure | str] | Iterable[str] | str


def _integral(time: np.ndarray, values: np.ndarray) -> float:
    return float(np.diff(time) @ (values[1:] + values[:-1]) / 2)


def _mean(time: np.ndarray, values: np.ndarray) -> float:
    """Over time, since rows crowd where the solver works hardest."""
    return _integral(time, values) / (time[-1] - time[0]) if time[-1] > time[0] else values[-1]


MEASURES: dict[str, Callable[[np.ndarray, np.ndarray], float]] = {
    "final": lambda _, values: values[-1],
    "min": lambda _, values: values.min(),
    "max": lambda _, values: values.max(),
    "peak": lambda _, values: np.abs(values).max(),
    "mean": _mean,
    "rms": lambda time, values: np.sqrt(_mean(time, values**2)),
    "integral": _integral,
}


@dataclass(frozen=True)
class Measured:
    measure: str
    variable: str

    def __call__(self, result: Result) -> float:
        return float(MEASURES[self.measure](result.time, result[self.variable]))


def read_figures(executable: Executable, figures: Figures) -> dict[str, Figure]:
    """By the name of its column, each figure as a function. A vector gives a column for each element."""
    if isinstance(figures, Mapping):
        labelled = list(figures.items())
    else:
        listed = figures if isinstance(figures, Iterable) and not isinstance(figures, str) else [figures]
        labelled = [("", figure) for figure in listed]
    columns: dict[str, Figure] = {}
    for label, figure in labelled:
        if callable(figure) and label:
            columns[label] = figure
        elif isinstance(figure, str):
            measured = _parsed(executable, figure)
            for k, item in enumerate(measured):
                own = label if len(measured) == 1 else f"{label}[{k}]"
                columns[own if label else f"{item.measure}({item.variable})"] = item
        else:
            raise InputError(
                f"A figure is a text such as 'peak(current)', or a function of the result under a name, as in "
                f"figures={{'name': function}}, not {figure!r}."
            )
    if not columns:
        raise InputError("A sweep needs at least one figure, such as figures=['final(speed)'].")
    return columns


def _parsed(executable: Executable, text: str) -> list[Measured]:
    """`measure(variable)`, or a variable alone for its final value."""
    match = re.fullmatch(r"(?!der\()(\w+)\((.*)\)", text.strip())
    measure, variable = (match[1], match[2].strip()) if match else ("final", text.strip())
    if measure not in MEASURES:
        raise InputError(f"There is no figure {measure!r}.{suggestion(measure, MEASURES)}")
    scalars = executable.scalars(variable)
    for scalar in scalars:
        executable.node(scalar)
    return [Measured(measure, scalar if len(scalars) > 1 else variable) for scalar in scalars]
