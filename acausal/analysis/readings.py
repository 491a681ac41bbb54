"""Reading a model's variables by name from stored rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from acausal.errors import UnknownNameError
from acausal.runtime.executable import Executable


class Readings(Mapping[str, Any]):
    """Rows hold only states and discrete values. Everything else is computed when it is asked for."""

    def __init__(self, executable: Executable, rows: np.ndarray, settings: Mapping[int, float]) -> None:
        self._executable = executable
        self._rows = rows.reshape(-1, executable.image.row_size)
        self._settings = settings

    def _columns(self, scalars: Sequence[str]) -> np.ndarray:
        nodes = [self._executable.node(name) for name in scalars]
        return self._executable.evaluate(nodes, self._rows, self._settings)

    def _read(self, name: str) -> np.ndarray:
        """Rows first, then a vector's own indices."""
        elements = self._executable.elements(name)
        return self._columns(list(elements.flat)).T.reshape(len(self._rows), *elements.shape)

    def unit(self, name: str) -> str:
        """The declared unit of a variable or parameter."""
        return self._executable.unit(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._executable.flat.symbols)

    def __len__(self) -> int:
        return len(self._executable.flat.symbols)

    def __contains__(self, name: Any) -> bool:
        try:
            for scalar in self._executable.scalars(name):
                self._executable.node(scalar)
        except (UnknownNameError, TypeError):
            return False
        return True

    __eq__ = object.__eq__
    __hash__ = object.__hash__
