"""Tearing: choosing few unknowns of a loop, from which the others follow one by one."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from acausal.compiler.graph import Graph
from acausal.compiler.linear_terms import LinearTerms

# A long chain of factors amplifies rounding, as shooting does, and has no pivoting to stop it.
_LONGEST_CHAIN = 4


class Tearing(NamedTuple):
    tears: list[int]
    steps: list[tuple[int, int]]  # an equation, and the unknown that it gives
    residuals: list[int]


def tear(graph: Graph, equations: list[LinearTerms], guessed: Collection[int]) -> Tearing:
    """An equation gives an unknown only if its coefficient is a number, which cannot vanish."""
    solvable = [{s for s, node in terms.coefficients.items() if graph.constants.get(node)} for terms in equations]
    missing = [terms.coefficients.keys() | terms.nonlinear for terms in equations]
    uses: dict[int, list[int]] = defaultdict(list)
    for k, symbols in enumerate(missing):
        for symbol in sorted(symbols):
            uses[symbol].append(k)
    heap = sorted((len(symbols), k) for k, symbols in enumerate(missing))
    depth: dict[int, int] = {}
    tearing = Tearing([], [], [])

    def learn(symbol: int, chain: int) -> None:
        depth[symbol] = chain
        if chain < 0:
            tearing.tears.append(symbol)
        for k in uses[symbol]:
            missing[k].remove(symbol)
            heapq.heappush(heap, (len(missing[k]), k))

    nonlinear = set().union(*(terms.nonlinear for terms in equations))
    for symbol in sorted(uses):
        if not any(symbol in solvable[k] for k in uses[symbol]) or (symbol in nonlinear and symbol in guessed):
            learn(symbol, -1)
    while heap:
        count, k = heapq.heappop(heap)
        if count != len(missing[k]) or not count:
            continue
        if count == 1 and missing[k] <= solvable[k]:
            (symbol,) = missing[k]
            chain = _chain(graph, equations[k], symbol, depth)
            if chain <= _LONGEST_CHAIN:
                tearing.steps.append((k, symbol))
                learn(symbol, chain)
                continue
        elif count == 1:
            continue  # some other equation can give this unknown
        learn(max(missing[k], key=lambda s: (s not in solvable[k], s in guessed, len(uses[s]), -s)), -1)
    tearing.tears.extend(symbol for symbol in sorted(uses) if symbol not in depth)
    explicit = {k for k, _ in tearing.steps}
    tearing.residuals.extend(k for k in range(len(equations)) if k not in explicit)
    return tearing


def _chain(graph: Graph, terms: LinearTerms, solved: int, depth: dict[int, int]) -> int:
    """The number of factors, other than signs, between the tears and this unknown."""
    own = abs(graph.constants[terms.coefficients[solved]])
    lengths = [max(depth[symbol], 0) + 1 for symbol in terms.nonlinear]
    for symbol, node in terms.coefficients.items():
        if symbol != solved:
            ratio = abs(graph.constants.get(node, 0)) / own
            lengths.append(max(depth[symbol], 0) + (not 0.1 < ratio <= 1))
    return max(lengths, default=0)
