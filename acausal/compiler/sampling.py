"""Evaluating expressions at a random point, to learn what holds for almost all values."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable

from acausal.compiler.differentiation import gradient
from acausal.compiler.graph import PARAMETER, Graph, evaluate_safely
from acausal.compiler.operators import CONDITIONS


class Sample:
    """A generic point. Samples differ in their variables by `seed`, and share their parameters.

    A choice blends its branches, so that the point stands for all the modes of a model at once.
    """

    def __init__(self, graph: Graph, seed: int = 0, zeros: Iterable[int] = ()) -> None:
        self._graph = graph
        self._seed = seed
        self._values: dict[int, float] = dict.fromkeys(zeros, 0.0)

    def _random(self, node: int) -> float:
        seed = 0 if self._graph.stages[node] <= PARAMETER else self._seed
        return 0.3 + 0.6 * random.Random(node * 16 + seed).random()

    def value(self, root: int) -> float:
        graph, values = self._graph, self._values
        if root in graph.constants:
            return graph.constants[root]
        if root not in values:
            for node in graph.reachable([root], lambda node: node not in values):
                if node not in values and graph.ops[node] != "table":
                    values[node] = self._evaluate(node)
        return values[root]

    def _evaluate(self, node: int) -> float:
        graph = self._graph
        op = graph.ops[node]
        if op == "const":
            return graph.constants[node]
        if op == "isnan":
            return float(graph.stages[node] == PARAMETER)  # a derived parameter follows its formula
        if op in ("symbol", "cell", "lookup", "floor", "external", "pick") or (op in CONDITIONS and op != "not"):
            return self._random(node)
        operands = [self._values[arg] for arg in graph.args[node]]
        if op == "not":
            return 1 - operands[0]
        if op == "where":
            return operands[0] * operands[1] + (1 - operands[0]) * operands[2]
        value = evaluate_safely(op, operands)
        return value if math.isfinite(value) else self._random(node)

    def gradient(self, root: int) -> dict[int, float]:
        partials = {symbol: self.value(node) for symbol, node in gradient(self._graph, root).items()}
        return {symbol: value for symbol, value in partials.items() if value}
