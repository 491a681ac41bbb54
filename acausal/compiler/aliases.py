"""Removing the variables that only equal another one, its negative, or an expression of parameters."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from acausal.compiler.elimination import Elimination, difference
from acausal.compiler.flat import Equation, FlatModel, Symbol, equate
from acausal.compiler.graph import PARAMETER, ZERO, Graph
from acausal.compiler.linear_terms import linear_terms, remainder

_MOST_PARALLEL_ROUNDS = 5


class Aliases(Mapping[int, int]):
    """Maps each removed symbol, and each derivative of one, to the node that stands for it."""

    def __init__(self, graph: Graph, targets: dict[int, tuple[float, int]]) -> None:
        self._graph = graph
        self.targets = targets  # a removed variable -> its sign, and a kept variable or a constant

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, int) and self._graph.base(symbol) in self.targets

    def __getitem__(self, symbol: int) -> int:
        sign, target = self.targets[self._graph.base(symbol)]
        for _ in range(self._graph.order(symbol)):
            target = self._graph.rate(target) if self._graph.stages[target] > PARAMETER else ZERO
        return target if sign > 0 else self._graph.apply("neg", target)

    def __iter__(self) -> Iterator[int]:
        return iter(self.targets)

    def __len__(self) -> int:
        return len(self.targets)

    def rewrite(self, equation: Equation) -> Equation:
        lhs, rhs = (self._graph.substitute(side, self) for side in (equation.lhs, equation.rhs))
        return equate(self._graph, lhs, rhs, equation.origin, equation.order)


class Reduced(NamedTuple):
    equations: list[Equation]
    members: dict[int, list[tuple[float, Symbol]]]  # a kept variable -> all that it stands for, with signs
    aliases: Aliases


def remove_aliases(flat: FlatModel) -> Reduced:
    graph = flat.graph
    rows = {k: row for k, equation in enumerate(flat.equations) if (row := _numeric_row(flat, equation))}
    classes = _Classes(rows)
    classes.merge_all()
    if classes.find_hidden_zeros():
        classes.merge_all()
    for _ in range(_MOST_PARALLEL_ROUNDS):
        if not classes.subtract_parallel_rows():
            break
        classes.merge_all()

    groups: dict[int, list[tuple[float, Symbol]]] = defaultdict(list)
    for node, symbol in flat.unknowns.items():
        sign, root = classes.find(node)
        groups[root].append((sign, symbol))
    targets = {symbol.node: (1.0, ZERO) for _, symbol in groups.pop(ZERO, [])}
    members = {}
    for group in groups.values():
        kept_sign, kept = min(group, key=lambda member: _unfamiliarity(graph, member[1]))
        members[kept.node] = [(sign * kept_sign, symbol) for sign, symbol in group]
        targets.update({s.node: (sign, kept.node) for sign, s in members[kept.node] if s is not kept})
    aliases = Aliases(graph, targets)
    equations = [aliases.rewrite(equation) for k, equation in enumerate(flat.equations) if k not in classes.used]
    return _without_constants(graph, Reduced(equations, members, aliases))


def _without_constants(graph: Graph, reduced: Reduced) -> Reduced:
    """Remove what parameters alone determine, so that later passes see it as the constant it is."""
    equations, members, aliases = dict(enumerate(reduced.equations)), reduced.members, reduced.aliases
    varying = {k: set(map(graph.base, graph.symbols(equation.residual))) for k, equation in equations.items()}
    uses: dict[int, list[int]] = defaultdict(list)
    for k, variables in varying.items():
        for variable in variables:
            uses[variable].append(k)
    waiting, stale = [k for k, variables in varying.items() if len(variables) == 1], set()
    while waiting:
        k = waiting.pop()
        if k not in equations:
            continue
        residual = graph.substitute(equations[k].residual, aliases) if k in stale else equations[k].residual
        symbols = graph.symbols(residual)
        if len(symbols) != 1 or symbols[0] not in members:
            continue
        terms = linear_terms(graph, residual, symbols)
        if graph.constants.get(factor := terms.coefficients.get(symbols[0], ZERO)):
            del equations[k]
            value = graph.apply("neg", graph.apply("div", remainder(graph, residual, terms), factor))
            aliases.targets.update({member.node: (sign, value) for sign, member in members.pop(symbols[0])})
            stale.update(uses[symbols[0]])
            for other in uses[symbols[0]]:
                varying[other].remove(symbols[0])
                if len(varying[other]) == 1:
                    waiting.append(other)
    return Reduced([aliases.rewrite(e) if k in stale else e for k, e in equations.items()], members, aliases)


def _unfamiliarity(graph: Graph, symbol: Symbol) -> tuple[bool, bool, bool, int]:
    in_port = symbol.kind in ("potential", "flow", "input")
    return symbol.state != "prefer", symbol.node not in graph.rates, in_port, symbol.name.count(".")


def _numeric_row(flat: FlatModel, equation: Equation) -> dict[int, float] | None:
    """The equation as a sum of unknowns with numbers for factors, if that is all it is."""
    graph = flat.graph
    terms = linear_terms(graph, equation.residual, flat.unknowns)
    if terms.nonlinear or any(node not in graph.constants for node in terms.coefficients.values()):
        return None
    if remainder(graph, equation.residual, terms) != ZERO:
        return None
    return {symbol: graph.constants[node] for symbol, node in terms.coefficients.items()}


class _Classes:
    """Union-find with signs. The class of ZERO holds the variables that vanish."""

    def __init__(self, rows: dict[int, dict[int, float]]) -> None:
        self._rows = rows
        self._parent: dict[int, tuple[float, int]] = {}
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        self.used: set[int] = set()
        for k, row in rows.items():
            for symbol in row:
                self._rows_of[symbol].append(k)

    def find(self, symbol: int) -> tuple[float, int]:
        sign = 1.0
        while symbol in self._parent:
            factor, symbol = self._parent[symbol]
            sign *= factor
        return sign, symbol

    def _current(self, k: int) -> dict[int, float]:
        row: dict[int, float] = {}
        for symbol, factor in self._rows[k].items():
            sign, root = self.find(symbol)
            row[root] = difference(row.get(root, 0.0), -sign * factor)
        return {root: factor for root, factor in row.items() if factor and root != ZERO}

    def merge_all(self) -> None:
        waiting = deque(sorted(self._rows, key=lambda k: len(self._rows[k])))
        queued = set(waiting)
        while waiting:
            k = waiting.popleft()
            queued.remove(k)
            row = {} if k in self.used else self._current(k)
            if len(row) == 1:
                row[ZERO] = next(iter(row.values()))
            if len(row) != 2 or len(set(map(abs, row.values()))) != 1:
                continue
            # The class with fewer rows joins the other, which keeps both the paths and the queue short.
            removed, kept = sorted(row, key=lambda root: (root == ZERO, len(self._rows_of[root])))
            self._parent[removed] = (-row[kept] / row[removed], kept)
            self.used.add(k)
            affected = self._rows_of.pop(removed)
            self._rows_of[kept] += affected
            for other in affected:
                if other not in queued and other not in self.used:
                    queued.add(other)
                    waiting.append(other)

    def subtract_parallel_rows(self) -> bool:
        """Of x = a - b and y = a - b, as parts in parallel have, turn the second into y = x."""
        thirds: dict[tuple[int, int, float], tuple[int, float]] = {}
        found = False
        for k in self._rows:
            if k in self.used or len(row := self._current(k)) != 3:
                continue
            x, y, z = sorted(row)
            views = {(a, b, row[b] / row[a]): (c, row[c] / row[a]) for a, b, c in ((x, y, z), (x, z, y), (y, z, x))}
            for pair, (own, factor) in views.items():
                other, other_factor = thirds.get(pair, (own, 0))
                if other != own and abs(other_factor) == abs(factor):
                    self._rows[k] = {own: factor, other: -other_factor}
                    found = True
                    break
            else:
                thirds |= views
        return found

    def find_hidden_zeros(self) -> bool:
        """Find what only several equations together force to zero, such as a floating star's zero sequence."""
        indices = [k for k in self._rows if k not in self.used]
        rows = [self._current(k) for k in indices]
        elimination = Elimination([dict(row) for row in rows])
        if elimination.run():
            return False  # the model is singular, which a later pass explains
        solution = elimination.null_vector(sorted({symbol for row in rows for symbol in row}))
        zeros = {symbol for symbol, value in solution.items() if value == 0}
        if not zeros:
            return False
        # Of the equations that now repeat each other, the longest go, such as the sum of all currents to ground.
        rest = Elimination([{s: factor for s, factor in row.items() if s not in zeros} for row in rows])
        by_length = groupby(sorted(range(len(rows)), key=lambda k: len(rows[k])), key=lambda k: len(rows[k]))
        spent = [k for _, indices_of_length in by_length for k in rest.run(indices_of_length)]
        if len(spent) != len(zeros):
            return False
        self.used.update(indices[k] for k in spent)
        self._parent.update(dict.fromkeys(zeros, (1.0, ZERO)))
        return True
