"""Exact derivatives of a model's expressions, as numbers at a row."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from acausal.runtime.binding import Instance
from acausal.runtime.executable import Executable


class Derivatives:
    """Of the nodes `rows` by the symbols `columns`. Make it before the instance that evaluates it."""

    def __init__(self, executable: Executable, rows: Sequence[int], columns: Sequence[int]) -> None:
        entries, self._border = executable.image.jacobian(rows, columns)
        self._query = executable.image.query([*rows, *entries.values()])
        self._places = tuple(np.array(list(entries), int).reshape(-1, 2).T)
        self._shape = len(rows), len(columns)

    def at(self, instance: Instance, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values of the rows, and their Jacobian."""
        (m, n), numbers = self._shape, instance.evaluate(self._query, row)[:, 0]
        matrix = np.zeros((m + self._border, n + self._border))
        matrix[self._places] = numbers[m:]
        if not self._border:
            return numbers[:m], matrix
        if not np.isfinite(matrix[m:]).all():
            return numbers[:m], np.full(self._shape, np.nan)
        try:
            through_loops = np.linalg.solve(matrix[m:, n:], matrix[m:, :n])
        except np.linalg.LinAlgError:
            through_loops = np.linalg.lstsq(matrix[m:, n:], matrix[m:, :n], rcond=None)[0]
        return numbers[:m], matrix[:m, :n] - matrix[:m, n:] @ through_loops
