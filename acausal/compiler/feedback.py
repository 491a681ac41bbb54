"""Letting a `when` change what its own condition reads.

A breaker that opens on its current, or a timer that moves its own deadline, undoes its condition by
firing. Such a `when` fires one round of the event later, on the condition as it was remembered.
"""

from __future__ import annotations

from acausal.compiler.aliases import Aliases
from acausal.compiler.flat import Equation, FlatModel, equate
from acausal.compiler.matching import Matching, strong_components


def defer_feedback(
    flat: FlatModel, aliases: Aliases, equations: list[Equation], unknowns: set[int]
) -> dict[int, Equation]:
    """The definitions of the discrete variables, with those triggers deferred that lie on a cycle."""
    graph, conditions = flat.graph, flat.events.conditions
    definitions = dict(flat.definitions)
    if conditions:
        cycle = _cycles(flat, aliases, equations, unknowns)
        for symbol, definition in flat.definitions.items():
            choices, value = [], definition.rhs
            while graph.ops[value] == "where" and definition.origin.kind == "when":
                *choice, value = graph.args[value]
                choices.append(choice)
            for trigger, assigned in reversed(choices):
                if trigger in conditions and any(cycle.get(s) == cycle[symbol] for s in graph.symbols(trigger)):
                    trigger = flat.rising(flat.memory(conditions[trigger]))
                value = graph.apply("where", trigger, assigned, value)
            definitions[symbol] = equate(graph, symbol, value, definition.origin)
    return {symbol: aliases.rewrite(definition) for symbol, definition in definitions.items()}


def _cycles(flat: FlatModel, aliases: Aliases, equations: list[Equation], unknowns: set[int]) -> dict[int, int]:
    """A number for each symbol. Those that depend on each other at one instant share theirs."""
    graph = flat.graph
    matching = Matching(lambda k: [symbol for symbol in graph.symbols(equations[k].residual) if symbol in unknowns])
    matching.match(range(len(equations)))
    sources = {symbol: equations[k].residual for symbol, k in matching.row_of.items()}
    sources |= {symbol: graph.substitute(definition.rhs, aliases) for symbol, definition in flat.definitions.items()}
    sources |= {watch.held: graph.substitute(watch.operand, aliases) for watch in flat.events.watches}
    needs = {symbol: [s for s in graph.symbols(node) if s in sources] for symbol, node in sources.items()}
    return {symbol: k for k, group in enumerate(strong_components(needs)) for symbol in group}
