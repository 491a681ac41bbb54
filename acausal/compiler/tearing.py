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
_WIDEST_SUM = 16  # an unknown that gathers more tears than this would fill the matrix
_LARGEST_SEARCH = 40  # in loops up to this size, every unknown is tried as the next tear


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
    gathered: dict[int, set[int]] = {}
    tearing = Tearing([], [], [])

    def learn(symbol: int, chain: int) -> None:
        depth[symbol] = chain
        if chain < 0:
            tearing.tears.append(symbol)
            gathered[symbol] = {symbol}
        for k in uses[symbol]:
            missing[k].remove(symbol)
            heapq.heappush(heap, (len(missing[k]), k))

    def reach(tear: int) -> int:
        """How many unknowns would follow from this one, up to a limit."""
        found = [tear]
        for symbol in found:
            for k in uses[symbol] if len(found) <= _LARGEST_SEARCH else ():
                if len(missing[k]) <= len(found) + 1 and len(left := missing[k].difference(found)) == 1:
                    found += left & solvable[k]
        return len(found)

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
            operands = (equations[k].coefficients.keys() | equations[k].nonlinear) - {symbol}
            gathered[symbol] = set().union(*(gathered[operand] for operand in operands))
            explicit = chain <= _LONGEST_CHAIN and len(gathered[symbol]) <= _WIDEST_SUM
            if explicit:
                tearing.steps.append((k, symbol))
            learn(symbol, chain if explicit else -1)
        elif count > 1:
            candidates = [s for s in uses if s not in depth] if len(uses) <= _LARGEST_SEARCH else missing[k]
            learn(max(candidates, key=lambda s: (s in nonlinear, reach(s), s in guessed, len(uses[s]), -s)), -1)
            heapq.heappush(heap, (len(missing[k]), k))
    tearing.tears.extend(symbol for symbol in sorted(uses) if symbol not in depth)
    used = {k for k, _ in tearing.steps}
    tearing.residuals.extend(k for k in range(len(equations)) if k not in used)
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
