"""A result that was loaded from a file."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from acausal.analysis.point import SavedPoint
from acausal.analysis.result import Result
from acausal.arguments import real_number
from acausal.data.recordings import Entry, Recording, read_recording
from acausal.errors import InputError, UnknownNameError, suggestion


def load_result(path: str | os.PathLike[str]) -> Result:
    """The result that `Result.save` wrote. It needs no model, and nothing in the file is executed."""
    return SavedResult(read_recording(path))


class SavedResult(Result):
    """Reads, plots and exports like a live result, but holds values in place of a model."""

    def __init__(self, recording: Recording) -> None:
        self._saved = recording
        self._entries = {"time": Entry("s", "", False, 0), **recording.entries}
        self._model_name = recording.model
        self.time = recording.curves[0].copy()
        self.statistics = recording.statistics

    def at(self, time: float) -> Any:
        """The values by name at a time, after any event there. With no model to run, it interpolates between rows."""
        time = real_number(time, "The time")
        if not len(self.time) or not self.time[0] <= time <= self.time[-1]:
            raise InputError(f"The time {time:g} is outside the rows of {self!r}.")
        last = int(np.searchsorted(self.time, time + 4e-15 * abs(time), side="right")) - 1
        values = self._saved.curves[:, last]
        if self.time[last] < time:
            share = (time - self.time[last]) / (self.time[last + 1] - self.time[last])
            values = values + share * (self._saved.curves[:, last + 1] - values)
        point: dict[str, Any] = {
            name: float((self._saved.parameters if entry.is_parameter else values)[entry.place])
            for name, entry in self._entries.items()
        }
        for name in [*self._saved.vectors, *self._saved.synonyms]:
            point[name] = np.vectorize(point.get, [float])(self._elements(name))[()]
        return SavedPoint(point)

    def _elements(self, name: str) -> np.ndarray:
        saved = self._saved
        if isinstance(name, str) and name in saved.vectors:
            return np.array([self._elements(element).tolist() for element in saved.vectors[name]], object)
        if isinstance(name, str) and (declared := saved.synonyms.get(name, name)) in self._entries:
            return np.array(declared, object)
        hint = suggestion(name, [*saved.entries, *saved.vectors])
        raise UnknownNameError(f"The saved result of {saved.model} has no variable or parameter {name!r}.{hint}")

    def _scalars(self, names: Sequence[str]) -> list[str]:
        return [scalar for name in names for scalar in self._elements(name).flat]

    def _variables(self) -> list[str]:
        return [name for name, entry in self._saved.entries.items() if not entry.is_parameter]

    def _main_names(self) -> list[str]:
        return self._saved.main_names

    def _recording(self) -> Recording:
        return self._saved

    def _columns(self, scalars: Sequence[str]) -> np.ndarray:
        columns = np.empty((len(scalars), len(self.time)))
        for column, entry in zip(columns, map(self._entries.__getitem__, scalars)):
            column[:] = (self._saved.parameters if entry.is_parameter else self._saved.curves)[entry.place]
        return columns

    def _read(self, name: str) -> np.ndarray:
        elements = self._elements(name)
        return self._columns(list(elements.flat)).T.reshape(len(self.time), *elements.shape)

    def unit(self, name: str) -> str:
        """The declared unit of a variable or parameter."""
        return next((self._entries[scalar].unit for scalar in self._scalars([name])), "1")

    def __iter__(self) -> Iterator[str]:
        return iter(self._saved.entries)

    def __len__(self) -> int:
        return len(self._saved.entries)

    def __contains__(self, name: Any) -> bool:
        return isinstance(name, str) and any(
            name in known for known in (self._entries, self._saved.vectors, self._saved.synonyms)
        )
