"""What limits the meaning of a linear model: limiters, stuck parts, kinks, and motion at its point."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from acausal.analysis.balance import Balance, advancing_coordinates
from acausal.analysis.dynamics import Dynamics
from acausal.analysis.point import Point
from acausal.analysis.steady_state import SteadyPoint
from acausal.compiler.flat import Origin
from acausal.compiler.graph import CONTINUOUS, DISCRETE, ONE, PARAMETER, TIME, ZERO
from acausal.compiler.printing import expression_text
from acausal.errors import listing
from acausal.runtime.binding import Instance

_UNSTEADY = 1e-6  # the share of a rate's terms that does not cancel
_FAR, _NEAR = 1e-6, 1e-8  # relative distances at which slopes on both sides are compared


class LinearizationWarning(UserWarning):
    """The linear model is right at its point, but says less about the system than it may seem to."""


class _Choice(NamedTuple):
    """A node of the flat model that has branches, and an expression that tells which is taken."""

    node: int
    branch: int
    origin: Origin


def reservations(point: Point, dynamics: Dynamics, carried: Point) -> list[str]:
    """`dynamics` belongs to the model as it is linearised, with its loops opened, and `carried` is the point there."""
    with carried._executable.image.lock:
        survey = _Survey(dynamics, carried)
        return [
            *_unsteady(point),
            *survey.limiters(),
            *survey.stuck(),
            *survey.kinks(),
            *survey.events(),
            *survey.steps(),
        ]


def _instance(point: Point) -> Instance:
    instance = point._executable.instance(point._settings)
    instance.call("apply_parameters")
    instance.row[:] = point._row
    return instance


def _unsteady(point: Point) -> Iterator[str]:
    if isinstance(point, SteadyPoint):
        return
    dynamics = Dynamics(point._executable)
    balance = Balance(dynamics, _instance(point), advancing_coordinates(dynamics))
    if names := balance.changing(balance.trial(point._row, np.empty(0), settle=False), _UNSTEADY):
        yield f"The point is not steady: {listing(names, most=5)} would change. The model holds for an instant only."


class _Survey:
    def __init__(self, dynamics: Dynamics, point: Point) -> None:
        self._dynamics, self._point = dynamics, point
        self._ode, self._graph, self._flat = point._executable.ode, point._executable.graph, point._executable.flat
        graph, self._used = self._graph, dynamics.used
        self._watches = {watch.held: watch for watch in self._flat.events.watches}
        # By convention, a part with friction has these two, and its mode is 0 while it is stuck.
        modes = [self._flat.symbols[name] for name in self._flat.discretes if name.rpartition(".")[2] == "mode"]
        self._frictions = {
            s.owner: s.name for s in modes if s.name.removesuffix("mode") + "effort" in self._flat.symbols
        }
        self._choices = list(self._find_choices())
        self._quotients: dict[int, list[int]] = defaultdict(list)  # by their divisors
        for node, op in enumerate(graph.ops):
            if op == "div":
                self._quotients[graph.args[node][1]].append(node)
        self._products = {frozenset(args) for op, args in zip(graph.ops, graph.args) if op == "mul"}
        self._below_a_minimum = {graph.args[c.node][0] for c in self._choices if graph.ops[c.node] == "minimum"}

    def _find_choices(self) -> Iterator[_Choice]:
        graph, seen = self._graph, set()
        in_loops = {equation.origin for loop in self._ode.solver.loops for equation in loop.equations}
        remembered = self._flat.events.remembered()
        for equation in [*self._flat.equations, *self._flat.definitions.values()]:
            before = [remembered[symbol] for symbol in graph.symbols(equation.residual) if symbol in remembered]
            for node in graph.varying([equation.residual, *before]):
                op, args = graph.ops[node], graph.args[node]
                if op not in ("abs", "minimum", "maximum", "where", "cell") or node in seen:
                    continue
                seen.add(node)
                if op in ("where", "cell"):
                    branch = args[0] if op == "where" else node
                else:
                    branch = graph.apply("lt", args[0], ZERO if op == "abs" else args[1])
                if self._ode.value(node) in self._used or equation.origin in in_loops:
                    yield _Choice(node, self._ode.value(branch), equation.origin)

    def _values(self, nodes: list[int], rows: np.ndarray) -> np.ndarray:
        return self._point._executable.evaluate(nodes, rows, self._point._settings)

    def _place(self, choice: _Choice) -> str:
        owner, source = choice.origin.owner, choice.origin.source
        return f"{owner} [{source.place}]" if owner else f"{expression_text(self._graph, choice.node)} [{source}]"

    def _responds(self, node: int) -> bool:
        """Whether it depends on more than time and parameters."""
        graph = self._graph
        sources = [n for n in graph.varying([self._ode.value(node)]) if graph.ops[n] in ("hold", "symbol")]
        return any(graph.ops[n] == "hold" or (graph.stages[n] == CONTINUOUS and n != TIME) for n in sources)

    def _limit(self, node: int) -> tuple[int, int] | None:
        """If the node is a limiter, two expressions of which the first exceeds the second while it limits."""
        graph = self._graph
        op, args = graph.ops[node], graph.args[node]
        if op in ("minimum", "maximum"):
            signal, limit = args if self._responds(args[0]) else args[::-1]
            is_clip = graph.ops[signal] == "maximum" if op == "minimum" else node in self._below_a_minimum
            if not self._responds(signal) or (self._responds(limit) and not is_clip):
                return None
            if 0 < abs(graph.constants.get(limit, 0)) < 1e-6:  # it only guards a root or a division
                return None
            # A vector is limited by the factor minimum(1, limit / length) or limit / maximum(length, limit).
            # Any other such factor guards a division or weakens a field, and limits nothing.
            if op == "maximum" and (quotients := self._quotients.get(node)):
                is_factor = any(limit in graph.reachable(graph.args[n][:1]) for n in quotients)
                return (signal, limit) if is_factor and self._is_a_length(signal, [limit, *quotients]) else None
            is_quotient = op == "minimum" and limit == ONE and graph.ops[signal] == "div" and not is_clip
            if is_quotient and self._responds(length := graph.args[signal][1]):
                return (limit, signal) if self._is_a_length(length, [node]) else None
            return (signal, limit) if op == "minimum" else (limit, signal)
        if op == "where":
            test = graph.args[args[0]][0] if graph.ops[args[0]] == "not" else args[0]
            test = self._watches[test].operand if test in self._watches else test
            sides = graph.args[test] if graph.ops[test] in ("sub", "lt") else ()
            # A limited integrator's rate is zero under a condition on its own value.
            stops = any(self._ode.rates[k] == self._ode.value(node) for k in self._dynamics.stops[0])
            for taken, branch in enumerate(args[:0:-1]):
                is_limit = branch in sides and not self._responds(branch) and any(map(self._responds, sides))
                if is_limit or (stops and branch == ZERO):
                    return (args[0], ZERO) if taken else (ONE, args[0])
        return None

    def _is_a_length(self, node: int, factors: list[int]) -> bool:
        """Whether it is a root, or the size of a scalar that one of the factors scales."""
        graph = self._graph
        if graph.ops[node] == "abs":
            return any(frozenset((graph.args[node][0], factor)) in self._products for factor in factors)
        guards = graph.reachable([self._ode.value(node)], lambda n: graph.ops[n] in ("maximum", "add"))
        return any(graph.ops[n] == "sqrt" for n in guards)

    def limiters(self) -> Iterator[str]:
        choices = [choice for choice in self._choices if choice.origin.owner not in self._frictions]
        limits = {choice: sides for choice in choices if (sides := self._limit(choice.node))}
        values = self._values([self._ode.value(side) for sides in limits.values() for side in sides], self._point._row)
        active = [self._place(choice) for choice, (high, low) in zip(limits, values.reshape(-1, 2)) if high > low]
        if active:
            yield f"A limiter is saturated in {listing(active)}, so small signals do not pass it."

    def stuck(self) -> Iterator[str]:
        if parts := [part or "the model" for part, mode in self._frictions.items() if self._point[mode] == 0]:
            yield f"Friction is stuck in {listing(parts)}, so small forces move nothing there."

    def kinks(self) -> Iterator[str]:
        """At a kink, the slopes on both sides differ by as much however close they are taken."""
        dynamics, executable, row = self._dynamics, self._point._executable, self._point._row
        stuck = {part for part, mode in self._frictions.items() if self._point[mode] == 0}
        choices = [choice for choice in self._choices if choice.origin.owner not in stuck]
        watches = [
            w for w in self._ode.events.watches if w.kind == "positive" and w.origin.owner not in self._frictions
        ]
        if not choices:
            return
        slots = executable.image.assembler.slots
        operands, held = executable.image.query([w.operand for w in watches]), [slots[w.held] for w in watches]
        inputs = [slots[symbol.node] for symbol in self._flat.inputs]
        instance = _instance(self._point)
        direction = np.random.default_rng(0).uniform(0.3, 1, len(row)) * np.clip(np.abs(row), 1, 1e2)
        here = instance.evaluate(operands, row)[:, 0]

        def beside(distance: float) -> np.ndarray:
            moved = row.copy()
            moved[inputs] += distance * direction[inputs]
            moved = dynamics.moved(instance, moved, distance * direction[dynamics.slots])
            there = instance.evaluate(operands, moved)[:, 0]
            moved[held] = np.where(there != here, there > 0, moved[held])
            return moved

        rows = np.array([beside(distance) for distance in (_NEAR, -_NEAR, _FAR, -_FAR)])
        branches = self._values([choice.branch for choice in choices], rows[:2])
        if places := [self._place(choice) for choice, (left, right) in zip(choices, branches) if left != right]:
            sides = [np.column_stack(dynamics.motion(instance, side)) for side in rows]
            near, far = np.abs(sides[0] - sides[1]), np.abs(sides[2] - sides[3])
            if ((near > 0.5 * far) & (near > 1e-7 * np.abs(sides[0]).max(axis=1, keepdims=True))).any():
                yield f"The point lies on a kink in {listing(places)}: the slopes on its two sides differ."

    def steps(self) -> Iterator[str]:
        """Modulators and quantisers pass a signal on only by when, or how often, they switch."""
        graph, dynamics, origins = self._graph, self._dynamics, []
        signals = {dynamics.holds.get(symbol, symbol) for symbol in dynamics.symbols}
        signals |= {symbol.node for symbol in self._flat.inputs}
        stepped = {s for e in self._flat.equations if graph.stages[e.rhs] == DISCRETE for s in graph.symbols(e.rhs)}
        for watch in self._ode.events.watches:
            if watch.held in stepped and watch.held in self._used:
                read = set(graph.varying([watch.operand]))
                if (TIME in read or watch.kind == "floor") and not signals.isdisjoint(read):
                    origins.append(watch.origin)
        if places := [origin.owner or str(origin.source) for origin in origins]:
            yield f"Small signals do not pass the switching in {listing(places)}. Use an averaged form of it."

    def events(self) -> Iterator[str]:
        """What is set at other events than ticks, or restarted at ticks, has no place in a linear model."""
        graph, dynamics = self._graph, self._dynamics

        def follows_the_motion(node: int) -> bool:
            while graph.ops[node] == "where":
                if follows_the_motion(graph.args[node][1]):
                    return True
                node = graph.args[node][2]
            return graph.stages[node] > PARAMETER and self._responds(node)

        latched = [s for s in dynamics.latched if dynamics.holds[s] in self._used]
        if names := [graph.names[s] for s in latched if follows_the_motion(dynamics.update(s))]:
            yield f"{listing(names)} is set at events that are not the ticks of sample(), and is taken as constant."
        ticks = {sampler.tick for sampler in self._ode.events.samplers}
        restarts = [r for r in self._ode.events.restarts if not ticks.isdisjoint(graph.varying([r.trigger]))]
        if names := [graph.names[restart.target] for restart in restarts]:
            yield f"{listing(names)} is restarted at every tick, which the linear model leaves out."
