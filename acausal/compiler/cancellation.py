"""Exposing constraints that hide behind cancelling terms.

Two inductors with parallel resistors between them carry one current, but no single equation says so,
and the structure alone looks solvable. Where the equations of a block are linearly dependent, one is
replaced by their combination (Tan, Nedialkov and Pryce, 2017), and the index is reduced again.
"""

from __future__ import annotations

from collections.abc import Collection

from acausal.compiler.elimination import Elimination, difference
from acausal.compiler.flat import Equation, equate
from acausal.compiler.graph import CONTINUOUS, ONE, PARAMETER, ZERO, Graph
from acausal.compiler.index_reduction import Differentiated, SingularError
from acausal.compiler.linear_terms import linear_terms, remainder
from acausal.compiler.sampling import Sample

_MOST_ROUNDS = 100
Row = dict[int, int]


def reduce_index(graph: Graph, equations: list[Equation], variables: Collection[int]) -> Differentiated:
    equations, sample = list(equations), Sample(graph)
    for _ in range(_MOST_ROUNDS):
        system = Differentiated(graph, equations, variables)
        replacements: dict[int, Equation] = {}
        for block in system.matching.blocks():
            if len(block) > 1:
                replacements |= _replacements(system, block, sample)
        if not replacements:
            return system
        # With the help of other blocks, more terms may cancel, and fewer equations need differentiating.
        replacements = _replacements(system, list(range(len(equations))), sample) or replacements
        for k, equation in replacements.items():
            equations[k] = equation
    raise SingularError


def _replacements(system: Differentiated, block: list[int], sample: Sample) -> dict[int, Equation]:
    graph = system.graph
    unknowns = {system.highest[system.matching.column_of[k]] for k in block}
    rows: dict[int, Row] = {}
    for k in block:
        coefficients, nonlinear = linear_terms(graph, system.chains[k][-1].residual, unknowns)
        if not nonlinear and all(graph.stages[node] <= PARAMETER for node in coefficients.values()):
            rows[k] = {symbol: node for symbol, node in coefficients.items() if sample.value(node)}
    indices = list(rows)
    elimination = Elimination([{s: sample.value(node) for s, node in row.items()} for row in rows.values()])
    replacements: dict[int, Equation] = {}
    for dependent in elimination.run():
        members = sorted(indices[k] for k in elimination.combination(dependent))
        if not replacements.keys().isdisjoint(members):
            continue
        replaced = min(members, key=lambda k: (len(system.chains[k]), k != indices[dependent]))
        skipped = len(system.chains[replaced])
        weights = _weights(graph, {k: rows[k] for k in members}, sample)
        terms = [(weight, system.chains[k][-skipped].residual) for k, weight in weights.items()]
        origin = system.chains[replaced][0].origin
        replacements[replaced] = equate(graph, _combination(graph, terms, sample), ZERO, origin)
    return replacements


def _subtract(graph: Graph, row: Row, factor: int, other: Row, sample: Sample) -> None:
    for key, entry in other.items():
        old, product = row.get(key, ZERO), graph.apply("mul", factor, entry)
        if difference(sample.value(old), sample.value(product)):
            row[key] = graph.apply("sub", old, product)
        else:
            row.pop(key, None)


def _weights(graph: Graph, rows: dict[int, Row], sample: Sample) -> dict[int, int]:
    """Expressions in the parameters with which these dependent rows add up to zero."""
    waiting = [(dict(row), {k: ONE}) for k, row in rows.items()]
    while True:
        row, weights = waiting.pop(min(range(len(waiting)), key=lambda k: len(waiting[k][0])))
        if not row:
            return weights
        if not waiting:
            raise SingularError
        column = min(row, key=lambda symbol: graph.stages[row[symbol]])
        for other, other_weights in waiting:
            if column in other:
                factor = graph.apply("div", other[column], row[column])
                _subtract(graph, other, factor, row, sample)
                _subtract(graph, other_weights, factor, weights, sample)


def _combination(graph: Graph, terms: list[tuple[int, int]], sample: Sample) -> int:
    """The weighted sum of residuals, without the symbols that cancel in it."""
    collected: Row = {}
    rests = []
    for weight, residual in terms:
        symbols = {symbol for symbol in graph.symbols(residual) if graph.stages[symbol] == CONTINUOUS}
        split = linear_terms(graph, residual, symbols)
        _subtract(graph, collected, graph.apply("neg", weight), split.coefficients, sample)
        rests.append(graph.apply("mul", weight, remainder(graph, residual, split)))
    return graph.total([*(graph.apply("mul", factor, symbol) for symbol, factor in collected.items()), *rests])
