"""The result of a run."""

from __future__ import annotations

import csv
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.point import Point
from acausal.analysis.readings import Readings
from acausal.errors import InputError, SimulationError
from acausal.files import replacing
from acausal.runtime.conditions import real_number
from acausal.runtime.executable import Executable
from acausal.runtime.run import Outcome, Request, run

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


class Result(Readings):
    """Every declared name over time, as NumPy arrays: `result["load.w"]` beside `result.time`.

    A vector has one column for each element. `statistics` counts the solver's steps and events.
    """

    def __init__(self, executable: Executable, request: Request, outcome: Outcome) -> None:
        super().__init__(executable, outcome.rows, request.conditions.settings)
        self._request = request
        self.time: np.ndarray = outcome.rows[:, 0].copy()
        self.statistics = outcome.statistics

    def __getitem__(self, name: str) -> np.ndarray:
        return self._read(name)

    def at(self, time: float) -> Point:
        """The point at a time, after any event there. Between rows it is integrated, not interpolated."""
        executable, request = self._executable, self._request
        time = real_number(time, "The time")
        if not request.begin <= time <= request.stop:
            raise InputError(f"The time {time:g} is outside the run, from {request.begin:g} to {request.stop:g} s.")
        last = int(np.searchsorted(self._rows[:, 0], time + 4e-15 * abs(time), side="right")) - 1
        if last >= 0 and self._rows[last, 0] >= time:
            return Point(executable, self._rows[last], self._settings, after_event=True)
        events = executable.ode.events
        if last >= 0 and not events.delays and not events.calls:  # their memory is in no row
            request = replace(
                request, conditions=request.conditions.resumed(self._rows[last]), begin=self._rows[last, 0]
            )
        rest = simulate(executable, replace(request, stop=time, times=np.array([time])))
        return Point(executable, rest._rows[0], self._settings, after_event=True)

    def _table(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        symbols = self._executable.flat.symbols
        scalars = self._executable.scalars(names) or [name for name in symbols if symbols[name].kind != "parameter"]
        return {"time": self.time, **dict(zip(scalars, self._columns(scalars)))}

    def to_pandas(self, *names: str) -> pandas.DataFrame:
        """These names, or all variables, indexed by time. `attrs["units"]` holds the units."""
        import pandas

        table = self._table(_flattened(names))
        frame = pandas.DataFrame(table).set_index("time")
        frame.attrs["units"] = {name: self.unit(name) for name in table}
        return frame

    def to_csv(self, path: str | os.PathLike[str], *names: str) -> None:
        """Write a column `time`, then these names or all variables, with every digit."""
        table = self._table(_flattened(names))
        with replacing(path) as scratch, open(scratch, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(table)
            writer.writerows(row.tolist() for row in np.column_stack(list(table.values())) + 0.0)

    def plot(self, *names: str, path: str | os.PathLike[str] | None = None, title: str | None = None) -> Figure:
        """Plot these names, or else the top-level variables or the states, in one panel for each unit.

        With `path` the picture is saved. Otherwise it is a pyplot figure, which `pyplot.show()` shows.
        """
        from acausal.analysis.plots import plot_over_time

        executable = self._executable
        scalars = executable.scalars(_flattened(names)) or main_names(executable)
        curves = [(name, self.unit(name), column) for name, column in zip(scalars, self._columns(scalars))]
        return plot_over_time(self.time, curves, title or executable.flat.name, path)

    def __repr__(self) -> str:
        span = f" from {self.time[0]:g} to {self.time[-1]:g} s" if len(self.time) else ""
        return f"<Result of {self._executable.flat.name}: {len(self.time)} rows{span}, {len(self)} names>"


def _flattened(names: Sequence[Any]) -> list[str]:
    return [name for item in names for name in (item if isinstance(item, (list, tuple)) else [item])]


def main_names(executable: Executable) -> list[str]:
    """What to show when nothing is asked for: the top-level variables, or else the states."""
    symbols, ode = executable.flat.symbols, executable.ode
    own = [
        name
        for name, symbol in symbols.items()
        if not symbol.owner and symbol.kind in ("output", "variable", "discrete")
    ]
    states = [*ode.states, *(symbol for chosen in ode.state_sets for symbol in chosen.group.candidates)]
    named = [name for state in states if (name := executable.graph.names[state]) in symbols]
    return own or named or [name for name, symbol in symbols.items() if symbol.kind != "parameter"]


def simulate(executable: Executable, request: Request) -> Result:
    outcome = run(executable, request)
    result = Result(executable, request, outcome)
    if isinstance(outcome.error, SimulationError):
        outcome.error.result = result
    if outcome.error is not None:
        raise outcome.error
    return result
