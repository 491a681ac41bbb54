"""Choosing the states, after Mattsson and Söderlind.

Every symbol below its variable's highest derivative could be a state, and every equation below its
highest derivative is a constraint on those. Each constraint makes one of them a dummy, which is solved
for. Where no single choice is regular everywhere, the runtime chooses among a group as the run goes on.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from acausal.compiler.aliases import Reduced
from acausal.compiler.differentiation import gradient
from acausal.compiler.elimination import Elimination, difference
from acausal.compiler.flat import Equation, FlatModel
from acausal.compiler.graph import PARAMETER
from acausal.compiler.index_reduction import Differentiated, SingularError
from acausal.compiler.matching import strong_components
from acausal.compiler.sampling import Sample


class DynamicGroup(NamedTuple):
    constraints: list[Equation]
    dummies: list[int]  # always solved for
    candidates: list[int]  # of which the runtime keeps `size` as states

    @property
    def size(self) -> int:
        return len(self.dummies) + len(self.candidates) - len(self.constraints)


class Selection(NamedTuple):
    ranking: list[int]  # all possible states, the most desirable first
    states: list[int]  # those that are always states
    groups: list[DynamicGroup]
    makeshift: set[int]  # states that stand in for a variable which the model itself differentiates


def select_states(flat: FlatModel, reduced: Reduced, system: Differentiated) -> Selection:
    depths = {
        symbol: depth
        for variable in system.highest
        for depth, symbol in enumerate(reversed(system.derivatives(variable)))
        if depth
    }
    merits = _merits(flat, reduced, depths)
    ranking = sorted(merits, key=merits.__getitem__, reverse=True)
    selector = _Selector(system, ranking)
    constraints = [(e, len(chain) - 1 - k) for chain in system.chains for k, e in enumerate(chain[:-1])]
    rows = [selector.row(equation) for equation, _ in constraints]
    makeshift: set[int] = set()
    for part in _connected(rows):
        if not selector.choose_statically([dict(rows[k]) for k in part]):
            # Without the entries of deeper symbols, each level of differentiation stands alone.
            levelled = [{s: e for s, e in rows[k].items() if depths[s] == constraints[k][1]} for k in part]
            for level in _connected(levelled):
                selector.choose([levelled[k] for k in level], [constraints[part[k]][0] for k in level])
        symbols = {symbol for k in part for symbol in rows[k]}
        best_dummy = max((merits[symbol][:3] for symbol in symbols & selector.dummies), default=())
        makeshift |= {s for s in symbols - selector.dummies if not merits[s][2] and merits[s][:3] < best_dummy}
    taken = selector.dummies.union(*(group.candidates for group in selector.groups))
    states = sorted(symbol for symbol in ranking if symbol not in taken)
    return Selection(ranking, states, selector.groups, makeshift)


def _merits(flat: FlatModel, reduced: Reduced, possible: Iterable[int]) -> dict[int, tuple[int, ...]]:
    graph = flat.graph
    restarted = {restart.target for restart in flat.events.restarts}
    written = {graph.integrals.get(s) for e in flat.equations for s in graph.symbols(e.residual)}

    def merit(symbol: int) -> tuple[int, ...]:
        members = [member for _, member in reduced.members.get(symbol, [])]
        preferences = {member.state for member in members}
        return (
            any(member.node in restarted for member in members),
            1 if "prefer" in preferences else -1 if "avoid" in preferences else 0,
            symbol in written or any(member.node in written for member in members),
            bool(members),
            any("start" in member.settings for member in members),
            -symbol,
        )

    return {symbol: merit(symbol) for symbol in possible}


def _connected(rows: list[dict[int, Any]]) -> list[list[int]]:
    """The rows in groups that share no columns."""
    neighbours: dict[int, list[int]] = {k: [] for k in range(len(rows))}
    first_with: dict[int, int] = {}
    for k, row in enumerate(rows):
        for column in row:
            other = first_with.setdefault(column, k)
            neighbours[k].append(other)
            neighbours[other].append(k)
    return strong_components(neighbours)


class _Selector:
    def __init__(self, system: Differentiated, ranking: list[int]) -> None:
        self._graph = system.graph
        self._place = {symbol: k for k, symbol in enumerate(ranking)}
        self._samples = [Sample(self._graph, seed) for seed in (1, 2, 3)]
        self.dummies: set[int] = set()
        self.groups: list[DynamicGroup] = []

    def row(self, constraint: Equation) -> dict[int, Any]:
        """The constraint's gradient: floats where it is constant, and samples where it varies."""
        row = {}
        for symbol, node in gradient(self._graph, constraint.residual).items():
            if symbol in self._place:
                if self._graph.stages[node] <= PARAMETER:
                    entry = self._samples[0].value(node)
                else:
                    entry = difference(np.array([sample.value(node) for sample in self._samples]), 0.0)
                if np.any(entry):
                    row[symbol] = entry
        return row

    def _eliminate(self, elimination: Elimination, constant_only: bool) -> None:
        """Make dummies of the least desirable symbols."""
        rows, before = elimination.rows, -1
        while before < len(elimination.pivots) < len(rows):
            before = len(elimination.pivots)
            for column in sorted(elimination.columns, key=self._place.__getitem__, reverse=True):
                usable = [
                    k for k in elimination.columns[column] if not constant_only or isinstance(rows[k][column], float)
                ]
                if usable:
                    elimination.pivot(min(usable, key=lambda k: (len(rows[k]), k)), column)

    def choose_statically(self, rows: list[dict[int, Any]]) -> bool:
        """Choose dummies whose matrix has a constant determinant, if such can be found."""
        for constant_only in (True, False):
            elimination = Elimination([dict(row) for row in rows])
            self._eliminate(elimination, constant_only)
            self._eliminate(elimination, False)
            if len(elimination.pivots) < len(rows):
                raise SingularError
            determinant = np.ones(len(self._samples))
            for k, column in elimination.pivots.items():
                if not isinstance(pivot := elimination.rows[k][column], float):
                    determinant *= pivot / pivot[0]
            if np.ptp(determinant) < 1e-9 or len(rows) == len({column for row in rows for column in row}):
                self.dummies.update(elimination.pivots.values())
                return True
        return False

    def choose(self, rows: list[dict[int, Any]], constraints: list[Equation]) -> None:
        if self.choose_statically(rows):
            return
        elimination = Elimination(rows)
        self._eliminate(elimination, constant_only=True)
        dummies = list(elimination.pivots.values())
        candidates = sorted(
            (c for c, open_rows in elimination.columns.items() if open_rows), key=self._place.__getitem__
        )
        self.dummies.update(dummies)
        group = DynamicGroup(constraints, dummies, candidates)
        if group.size:
            self.groups.append(group)
        else:
            self.dummies.update(candidates)
