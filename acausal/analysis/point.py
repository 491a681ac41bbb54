"""One instant of a model."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from acausal.analysis.readings import Readings
from acausal.errors import listing
from acausal.runtime.conditions import ConditionReader, Conditions
from acausal.runtime.executable import Executable


class Point(Readings):
    """The value of every variable and parameter at one instant, read by name.

    It carries its parameters and inputs along to `simulate(start=)` and `linearize(at=)`.
    """

    def __init__(
        self, executable: Executable, row: np.ndarray, settings: Mapping[int, float], after_event: bool
    ) -> None:
        super().__init__(executable, row.copy(), settings)
        self._row = self._rows[0]
        self._after_event = after_event  # whether the samplers have ticked at this instant

    @property
    def time(self) -> float:
        return float(self._row[0])

    def __getitem__(self, name: str) -> Any:
        value = self._read(name)[0]
        return value if value.ndim else float(value)

    def __repr__(self) -> str:
        graph, states = self._executable.graph, self._executable.ode.states
        values = [f"{graph.names[state]} = {value:.6g}" for state, value in zip(states[:20], self._row[1:])]
        return f"<Point at t = {self.time:g}: {', '.join(values)}{', ...' if len(states) > 20 else ''}>"


class SavedPoint(dict[str, Any]):
    """One instant of a loaded result, as values by name."""

    @property
    def time(self) -> float:
        return self["time"]


def read_conditions(
    executable: Executable,
    parameters: Mapping[str, Any] | None,
    inputs: Any,
    start: Mapping[str, Any] | None,
    begin: float,
) -> Conditions:
    """The conditions of a run from its arguments. `start` may be a point, even one of another model."""
    own_point = start if isinstance(start, Point) and start._executable is executable else None
    reader = ConditionReader(executable, None if own_point is None else own_point._settings)
    flat = executable.flat
    if isinstance(start, (Point, SavedPoint)):
        reader.inputs({symbol.name: start[symbol.name] for symbol in flat.inputs if symbol.name in start})
    reader.parameters(parameters)
    reader.inputs(inputs)
    reader.require_inputs()
    if own_point is not None:
        conditions = Conditions(reader.settings, reader.tables)
        return conditions.resumed(own_point._row, own_point._after_event and begin == own_point.time)
    if isinstance(start, SavedPoint):
        _warn_of_other_parameters(executable, reader.settings, start)
    if isinstance(start, (Point, SavedPoint)):
        names = [*executable.ode.declared_states(), *flat.discretes, *executable.image.planner.declared]
        start = {name: start[name] for name in names if name in start}
    return reader.start(start)


def _warn_of_other_parameters(executable: Executable, settings: Mapping[int, float], saved: SavedPoint) -> None:
    """A live point brings its parameters along, so a saved one might be expected to."""
    unset = [s for s in executable.flat.parameters if s.name in saved and s.node in executable.graph.defaults]
    unset = [symbol for symbol in unset if executable.image.setting_slot(symbol) not in settings]
    if names := [s.name for s in unset if saved[s.name] != executable.graph.defaults[s.node]]:
        warnings.warn(
            f"The saved run had other values of {listing(names)}. To keep them, give them in parameters=.", stacklevel=4
        )
