"""Matching equations with unknowns, and sorting them into blocks. Nothing here recurses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence


class Matching:
    """A matching in a bipartite graph of rows and columns, grown along augmenting paths."""

    def __init__(self, adjacent: Callable[[int], Sequence[int]]) -> None:
        self._adjacent = adjacent
        self.column_of: dict[int, int] = {}
        self.row_of: dict[int, int] = {}

    def _pair(self, row: int, column: int) -> None:
        self.column_of[row], self.row_of[column] = column, row

    def match(self, rows: Iterable[int]) -> list[int]:
        """Match as many of the rows as possible, from an empty matching. Return the others."""
        columns_of = {row: self._adjacent(row) for row in rows}
        self._match_greedily(columns_of)
        return [row for row in columns_of if row not in self.column_of and self.augment(row) is not None]

    def _match_greedily(self, columns_of: dict[int, Sequence[int]]) -> None:
        """Karp and Sipser's rule: forced pairs first. It leaves little or nothing to augment."""
        rows_of: dict[int, list[int]] = defaultdict(list)
        for row, columns in columns_of.items():
            for column in columns:
                rows_of[column].append(row)
        row_choices = {row: len(columns) for row, columns in columns_of.items()}
        column_choices = {column: len(rows) for column, rows in rows_of.items()}
        next_rows = [*reversed(columns_of), *(row for row, count in row_choices.items() if count == 1)]
        forced_columns = [column for column, count in column_choices.items() if count == 1]
        while next_rows:
            if forced_columns:
                column = forced_columns.pop()
                free = [] if column in self.row_of else [r for r in rows_of[column] if r not in self.column_of]
                if not free:
                    continue
                row = free[0]
            else:
                row = next_rows.pop()
                free = [] if row in self.column_of else [c for c in columns_of[row] if c not in self.row_of]
                if not free:
                    continue
                column = free[0]
            self._pair(row, column)
            for other in columns_of[row]:
                column_choices[other] -= 1
                if column_choices[other] == 1:
                    forced_columns.append(other)
            for other in rows_of[column]:
                row_choices[other] -= 1
                if row_choices[other] == 1:
                    next_rows.append(other)

    def augment(self, start: int) -> list[int] | None:
        """Match one more row and return None, or else return the rows that compete for too few columns."""
        reached_from: dict[int, int] = {}
        rows = [start]
        for row in rows:
            for column in self._adjacent(row):
                if column in reached_from:
                    continue
                reached_from[column] = row
                if column not in self.row_of:
                    self._flip(column, reached_from)
                    return None
                rows.append(self.row_of[column])
        return rows

    def _flip(self, column: int | None, reached_from: dict[int, int]) -> None:
        while column is not None:
            row = reached_from[column]
            released = self.column_of.get(row)
            self._pair(row, column)
            column = released

    def blocks(self) -> list[list[int]]:
        """The matched rows in groups that must be solved together, each after those it needs."""
        needs = {
            row: [self.row_of[column] for column in self._adjacent(row) if column in self.row_of]
            for row in sorted(self.column_of)
        }
        return strong_components(needs)


def strong_components(needs: dict[int, list[int]]) -> list[list[int]]:
    """Tarjan's algorithm. A component comes after all those that it needs."""
    number: dict[int, int] = {}
    lowest: dict[int, int] = {}  # only of the vertices that are still open
    open_vertices: list[int] = []
    components = []
    for root in needs:
        path = [] if root in number else [(root, iter(needs[root]), 0)]
        while path:
            vertex, successors, position = path[-1]
            if vertex not in number:
                number[vertex] = lowest[vertex] = len(number)
                open_vertices.append(vertex)
            for successor in successors:
                if successor not in number:
                    path.append((successor, iter(needs[successor]), len(open_vertices)))
                    break
                if successor in lowest:
                    lowest[vertex] = min(lowest[vertex], number[successor])
            else:
                path.pop()
                if lowest[vertex] < number[vertex]:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[vertex])
                    continue
                components.append(sorted(open_vertices[position:]))
                del open_vertices[position:]
                for member in components[-1]:
                    del lowest[member]
    return components
