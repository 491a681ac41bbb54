"""Tables over time and over a signal."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from acausal import Component, Equations, Expr, Input, ModelError, Output, Parameter, Table, interpolate, time
from acausal.data.tables import as_table
from acausal.errors import listing

Source = ArrayLike | Table | os.PathLike[str]


def _columns(table: Table, names: Any, candidates: list[str]) -> np.ndarray:
    """One column, several side by side, or with no name the only candidate."""
    if names is None and len(candidates) == 1:
        names = candidates[0]
    if isinstance(names, str):
        return table[names]
    if not isinstance(names, (list, tuple)) or not names:
        raise ModelError(f"After the table, name the column of values, or a list of them: {listing(candidates)}.")
    return np.column_stack([table[name] for name in names])


class Lookup(Component):
    """Base of tables. Values with several columns give a vector output."""

    def __init__(self, points: Any, values: Any, hold: bool, extrapolate: bool, **settings: Any) -> None:
        name = type(self).__name__
        try:
            xs, ys = np.array(points, float), np.array(values, float)
        except (TypeError, ValueError):
            raise ModelError(f"{name} needs two lists of numbers: its points, and the values there.") from None
        if xs.ndim != 1 or ys.ndim not in (1, 2) or len(xs) != len(ys) or not ys.size:
            raise ModelError(f"{name} needs one value or row for each point, not shapes {xs.shape} and {ys.shape}.")
        if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
            raise ModelError(f"{name} holds a number that is not finite.")
        if (falls := np.flatnonzero(np.diff(xs) < 0)).size:
            raise ModelError(
                f"The points of {name} must never fall, but {xs[falls[0] + 1]:g} follows {xs[falls[0]]:g}."
            )
        if hold and extrapolate:
            raise ModelError(f"{name} cannot both hold its values and extrapolate them.")
        self._table = (np.repeat(xs, 2)[1:], np.repeat(ys, 2, axis=0)[:-1]) if hold else (xs, ys)
        self._extrapolate = extrapolate
        self.y = Output(size=ys.shape[1] if ys.ndim == 2 else None, doc="value from the table")
        super().__init__(**settings)

    def _read(self, x: Expr) -> Any:
        xs, ys = self._table
        columns = [interpolate(x, xs, column, extrapolate=self._extrapolate) for column in np.atleast_2d(ys.T)]
        return columns if ys.ndim == 2 else columns[0]


class TimeTable(Lookup):
    """A signal through the points (times, values), joined by lines or, with `hold`, as stairs.

    A repeated time is a step. The end values are kept, unless it is to `extrapolate` or is
    `periodic`, when it repeats from its first time to its last.

    `TimeTable("load.csv", "torque")` takes a file, or a table from `read_table`, and a column, in SI units.
    A list of columns gives a vector, and the only column needs no name.
    """

    start_time = Parameter("s", default=0, doc="time at which the table's own time is zero")

    def __init__(
        self,
        times: Source,
        values: ArrayLike | None = None,
        *,
        hold: bool = False,
        extrapolate: bool = False,
        periodic: bool = False,
        **settings: Any,
    ) -> None:
        if isinstance(table := as_table(times), Table):
            times, values = table.time, _columns(table, values, list(table))
        super().__init__(times, values, hold, extrapolate, **settings)
        self._periodic = periodic
        if periodic and not np.ptp(self._table[0]):
            raise ModelError("A periodic TimeTable needs a last time that is later than its first.")

    def equations(self) -> Equations:
        elapsed, (first, last) = time - self.start_time, self._table[0][[0, -1]]
        yield self.y == self._read(first + (elapsed - first) % (last - first) if self._periodic else elapsed)


class Table1D(Lookup):
    """A curve through (points, values), read at u. It keeps its end values unless it is to `extrapolate`.

    `Table1D("curve.csv", "torque")` takes a file or a table as `TimeTable` does. The points are its first
    column, or the column `over`.
    """

    u = Input(doc="where the table is read")

    def __init__(
        self,
        points: Source,
        values: ArrayLike | None = None,
        *,
        over: str | None = None,
        hold: bool = False,
        extrapolate: bool = False,
        **settings: Any,
    ) -> None:
        if isinstance(table := as_table(points), Table):
            over = over or table.columns[0]
            others = [name for name in table.columns if name.casefold() != over.casefold()]
            points, values = table[over], _columns(table, values, others)
        elif over is not None:
            raise ModelError("over= names a column, so it needs a file or a table in place of the points.")
        super().__init__(points, values, hold, extrapolate, **settings)

    def equations(self) -> Equations:
        yield self.y == self._read(self.u)
