"""Variants of a model, in which signals are cut or added to. Connected signals share one node, hence the need."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from acausal.analysis.point import Point
from acausal.compiler.flat import Equation, FlatModel, Origin, Symbol, equate
from acausal.compiler.graph import CONTINUOUS, DISCRETE, TIME, ZERO, Graph
from acausal.errors import InputError, ModelError, listing


class Variant:
    """The model at a point, with new inputs: one added to each signal in `added`, and one in place of each in `cut`.

    `parameters` get an input too, where the compiler differentiates them, to show what needs their derivative.
    """

    def __init__(self, point: Point, added: Sequence[str], cut: Sequence[str], parameters: Sequence[str]) -> None:
        self._original = original = point._executable
        self.inputs: dict[str, int] = {}
        self.sent: dict[str, int] = {}  # the signal before the place where it is cut or added to
        self.received: dict[str, int] = {}  # and after it
        self._stands_for: dict[int, int] = {}  # a new variable -> the one that has its value in the original
        self.executable, self.point = original, point
        graph, equations = original.graph, original.ode.equations
        # An angle of 2 pi f time is left alone, lest it answer to the derivative of f.
        differentiated = {equation.origin for equation in equations if equation.order}
        constraints = [e for e in equations if e.origin in differentiated and TIME not in graph.symbols(e.residual)]
        self._untouched = {equation.origin for equation in equations} - {e.origin for e in constraints if not e.order}
        inside = set(graph.reachable(equation.residual for equation in constraints if not equation.order))
        parameters = [name for name in parameters if original.flat.symbols[name].node in inside]
        if not (added or cut or parameters):
            return

        def edit(flat: FlatModel) -> None:
            for name in parameters:
                self._vary(flat, flat.symbols[name])
            for name in [*added, *cut]:
                self._split(flat, flat.symbols[name], name in cut, point[name])

        try:
            self.executable = original.fresh(edit)
        except ModelError as error:
            raise ModelError(f"The model cannot be solved with an input at {listing(self.inputs)}. {error}") from None
        self.point = self._carried(point)

    def is_held(self, name: str) -> bool:
        """Whether the signal changes only at events."""
        graph = self._original.graph
        node = self._original.node(name)
        return graph.stages[node] == DISCRETE and any(graph.ops[n] == "hold" for n in graph.varying([node]))

    def _new_input(self, flat: FlatModel, at: Symbol, value: float, held: bool = False) -> int:
        """A held one is a parameter, so that what it feeds stays discrete."""
        graph, name = flat.graph, f"input at {at.name}"
        symbol = Symbol(name, "input", at.unit, "", at.owner, at.source, settings={"default": graph.constant(value)})
        if held:
            symbol.kind, symbol.node = "parameter", graph.settable(name, graph.constant(value))
        else:
            symbol.node = graph.symbol(name, CONTINUOUS)
            flat.inputs.append(symbol)
            self._stands_for[symbol.node] = at.node if value else ZERO
        flat.symbols[name] = symbol
        self.inputs[at.name] = symbol.node
        return symbol.node

    def _vary(self, flat: FlatModel, parameter: Symbol) -> None:
        varied = flat.graph.apply("add", parameter.node, self._new_input(flat, parameter, 0))
        for k, equation in enumerate(flat.equations):
            if equation.origin not in self._untouched:
                flat.equations[k] = _rewritten(flat.graph, equation, {parameter.node: varied})

    def _split(self, flat: FlatModel, signal: Symbol, cut: bool, value: float) -> None:
        graph, node = flat.graph, signal.node
        twin = graph.symbol(signal.name, CONTINUOUS)
        flat.unknowns[twin] = Symbol(signal.name, "input", signal.unit, "", signal.owner, signal.source, node=twin)
        self._stands_for[twin] = node
        if (k := _feeding_equation(flat, signal)) is not None:
            flat.equations[k] = _rewritten(graph, flat.equations[k], {node: twin})
            sent, received = twin, node
        else:
            self._redirect_readers(flat, signal, twin)
            sent, received = node, twin
        extra = self._new_input(flat, signal, value if cut else 0, self.is_held(signal.name))
        origin = Origin(signal.owner, signal.source, "signal")
        flat.equations.append(equate(graph, received, extra if cut else graph.apply("add", sent, extra), origin))
        self.sent[signal.name], self.received[signal.name] = sent, received

    def _redirect_readers(self, flat: FlatModel, signal: Symbol, twin: int) -> None:
        """Let what lies outside the signal's part read `twin` in its place."""
        graph, events = flat.graph, flat.events
        changes = {signal.node: twin}
        if signal.node in graph.rates:
            changes[graph.rates[signal.node]] = graph.rate(twin)
        for node, memory in list(events.memories.items()):
            if (changed := graph.substitute(node, changes)) != node:
                changes[memory] = flat.memory(changed)
                self._stands_for[changed] = self._stands_for.get(node, node)

        def redirected(equation: Equation) -> Equation:
            return equation if _is_within(equation.origin.owner, signal.owner) else _rewritten(graph, equation, changes)

        before = flat.equations, flat.definitions, events.delays
        flat.equations = list(map(redirected, flat.equations))
        flat.definitions = {symbol: redirected(equation) for symbol, equation in flat.definitions.items()}
        events.delays = [
            d if _is_within(d.origin.owner, signal.owner) else d._replace(signal=graph.substitute(d.signal, changes))
            for d in events.delays
        ]
        if signal.kind in ("input", "potential", "flow") or before == (flat.equations, flat.definitions, events.delays):
            raise InputError(
                f"{signal.name} is not a signal that can be cut or added to. Name a connected input or output of a "
                "block, or a variable that stands alone on the left of its equation."
            )

    def _carried(self, point: Point) -> Point:
        """The same point in the variant. Both have the same numbers for the nodes of the flat model."""
        old, new = self._original, self.executable
        ode, graph, slots = new.ode, new.graph, new.image.assembler.slots

        def counterpart(symbol: int) -> int:
            node = self._stands_for.get(graph.base(symbol), graph.base(symbol))
            for _ in range(graph.order(symbol) if node != ZERO else 0):
                node = old.graph.rate(node)
            return old.ode.value(node)

        events, inputs = ode.events, [symbol.node for symbol in new.flat.inputs]
        changing = {state for group in ode.state_sets for state in group.states}
        plain = [TIME, events.started, *(state for state in ode.states if state not in changing), *inputs]
        plain += [*map(graph.rate, inputs), *(d.output for d in events.delays), *(w.held for w in events.watches)]
        with old.image.lock:
            sources = {symbol: counterpart(symbol) for symbol in plain}
            sources |= {ode.solver.values[symbol]: counterpart(symbol) for symbol in new.flat.definitions}
            sources |= {memory: counterpart(node) for node, memory in events.memories.items()}
            for loop in ode.solver.loops:
                sources |= {iterate: counterpart(symbol) for iterate, symbol in zip(loop.iterates, loop.unknowns)}
        candidates = [
            [[side.graph.names[c] for c in group.group.candidates] for group in side.ode.state_sets]
            for side in (old, new)
        ]
        if ode.state_sets and candidates[0] != candidates[1]:
            raise ModelError(f"An input at {listing(self.inputs)} changes which variables can be states. Filter it.")
        for ours, theirs in zip(ode.state_sets, old.ode.state_sets):
            sources |= zip([*ours.states, *ours.choice], [*theirs.states, *theirs.choice])
        row = np.zeros(new.image.row_size)
        row[[slots[node] for node in sources]] = old.evaluate(list(sources.values()), point._row, point._settings)[:, 0]
        setters = [old.graph.setter(s.node) for s in old.flat.parameters]
        places = {old.image.assembler.slots.get(setter, -1): slots[setter] for setter in setters if setter in slots}
        settings = {places[slot]: value for slot, value in point._settings.items() if slot in places}
        return Point(new, row, settings, point._after_event)


