"""Jumps that raise no event: comparisons inside no_event, and the derivatives of abs, clip and tables.

A run simply steps over them, but sensitivities jump there as at any event. So each gets a watch.
"""

from __future__ import annotations

from collections import defaultdict

from acausal.compiler.graph import CONTINUOUS, ONE, ZERO, Graph
from acausal.compiler.loops import Loop
from acausal.compiler.printing import expression_text
from acausal.errors import listing
from acausal.studies.augmentation.additions import Additions
from acausal.studies.augmentation.tangents import inverse

_JUMPING = ("lt", "le", "sign", "floor", "cell")
_KINKED = ("abs", "minimum", "maximum")
_LEAST_JUMP = 1e-7
_BESIDE_KINK = 1.3e-7  # so that an operand which rests on its kink raises no events


class UnlocatedJumps:
    def __init__(self, additions: Additions, roots: list[int]) -> None:
        self._add, self._graph = additions, additions.graph
        graph = self._graph
        self._held = {(w.kind, w.operand, w.table): w.held for w in additions.ode.events.watches}
        self._loops: list[Loop] = []
        nodes = self._continuous(roots)
        self._kinks = [node for node in nodes if graph.ops[node] in _KINKED]
        users = defaultdict(list)
        for node in nodes:
            for arg in graph.args[node]:
                users[arg].append(node)
        # A node -> the same with every jump still to come.
        self._old = {
            node: self._watched(node)
            for node in nodes
            if graph.ops[node] in _JUMPING and (graph.ops[node] != "cell" or not _only_interpolates(graph, node, users))
        }
        for loop in self._loops:
            self._refuse_jumps_in(loop)

    def before(self, node: int) -> int:
        """The value before an event, although the event is found only just after the jump."""
        old, op = self._unjumped(node), self._graph.apply
        return self._add.before(node if old == node else op("where", op("isnan", old), node, old))

    def end_steps_at_kinks(self) -> None:
        """The sensitivities' rates jump at a kink, so a step that passed two of them unseen would be far off."""
        graph, op = self._graph, self._graph.apply
        for node in self._kinks:
            a, b = (*graph.args[node], ZERO)[:2]
            offset = op("mul", graph.constant(_BESIDE_KINK), op("add", ONE, op("abs", b)))
            for side in ("add", "sub"):  # whichever way it is crossed, a step then begins just beyond it
                self._add.watch(
                    f"(the kink of {expression_text(graph, node)})", "positive", op(side, op("sub", a, b), offset)
                )

    def _unjumped(self, root: int) -> int:
        graph, old = self._graph, self._old

        def enter(node: int) -> bool:
            return graph.stages[node] == CONTINUOUS and graph.ops[node] != "newton" and node not in old

        for node in filter(enter, graph.reachable([root], enter) if old else ()):
            op, args = graph.ops[node], tuple(old.get(arg, arg) for arg in graph.args[node])
            if args == graph.args[node] or op == "element":
                continue
            if op == "invert":
                old.update(zip(graph.data[node].results, inverse(graph, args, graph.data[node])))
            else:
                old[node] = graph.apply(op, *args)
        return old.get(root, root)

    def _continuous(self, roots: list[int]) -> list[int]:
        graph, found = self._graph, set[int]()
        while roots:
            inside = graph.reachable(
                roots, lambda n: graph.stages[n] == CONTINUOUS and graph.ops[n] != "newton" and n not in found
            )
            loops = [graph.data[n] for n in inside if graph.ops[n] == "newton" and n not in found]
            found.update(node for node in inside if graph.stages[node] == CONTINUOUS)
            self._loops += loops
            roots = [residual for loop in loops for residual in loop.solved_residuals(graph)]
        return sorted(found)

    def _watched(self, node: int) -> int:
        graph, op = self._graph, self._graph.apply
        kind, first, last = graph.ops[node], graph.args[node][0], graph.args[node][-1]

        def held(kind: str, operand: int, table: int = ZERO) -> int:
            if (kind, operand, table) not in self._held:
                name = f"({expression_text(graph, node)})"
                self._held[kind, operand, table] = self._add.watch(name, kind, operand, table)
            return self._held[kind, operand, table]

        if kind == "lt":
            return held("positive", op("sub", last, first))
        if kind == "le":
            return op("not", held("positive", op("sub", first, last)))
        if kind == "sign":
            return op("sub", held("positive", first), held("positive", op("neg", first)))
        return held(kind, first, last if kind == "cell" else ZERO)

    def _refuse_jumps_in(self, loop: Loop) -> None:
        """An iterated loop's solution is not known on the far side of a jump."""
        add, graph = self._add, self._graph
        jumps = [
            add.apart(self.before(residual), add.before(residual), 0, graph.constant(_LEAST_JUMP))
            for residual in loop.solved_residuals(graph)
            if self._unjumped(residual) != residual
        ]
        names = listing(graph.names[symbol] for symbol in loop.unknowns)
        reason = f"the equations for {names} jump without an event. Take their comparisons out of no_event."
        add.refuse(add.any_of(jumps), reason, loop.equations[0].origin)


def _only_interpolates(graph: Graph, cell: int, users: dict[int, list[int]]) -> bool:
    """Whether a table is read as y0 + slope * (x - x0) alone, which is continuous."""
    lookups, x = set(users[cell]), graph.args[cell][0]
    uses = {user for lookup in lookups for user in users[lookup]}
    offsets = {n for n in uses if graph.ops[n] == "sub" and graph.args[n][0] == x}
    rises = {n for n in uses if graph.ops[n] == "mul" and graph.args[n][1] in offsets}
    sums = {n for n in uses if graph.ops[n] == "add" and graph.args[n][1] in rises}
    return bool(sums) and uses == offsets | rises | sums
