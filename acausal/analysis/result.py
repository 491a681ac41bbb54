"""The result of a run."""

from __future__ import annotations

import csv
import html
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.point import Point
from acausal.analysis.readings import Readings
from acausal.arguments import real_number
from acausal.data.recordings import MOST_RECORDING_BYTES, Entry, Recording, write_mat, write_recording
from acausal.errors import InputError, SimulationError
from acausal.files import replacing
from acausal.runtime.executable import Executable
from acausal.runtime.run import Outcome, Request, run

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_MOST_SHOWN = 20


class Result(Readings):
    """Every declared name over time, as NumPy arrays: `result["load.w"]` beside `result.time`.

    A vector has one column for each element. `statistics` counts the solver's steps and events.
    """

    def __init__(self, executable: Executable, request: Request, outcome: Outcome) -> None:
        super().__init__(executable, outcome.rows, request.conditions.settings)
        self._request = request
        self._model_name = executable.flat.name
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

    def _scalars(self, names: Sequence[str]) -> list[str]:
        return self._executable.scalars(names)

    def _variables(self) -> list[str]:
        return self._executable.flat.variables

    def _main_names(self) -> list[str]:
        return main_names(self._executable)

    def _table(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        scalars = self._scalars(names) or self._variables()
        return {"time": self.time, **dict(zip(scalars, self._columns(scalars)))}

    def _recording(self) -> Recording:
        executable, variables = self._executable, self._variables()
        flat = executable.flat
        if 8 * len(self.time) * (len(variables) + 1) > MOST_RECORDING_BYTES:
            raise InputError(f"The result holds more than {MOST_RECORDING_BYTES >> 30} GB. Simulate with fewer times.")
        curves = {self.time.tobytes(): 0}
        places = {n: curves.setdefault(c.tobytes(), len(curves)) for n, c in zip(variables, self._columns(variables))}
        constants = {name: k for k, name in enumerate(name for name in flat.symbols if name not in places)}
        row = self._rows[:1] if len(self.time) else np.zeros(executable.image.row_size)
        places |= constants
        return Recording(
            model=flat.name,
            entries={name: Entry(s.unit, s.doc, name in constants, places[name]) for name, s in flat.symbols.items()},
            vectors={name: list(elements) for name, elements in flat.vectors.items()},
            synonyms=dict(flat.synonyms),
            main_names=self._main_names(),
            statistics=dict(self.statistics),
            parameters=executable.evaluate([executable.node(name) for name in constants], row, self._settings)[:, 0],
            curves=np.frombuffer(b"".join(curves)).reshape(len(curves), len(self.time)),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every variable and parameter, with its unit, to a file that `load_result` reads."""
        write_recording(self._recording(), path)

    def to_mat(self, path: str | os.PathLike[str]) -> None:
        """Write every variable and parameter as the MAT file that Modelica result viewers open."""
        write_mat(self._recording(), path)

    def to_pandas(self, *names: str) -> pandas.DataFrame:
        """These names, or all variables, indexed by time. `attrs["units"]` holds the units."""
        import pandas

        table = self._table(_flattened(names))
        frame = pandas.DataFrame(table).set_index("time")
        frame.attrs["units"] = {name: self.unit(name) for name in table}
        return frame

    def to_csv(self, path: str | os.PathLike[str], *names: str) -> None:
        """Write a column `time`, then these names or all variables, with every digit."""
        if str(path).lower().endswith((".xlsx", ".xls", ".mat")):
            raise InputError(f"to_csv would write text under the name {path}. Use to_mat, or to_pandas().to_excel.")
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

        for name in _flattened(names):
            if str(name).lower().endswith((".png", ".svg", ".pdf")) and name not in self:
                raise InputError(f"plot takes the names of variables. Give the file as path={str(name)!r}.")
        scalars = self._scalars(_flattened(names)) or self._main_names()
        curves = [(name, self.unit(name), column) for name, column in zip(scalars, self._columns(scalars))]
        return plot_over_time(self.time, curves, title or self._model_name, path)

    def __repr__(self) -> str:
        span = f" from {self.time[0]:g} to {self.time[-1]:g} s" if len(self.time) else ""
        return f"<Result of {self._model_name}: {len(self.time)} rows{span}, {len(self)} names>"

    def _repr_html_(self) -> str:
        names = self._main_names() if len(self.time) else []
        rows = [("th", ["variable", "unit", "first", "final", "minimum", "maximum"])]
        for name, values in zip(names, self._columns(names[:_MOST_SHOWN])):
            figures = (values[0], values[-1], values.min(), values.max())
            rows.append(("td", [name, self.unit(name), *(f"{figure + 0.0:.6g}" for figure in figures)]))
        body = "".join(f"<tr>{''.join(f'<{tag}>{html.escape(c)}</{tag}>' for c in cells)}</tr>" for tag, cells in rows)
        rest = f"<p>and {len(names) - _MOST_SHOWN} more</p>" if len(names) > _MOST_SHOWN else ""
        return f"<p><b>{html.escape(repr(self)[1:-1])}</b></p><table>{body}</table>{rest}"


def _flattened(names: Sequence[Any]) -> list[str]:
    return [name for item in names for name in (item if isinstance(item, (list, tuple)) else [item])]


def main_names(executable: Executable) -> list[str]:
    """What to show when nothing is asked for: the top-level variables, or else the states."""
    symbols = executable.flat.symbols
    own = [
        name
        for name, symbol in symbols.items()
        if not symbol.owner and symbol.kind in ("output", "variable", "discrete")
    ]
    return own or executable.ode.declared_states() or executable.flat.variables


def simulate(executable: Executable, request: Request) -> Result:
    outcome = run(executable, request)
    result = Result(executable, request, outcome)
    if isinstance(outcome.error, SimulationError):
        outcome.error.result = result
    if outcome.error is not None:
        raise outcome.error
    return result