def _feeding_equation(flat: FlatModel, signal: Symbol) -> int | None:
    """The equation that gives a signal its value: outside the part for an input, and otherwise inside.

    A block's output has none, since the block itself may read it, as anti-windup does.
    """
    is_input = signal.kind == "input"
    if not is_input and (signal.node in flat.graph.rates or (signal.kind == "output" and signal.owner)):
        return None
    for side in ("lhs", "rhs") if signal.kind in ("input", "output") else ("lhs",):
        for k, equation in enumerate(flat.equations):
            if getattr(equation, side) != signal.node or (side == "rhs" and equation.origin.kind != "equation"):
                continue
            is_inside = _is_within(equation.origin.owner, signal.owner)
            if is_inside != is_input and (is_input or equation.origin.kind == "equation"):
                return k
    return None


def _is_within(path: str, part: str) -> bool:
    return not part or path == part or path.startswith(part + ".")


def _rewritten(graph: Graph, equation: Equation, changes: dict[int, int]) -> Equation:
    """As `graph.substitute` on both sides, but for parameters too."""
    done = dict(changes)
    for node in graph.reachable([equation.lhs, equation.rhs], lambda node: node not in changes):
        if node not in done and not done.keys().isdisjoint(graph.args[node]):
            done[node] = graph.apply(graph.ops[node], *(done.get(arg, arg) for arg in graph.args[node]))
    lhs, rhs = (done.get(side, side) for side in (equation.lhs, equation.rhs))
    return equate(graph, lhs, rhs, equation.origin)
