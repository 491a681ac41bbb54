"""Directional derivatives of a solved model's expressions, by the chain rule on CasADi's partial derivatives."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from acausal.compiler.differentiation import jacobian
from acausal.compiler.graph import PARAMETER, ZERO, Graph
from acausal.compiler.loops import Loop
from acausal.compiler.operators import PARTIAL

HUGE = 1e300


def inverse(graph: Graph, matrix: Sequence[int], like: Loop) -> list[int]:
    """The entries of a matrix's inverse, by rows. If it is singular, the loop `like` is blamed."""
    loop = Loop(like.size, like.unknowns, like.equations, linear=True, switched=like.switched)
    stage = max(PARAMETER, *(graph.stages[entry] for entry in matrix))
    return loop.place(graph, "invert", list(matrix), stage)


class Partials:
    """Derivatives by the leaves of expressions: symbols, held values and the solutions of iterated loops."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._by_leaves: dict[int, dict[int, int]] = {}
        self._by_parameter: dict[tuple[int, int], int] = {}
        self._inverses: dict[Loop, list[int]] = {}

    def loop_of(self, node: int) -> Loop | None:
        """The iterated loop that has this node in its solution."""
        graph = self.graph
        is_solution = graph.ops[node] == "element" and graph.ops[graph.args[node][0]] == "newton"
        return graph.data[graph.args[node][0]] if is_solution else None

    def _is_leaf(self, node: int) -> bool:
        return self.graph.ops[node] in ("symbol", "hold") or self.loop_of(node) is not None

    def by_leaves(self, nodes: Sequence[int]) -> list[dict[int, int]]:
        graph = self.graph
        if new := [node for node in dict.fromkeys(nodes) if node not in self._by_leaves]:
            inside = graph.reachable(new, lambda node: graph.stages[node] > PARAMETER and not self._is_leaf(node))
            leaves = [node for node in inside if graph.stages[node] > PARAMETER and self._is_leaf(node)]
            self._by_leaves.update({node: {} for node in new})
            for (row, column), entry in jacobian(graph, new, leaves).items():
                self._by_leaves[new[row]][leaves[column]] = self._guarded(entry)
        return [self._by_leaves[node] for node in nodes]

    def by_parameter(self, nodes: Sequence[int], parameter: int) -> list[int]:
        """One parameter at a time, so that those computed from it follow it."""
        new = [node for node in dict.fromkeys(nodes) if (node, parameter) not in self._by_parameter]
        entries = jacobian(self.graph, new, [parameter])
        for row, node in enumerate(new):
            self._by_parameter[node, parameter] = self._guarded(entries.get((row, 0), ZERO))
        return [self._by_parameter[node, parameter] for node in nodes]

    def inverse_jacobian(self, loop: Loop) -> list[int]:
        if loop not in self._inverses:
            rows = self.by_leaves(loop.solved_residuals(self.graph))
            matrix = [row.get(result, ZERO) for row in rows for result in loop.results]
            self._inverses[loop] = inverse(self.graph, matrix, loop)
        return self._inverses[loop]

    def _guarded(self, entry: int) -> int:
        """Zero at the instants where a finite expression has no derivative, as the length of a zero vector."""
        graph = self.graph
        for node in graph.reachable([entry], lambda n: graph.stages[n] > PARAMETER and not self._is_leaf(n)):
            op, varies = graph.ops[node], graph.stages[node] > PARAMETER
            if varies and (op in PARTIAL or (op == "div" and graph.stages[graph.args[node][1]] > PARAMETER)):
                finite = graph.apply("lt", graph.apply("abs", entry), graph.constant(HUGE))
                return graph.apply("where", finite, entry, ZERO)
        return entry


class Direction:
    """`seeds` holds the derivatives of leaves, and `step` that of `parameter`. All else stands still."""

    def __init__(
        self, partials: Partials, seeds: dict[int, int], parameter: int | None = None, step: int = ZERO
    ) -> None:
        self._partials = partials
        self._graph = partials.graph
        self.seeds = seeds
        self.parameter = parameter
        self.step = step

    def prepare(self, nodes: Sequence[int]) -> None:
        """Differentiate many expressions at once, which is much faster than one by one."""
        self._partials.by_leaves(nodes)
        if self.parameter is not None:
            self._partials.by_parameter(nodes, self.parameter)

    def of(self, nodes: Sequence[int]) -> list[int]:
        graph, rows = self._graph, self._partials.by_leaves(nodes)
        for leaf in sorted({leaf for row in rows for leaf in row}):
            if leaf not in self.seeds and (loop := self._partials.loop_of(leaf)):
                self._solve(loop)
        direct = [ZERO] * len(nodes) if self.parameter is None else self._partials.by_parameter(nodes, self.parameter)
        return [
            self._dot([entry, *row.values()], [self.step, *(self.seeds.get(leaf, ZERO) for leaf in row)])
            if graph.stages[node] >= PARAMETER
            else ZERO
            for node, row, entry in zip(nodes, rows, direct)
        ]

    def _solve(self, loop: Loop) -> None:
        """By the implicit function theorem."""
        self.seeds.update(dict.fromkeys(loop.results, ZERO))
        rests = self.of(loop.solved_residuals(self._graph))
        if any(rests):
            matrix = self._partials.inverse_jacobian(loop)
            for k, result in enumerate(loop.results):
                self.seeds[result] = self._graph.apply("neg", self._dot(matrix[k * loop.size :], rests))

    def _dot(self, left: Iterable[int], right: Iterable[int]) -> int:
        return self._graph.total(self._graph.apply("mul", a, b) for a, b in zip(left, right))
