"""Sparse Gaussian elimination, for questions of rank: which rows depend on others, and what is left free."""

from __future__ import annotations

import heapq
import random
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

_CANCELLED = 1e-11


def difference(a: Any, b: Any) -> Any:
    """a - b, but exactly zero where only rounding is left.

    An entry that varies in time is an array of samples. It becomes a float if they all agree.
    """
    result = a - b
    if isinstance(result, float):
        return 0.0 if abs(result) <= _CANCELLED * abs(a) else result
    noise = _CANCELLED * (np.abs(a).max() + np.abs(b).max())
    if np.abs(result).max() <= noise:
        return 0.0
    return float(result[0]) if np.ptp(result) <= noise else result


class Elimination:
    """Rows map columns to entries, and are reduced in place."""

    def __init__(self, rows: list[dict[int, Any]]) -> None:
        self.rows = rows
        self.pivots: dict[int, int] = {}  # row -> column, in the order of elimination
        self.columns: dict[int, set[int]] = defaultdict(set)  # column -> its rows that are no pivots yet
        self._steps: dict[int, list[tuple[int, Any]]] = defaultdict(list)
        self._rank: dict[int, int] = {}
        for index, row in enumerate(rows):
            for column in row:
                self.columns[column].add(index)

    def pivot(self, index: int, column: int) -> list[int]:
        """Remove the column from all other open rows, and return those rows."""
        row = self.rows[index]
        self._rank[index] = len(self.pivots)
        self.pivots[index] = column
        for other in row:
            self.columns[other].discard(index)
        touched = sorted(self.columns.pop(column))
        for target_index in touched:
            target = self.rows[target_index]
            factor = target.pop(column) / row[column]
            self._steps[target_index].append((index, factor))
            for other, entry in row.items():
                if other == column:
                    continue
                value = difference(target.get(other, 0.0), factor * entry)
                if isinstance(value, float) and value == 0:
                    target.pop(other, None)
                    self.columns[other].discard(target_index)
                else:
                    target[other] = value
                    self.columns[other].add(target_index)
        return touched

    def run(self, indices: Iterable[int] | None = None) -> list[int]:
        """Pivot on these rows, short ones first to limit fill. Return those that depend on others."""
        waiting = set(range(len(self.rows)) if indices is None else indices)
        heap = sorted((len(self.rows[index]), index) for index in waiting)
        dependent = []
        while heap:
            length, index = heapq.heappop(heap)
            row = self.rows[index]
            if index not in waiting or length != len(row):
                continue
            waiting.remove(index)
            if not row:
                dependent.append(index)
                continue
            least = 0.01 * max(map(abs, row.values()))
            column = min((c for c in row if abs(row[c]) >= least), key=lambda c: len(self.columns[c]))
            for other in self.pivot(index, column):
                if other in waiting:
                    heapq.heappush(heap, (len(self.rows[other]), other))
        return dependent

    def combination(self, index: int) -> dict[int, float]:
        """The weights with which the original rows add up to this row's reduced form."""
        weights = {index: 1.0}
        heap = [(0, index)]
        while heap:
            current = heapq.heappop(heap)[1]
            for source, factor in self._steps[current] if weights[current] else ():
                if source not in weights:
                    heapq.heappush(heap, (-self._rank[source], source))
                weights[source] = difference(weights.get(source, 0.0), factor * weights[current])
        return {row: weight for row, weight in weights.items() if weight}

    def null_vector(self, columns: Iterable[int]) -> dict[int, float]:
        """A generic solution of the homogeneous pivot rows. It is zero in the columns they determine."""
        generator = random.Random(0)
        solution = {column: 1 + generator.random() for column in columns}
        for index, column in reversed(self.pivots.items()):
            row, value = self.rows[index], 0.0
            for other, entry in row.items():
                if other != column:
                    value = difference(value, entry * solution[other])
            solution[column] = value / row[column]
        return solution
