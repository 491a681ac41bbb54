"""Pantelides' algorithm: differentiate constraints until the highest derivatives can be solved for."""

from __future__ import annotations

from collections.abc import Collection

from acausal.compiler.differentiation import time_derivative
from acausal.compiler.flat import Equation, equate
from acausal.compiler.graph import Graph
from acausal.compiler.matching import Matching

_HIGHEST_ORDER = 50


class SingularError(Exception):
    """The equations do not determine the unknowns. `diagnosis` finds out why."""


class Differentiated:
    """Each equation with the derivatives of it that are needed, and each variable's highest derivative."""

    def __init__(self, graph: Graph, equations: list[Equation], variables: Collection[int]) -> None:
        self.graph = graph
        self.chains = [[equation] for equation in equations]
        self.highest = {variable: variable for variable in variables}
        occurring = [self._occurrences(equation) for equation in equations]
        for occurrences in occurring:
            for symbol, variable in occurrences:
                # A derivative's symbol is made after that of what it is the derivative of.
                self.highest[variable] = max(self.highest[variable], symbol)
        self._last = occurring
        any_order = Matching(lambda k: list(dict.fromkeys(variable for _, variable in occurring[k])))
        if len(equations) != len(variables) or any_order.match(range(len(equations))):
            raise SingularError
        self.matching = Matching(self._adjacent)
        for k in self.matching.match(range(len(equations))):
            while (constraints := self.matching.augment(k)) is not None:
                self._differentiate(constraints)

    def _occurrences(self, equation: Equation) -> list[tuple[int, int]]:
        pairs = [(symbol, self.graph.base(symbol)) for symbol in self.graph.symbols(equation.residual)]
        return [pair for pair in pairs if pair[1] in self.highest]

    def _adjacent(self, k: int) -> list[int]:
        return [variable for symbol, variable in self._last[k] if self.highest[variable] == symbol]

    def _differentiate(self, indices: list[int]) -> None:
        graph = self.graph
        for k in indices:
            last = self.chains[k][-1]
            if last.order == _HIGHEST_ORDER:
                raise SingularError
            lhs, rhs = time_derivative(graph, last.lhs), time_derivative(graph, last.rhs)
            self.chains[k].append(equate(graph, lhs, rhs, last.origin, last.order + 1))
            self._last[k] = self._occurrences(self.chains[k][-1])
            if (variable := self.matching.column_of.get(k)) is not None:
                self.highest[variable] = graph.rate(self.highest[variable])

    def derivatives(self, variable: int) -> list[int]:
        """The variable and its derivatives, up to the highest."""
        symbols = [variable]
        while symbols[-1] != self.highest[variable]:
            symbols.append(self.graph.rates[symbols[-1]])
        return symbols

    def equations(self) -> list[Equation]:
        return [equation for chain in self.chains for equation in chain]
