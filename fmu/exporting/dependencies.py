"""Which known variables each unknown one depends on, during a run and at its start."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fmu.exporting.interface import FmiVariable, Interface, Role

Dependencies = dict[FmiVariable, list[FmiVariable]]
Links = dict[int, list[int]]  # from a symbol to the expressions that give it its value


def in_run(interface: Interface) -> Dependencies:
    """Of outputs, derivatives and indicators on states and inputs, be it only through an event."""
    knowns = {variable.node: variable for variable in [*interface.states, *interface.inputs]}
    links = _through_watches(interface)
    for call in interface.ode.events.calls:
        for output in call.outputs:
            links[output] += [call.trigger, *call.inputs]
    return _trace(interface, [*interface.outputs, *interface.rates, *interface.indicators], knowns, links)


def at_start(interface: Interface) -> Dependencies:
    """Of the standard's initial unknowns on parameters, inputs and start values."""
    graph, image = interface.graph, interface.image
    knowns = {graph.setter(v.first): v for v in interface.variables if v.first is not None}
    knowns |= {variable.node: variable for variable in interface.inputs}
    knowns |= {v.node: v for v in interface.states if v.role == Role.START}
    plan, links = image.plans[interface.plan], _through_watches(interface)
    for symbol, value in dict([*plan.seeds, *plan.results]).items():
        links[symbol].append(value)
    for memory, node, source in image.memories:
        if node not in interface.flat.definitions:
            links[memory].append(source)
    for delay in interface.ode.events.delays:
        links[delay.output].append(delay.start)
    for chosen, (matrix, candidates) in zip(interface.ode.state_sets, plan.state_sets):
        links.update({symbol: matrix + candidates for symbol in chosen.states + chosen.choice})
    listed = {*interface.outputs, *interface.states, *interface.rates}
    unknowns = [
        variable
        for variable in interface.variables
        if variable.causality == "calculatedParameter" or (variable in listed and variable.role == Role.CALCULATED)
    ]
    return _trace(interface, unknowns, knowns, links, at_start=True)


def _through_watches(interface: Interface) -> Links:
    return defaultdict(list, {watch.held: [watch.operand] for watch in interface.image.watches})


def _trace(
    interface: Interface,
    unknowns: Sequence[FmiVariable],
    knowns: Mapping[int, FmiVariable],
    links: Links,
    at_start: bool = False,
) -> Dependencies:
    """Sets of knowns are bits by reference. Links may form circles, so they spread until nothing changes."""
    graph, events = interface.graph, interface.ode.events

    def operands(node: int) -> Sequence[int]:
        if node in knowns:
            return ()
        if at_start and graph.ops[node] == "where" and graph.args[node][0] in dormant:
            return graph.args[node][2:]
        return links.get(node) or graph.args[node]

    # No `when` fires at the start, so what it would assign has no effect there.
    dormant = {events.started}
    for node, op in enumerate(graph.ops):
        if op == "and" and not dormant.isdisjoint(graph.args[node]):
            dormant.add(node)
    dormant.update(sampler.tick for sampler in events.samplers)

    sources: dict[int, Sequence[int]] = {}
    stack = [variable.node for variable in unknowns]
    while stack:
        if (node := stack.pop()) not in sources:
            sources[node] = operands(node)
            stack += sources[node]
    bits = {node: 1 << knowns[node].reference if node in knowns else 0 for node in sorted(sources)}
    changed = True
    while changed:
        changed = False
        for node, before in bits.items():
            for source in sources[node]:
                bits[node] |= bits[source]
            changed |= bits[node] != before
    return {variable: _members(bits[variable.node], interface.variables) for variable in unknowns}


def _members(bits: int, variables: Sequence[FmiVariable]) -> list[FmiVariable]:
    members = []
    while bits:
        members.append(variables[(bits & -bits).bit_length() - 1])
        bits &= bits - 1
    return members
