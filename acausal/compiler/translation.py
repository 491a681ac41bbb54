"""From the language's expressions to graph nodes. Comparisons become watches on the way."""

from __future__ import annotations

from typing import Any

import numpy as np

from acausal.compiler.differentiation import time_derivative
from acausal.compiler.flat import Delay, FlatModel, Origin, Sampler, Watch
from acausal.compiler.graph import CONTINUOUS, DISCRETE, PARAMETER, TIME, ZERO, External
from acausal.compiler.operators import PARTIAL
from acausal.compiler.printing import expression_text
from acausal.errors import ModelError
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, fold


class Translator:
    def __init__(self, flat: FlatModel) -> None:
        self._flat = flat
        self._graph = flat.graph
        self.nodes: dict[Expr, int] = {}
        self._held: dict[tuple[str, int, int], int] = {}
        self._literals: dict[int, int] = {}  # a watch's symbol -> the same test without an event
        self._ticks: dict[tuple[int, int], int] = {}
        self._origin: Origin

    def translate(self, expression: Expr, origin: Origin) -> int:
        self._origin = origin
        return fold(expression, self._node, self.nodes)

    def without_events(self, node: int) -> int:
        return self._graph.substitute(node, self._literals)

    def trigger(self, condition: Expr, origin: Origin) -> int:
        """True at the moment when the condition turns true."""
        node = self.condition(condition, origin)
        if node in self._ticks.values():
            return node
        trigger = self._flat.rising(node)
        self._flat.events.conditions[trigger] = node
        return trigger

    def condition(self, condition: Expr, origin: Origin) -> int:
        graph, node = self._graph, self.translate(condition, origin)
        if graph.stages[node] == CONTINUOUS:
            raise ModelError(
                f"The condition {expression_text(graph, node)} cannot be located in time. Compare with "
                f"<, <=, > or >=, outside no_event.\n  {origin}"
            )
        return node

    def _node(self, expression: Expr, args: list[int]) -> int:
        graph, op = self._graph, expression.op
        if op == "const":
            return graph.constant(expression.data)
        if isinstance(expression, Declaration):
            raise ModelError(
                f"The {expression.kind} declared at {expression.source} does not belong to this model. "
                f"Is it an attribute of a part that was added, and is it reached through self?\n  {self._origin}"
            )
        if op == "time":
            return TIME
        if op == "der":
            return time_derivative(graph, args[0])
        if op == "pre":
            return args[0] if graph.stages[args[0]] <= PARAMETER else self._flat.memory(args[0])
        if op == "no_event":
            return self.without_events(args[0])
        if op == "where":
            return self._choice(*args)
        if op == "lt":
            return self._less(*args)
        if op == "le":
            return graph.apply("not", self._less(args[1], args[0]))
        if op == "floor":
            return self._watch("floor", args[0], graph.apply("floor", args[0]), args[0])
        if op == "sample":
            return self._tick(*args)
        if op == "delay":
            return self._delayed(*args)
        if op == "external":
            return self._external(args, *expression.data)
        if op == "interpolate":
            return self._interpolated(args[0], *expression.data)
        return graph.apply(op, *args)

    def _choice(self, condition: int, *branches: int) -> int:
        """A step must pass an event to find it, and the held branch may have no value there.

        A root is then continued by zero, which is its limit. For anything else the other branch is taken.
        """
        graph, literal = self._graph, self.without_events(condition)
        continued: dict[int, int] = {}
        guarded = condition
        for node in graph.varying(branches) if literal != condition else ():
            op, args = graph.ops[node], tuple(continued.get(arg, arg) for arg in graph.args[node])
            value = node if args == graph.args[node] else graph.apply(op, *args)
            if op in PARTIAL and graph.stages[node] == CONTINUOUS:
                undefined = graph.apply("isnan", value)
                if op in ("sqrt", "pow"):
                    overrun = graph.apply("not", graph.apply("eq", literal, condition))
                    value = graph.apply("where", graph.apply("and", undefined, overrun), ZERO, value)
                else:
                    guarded = graph.apply("where", undefined, literal, guarded)
            continued[node] = value
        return graph.apply("where", guarded, *(continued.get(branch, branch) for branch in branches))

    def _less(self, a: int, b: int) -> int:
        graph = self._graph
        # abs(x) < c can be true for too short a time to be seen, whereas each side of it stays true.
        if graph.ops[a] == "abs":
            x = graph.args[a][0]
            return graph.apply("and", self._less(x, b), self._less(graph.apply("neg", x), b))
        if graph.ops[b] == "abs":
            x = graph.args[b][0]
            return graph.apply("or", self._less(a, x), self._less(a, graph.apply("neg", x)))
        steadier = a if graph.stages[a] <= graph.stages[b] else b
        return self._watch("positive", graph.apply("sub", b, a), graph.apply("lt", a, b), steadier)

    def _watch(self, kind: str, operand: int, literal: int, scale: int, table: int = ZERO) -> int:
        graph = self._graph
        if graph.stages[operand] < CONTINUOUS:
            return literal
        if (kind, operand, table) not in self._held:
            held = self._held[kind, operand, table] = graph.symbol(f"({expression_text(graph, literal)})", DISCRETE)
            self._literals[held] = self.without_events(literal)
            self._flat.events.watches.append(Watch(kind, held, operand, scale, table, self._origin))
        return self._held[kind, operand, table]

    def _need_parameters(self, what: str, *nodes: int) -> None:
        if any(self._graph.stages[node] > PARAMETER for node in nodes):
            raise ModelError(f"{what} may depend on parameters only.\n  {self._origin}")

    def _tick(self, period: int, offset: int) -> int:
        self._need_parameters("The period and offset of sample", period, offset)
        if (period, offset) not in self._ticks:
            name = f"sample({expression_text(self._graph, period)})"
            tick = self._ticks[period, offset] = self._graph.symbol(name, DISCRETE)
            self._flat.events.samplers.append(Sampler(tick, period, offset, self._origin))
        return self._ticks[period, offset]

    def _delayed(self, signal: int, duration: int, start: int) -> int:
        self._need_parameters("The duration of a delay", duration)
        output = self._graph.symbol(f"delay({expression_text(self._graph, signal)})", CONTINUOUS)
        self._flat.events.delays.append(Delay(output, signal, duration, start, self._origin))
        return output

    def _external(
        self, args: list[int], begin: Any, method: str, needs: list[tuple[int, ...]], index: int, recorded: bool
    ) -> int:
        """Outputs that need the same inputs are computed together."""
        outputs = tuple(k for k, inputs in enumerate(needs) if inputs == needs[index])
        function = External(begin, method, self._origin.owner, len(args), needs[index], outputs)
        node = self._graph.external(function, [TIME, *(args[k] for k in needs[index])])[outputs.index(index)]
        if recorded:
            self._flat.events.recorded.append(node)
        return node

    def _interpolated(self, x: int, table: np.ndarray, extrapolate: bool) -> int:
        graph, (xs, ys) = self._graph, table
        widths = np.diff(xs)
        slopes = np.divide(np.diff(ys), widths, out=np.zeros_like(widths), where=widths > 0)
        ends = (slopes[0], slopes[-1]) if extrapolate and len(slopes) else (0, 0)
        knots = graph.table(xs)
        cell = graph.apply("cell", x, knots)  # the number of knots at or below x
        over_time = all(symbol == TIME or graph.stages[symbol] == DISCRETE for symbol in graph.symbols(x))
        if over_time or not widths.all():
            cell = self._watch("cell", x, cell, x, knots)
        x0, y0, slope = (
            graph.apply("lookup", cell, graph.table(column))
            for column in ([xs[0], *xs], [ys[0], *ys], [ends[0], *slopes, ends[1]])
        )
        return graph.apply("add", y0, graph.apply("mul", slope, graph.apply("sub", x, x0)))
