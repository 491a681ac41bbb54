"""Deciding each variable's role: a continuous unknown, a discrete one, or an input of the model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from acausal.compiler.flat import Assignment, Equation, FlatModel, Origin, Symbol, equate
from acausal.compiler.graph import CONTINUOUS, DISCRETE
from acausal.compiler.matching import Matching
from acausal.errors import ModelError


def assign_roles(flat: FlatModel, assignments: list[Assignment], fed: set[Symbol]) -> None:
    graph = flat.graph
    by_node = {symbol.node: symbol for symbol in flat.symbols.values() if symbol.kind != "parameter"}
    set_at_events = {item.target: item.origin for item in assignments}
    called = {output: item.origin for item in flat.events.calls for output in item.outputs}
    for node in called.keys() & set_at_events.keys():
        raise ModelError(f"{graph.names[node]} is set both by a call and by when.\n  {called[node]}")
    set_at_events |= called
    flat.discretes = {s.name: s.node for s in by_node.values() if s.kind == "discrete"}
    _extract_definitions(flat, {n: by_node[n] for n in flat.discretes.values() if n not in set_at_events})

    continuous = {node: s for node, s in by_node.items() if s.kind != "discrete"}
    open_inputs = {n: s for n, s in continuous.items() if s.kind == "input" and s not in fed}
    for node in _plainly_fed(flat, open_inputs, by_node):
        del open_inputs[node]
    doubtful = [n for n in set_at_events if n in continuous and n not in graph.rates]
    settled = _determined_by_equations(
        flat, continuous.keys() - open_inputs.keys() - set(doubtful), [*_set_outside(flat, open_inputs), *doubtful]
    )
    flat.inputs = [s for n, s in open_inputs.items() if n not in settled and n not in set_at_events]
    free = {symbol.node for symbol in flat.inputs}
    flat.unknowns = {node: symbol for node, symbol in continuous.items() if node not in free}

    holders = {node: node for node in flat.discretes.values()}
    for node in doubtful:
        if node not in settled:
            holders[node] = flat.discretes[graph.names[node]] = graph.symbol(graph.names[node], DISCRETE)
            flat.equations.append(equate(graph, node, holders[node], set_at_events[node]))
    for node in called.keys() - holders.keys():
        raise ModelError(f"{graph.names[node]} is set by a call, but also has an equation.\n  {called[node]}")
    flat.events.calls = [
        item._replace(outputs=tuple(holders[output] for output in item.outputs)) for item in flat.events.calls
    ]
    _define_by_assignments(flat, assignments, holders)
    for holder in flat.definitions:
        flat.memory(holder)
    _drop_unused_watches(flat)
    _check_memories(flat, holders)
    _introduce_derivatives(flat)


def _extract_definitions(flat: FlatModel, undefined: dict[int, Symbol]) -> None:
    """Take the equations that define discrete variables, the plainest forms first."""
    graph = flat.graph
    for highest_stage, swapped in ((DISCRETE, False), (DISCRETE, True), (CONTINUOUS, False), (CONTINUOUS, True)):
        if not undefined:
            return
        kept = []
        for equation in flat.equations:
            target, value = (equation.rhs, equation.lhs) if swapped else (equation.lhs, equation.rhs)
            if target in undefined and graph.stages[value] <= highest_stage:
                flat.definitions[target] = equate(graph, target, value, equation.origin)
                del undefined[target]
            else:
                kept.append(equation)
        flat.equations = kept
    for symbol in undefined.values():
        raise ModelError(
            f"Nothing sets the discrete variable {symbol.name}. Assign it in a when, or give it an "
            f"equation with it alone on one side.\n  {symbol.source}"
        )


def _plainly_fed(flat: FlatModel, inputs: dict[int, Symbol], symbols: dict[int, Symbol]) -> set[int]:
    """The inputs that an equation outside their part gives a value: they stand alone on the left, or alone on the
    right against a variable of another part. Were they left to the count, each could hide a missing equation.
    """
    fed = set()
    for lhs, rhs, _, origin, _ in flat.equations if inputs else ():
        is_of_a_part = lhs in symbols and symbols[lhs].owner != origin.owner and symbols[lhs].kind != "input"
        target = rhs if is_of_a_part else lhs
        if target in inputs and len(origin.owner) < len(inputs[target].owner):
            fed.add(target)
    return fed


def _set_outside(flat: FlatModel, inputs: dict[int, Symbol]) -> list[int]:
    """The inputs that occur in equations outside their component; those alone on a side come first."""
    rank: dict[int, int] = {}
    for equation in flat.equations if inputs else ():
        for symbol in flat.graph.symbols(equation.residual):
            node = flat.graph.base(symbol)
            if node in inputs and len(equation.origin.owner) < len(inputs[node].owner):
                place = 0 if equation.rhs == node else 1
                rank[node] = min(place, rank.get(node, place))
    return sorted(rank, key=rank.__getitem__)


def _determined_by_equations(flat: FlatModel, unknowns: set[int], optional: list[int]) -> set[int]:
    """Those of the optional variables for which equations are left over."""
    if not optional:
        return set()
    owners = {s.node: s.owner for s in flat.symbols.values() if s.kind == "input" and s.node not in unknowns}
    equations_of: dict[int, list[int]] = defaultdict(list)
    for k, equation in enumerate(flat.equations):
        for node in dict.fromkeys(map(flat.graph.base, flat.graph.symbols(equation.residual))):
            equations_of[node].append(k)
    matching = Matching(equations_of.__getitem__)
    matching.match(sorted(unknowns))
    # An input first gets only the equations outside its part, so that no part is inverted without need.
    everywhere = {node: equations_of[node] for node in optional}
    for node, owner in owners.items():
        equations_of[node] = [k for k in equations_of[node] if len(flat.equations[k].origin.owner) < len(owner)]
    left = [node for node in everywhere if matching.augment(node) is not None]
    equations_of.update(everywhere)
    return everywhere.keys() - {node for node in left if matching.augment(node) is not None}


def _define_by_assignments(flat: FlatModel, assignments: list[Assignment], holders: dict[int, int]) -> None:
    graph = flat.graph
    flat.events.restarts = [item for item in assignments if item.target not in holders]
    # Built from the last to the first, so that the first of simultaneous assignments wins.
    for item in reversed(assignments):
        if item.target in holders:
            holder = holders[item.target]
            old = flat.memory(holder)
            otherwise = flat.definitions[holder].rhs if holder in flat.definitions else old
            value = graph.apply("where", item.trigger, graph.substitute(item.value, {item.target: old}), otherwise)
            flat.definitions[holder] = equate(graph, holder, value, item.origin._replace(kind="when"))


def _event_expressions(flat: FlatModel) -> Iterator[tuple[int, Origin]]:
    """What is evaluated besides the equations, the watches and the memories."""
    events = flat.events
    for equation in [*flat.initial_equations, *flat.definitions.values()]:
        yield equation.residual, equation.origin
    for restart in events.restarts:
        yield from ((node, restart.origin) for node in (restart.trigger, restart.value))
    for delay in events.delays:
        yield from ((node, delay.origin) for node in (delay.signal, delay.start))
    for call in events.calls:
        yield from ((node, call.origin) for node in (call.trigger, *call.inputs))
    yield from ((check.condition, check.origin) for check in events.requirements)


def _drop_unused_watches(flat: FlatModel) -> None:
    """Comparisons inside no_event have left watches that nothing reads."""
    events = flat.events
    if not events.watches:
        return
    roots = [equation.residual for equation in flat.equations] + [node for node, _ in _event_expressions(flat)]
    used = set(flat.graph.varying([*roots, *events.memories]))
    for watch in reversed(events.watches):  # outer ones were made after those inside them
        if watch.held in used:
            used.update(flat.graph.symbols(watch.operand))
    events.watches = [watch for watch in events.watches if watch.held in used]


def _check_memories(flat: FlatModel, holders: Iterable[int]) -> None:
    graph = flat.graph
    of_continuous = {
        memory for node, memory in flat.events.memories.items()
        if graph.stages[node] == CONTINUOUS and node not in holders
    }  # fmt: skip
    for equation in flat.equations if of_continuous else ():
        for memory in of_continuous.intersection(graph.symbols(equation.residual)):
            raise ModelError(
                f"{graph.names[memory]} of a continuous variable has a meaning only at an event. "
                f"Use it inside when.\n  {equation.origin}"
            )


def _introduce_derivatives(flat: FlatModel) -> None:
    """Give an equation to each derivative that only events or the start need, so that it is computed."""
    graph, events = flat.graph, flat.events
    wanted = [*_event_expressions(flat), *((watch.operand, watch.origin) for watch in events.watches)]
    wanted += [(graph.rate(restart.target), restart.origin) for restart in events.restarts]
    for node in events.memories:
        wanted += [(s, Origin("", flat.unknowns[graph.base(s)].source))
                   for s in graph.symbols(node) if graph.base(s) in flat.unknowns]  # fmt: skip
    present = {symbol for equation in flat.equations for symbol in graph.symbols(equation.residual)}
    for node, origin in wanted:
        for symbol in graph.symbols(node):
            if symbol in graph.integrals and symbol not in present and graph.base(symbol) in flat.unknowns:
                present.add(symbol)
                flat.equations.append(_naming_equation(flat, symbol, origin))


def _naming_equation(flat: FlatModel, derivative: int, origin: Origin) -> Equation:
    name = flat.graph.names[derivative]
    node = flat.graph.symbol(name, CONTINUOUS)
    flat.unknowns[node] = Symbol(name, "variable", "1", "", origin.owner, origin.source, "avoid", node)
    return equate(flat.graph, node, derivative, origin)
