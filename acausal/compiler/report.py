"""What the compiler has made of a model, as text."""

from __future__ import annotations

from collections.abc import Iterator

from acausal.compiler.graph import ZERO
from acausal.compiler.initialization import StartPlan
from acausal.compiler.ode import Ode
from acausal.compiler.printing import equation_text, expression_text
from acausal.errors import listing


class Report(str):
    """Text that a prompt or a notebook shows as it is."""

    def __repr__(self) -> str:
        return str(self)


def report(ode: Ode, plan: StartPlan) -> Report:
    graph, flat, events = ode.graph, ode.flat, ode.events
    counts = {
        "equations": len(flat.equations),
        "unknowns": len(flat.unknowns),
        "aliases removed": len(ode.aliases),
        "equations added by differentiation": sum(equation.order > 0 for equation in ode.equations),
        "states": len(ode.states),
        "parameters": len(flat.parameters),
        "inputs": len(flat.inputs),
        "discrete variables": len(flat.discretes),
        "conditions watched": len(events.watches),
        "samplers": len(events.samplers),
    }
    sections = {
        f"Model {flat.name}": [f"{name}: {count}" for name, count in counts.items()],
        "States": [graph.names[state] for state in ode.states],
        "Inputs": [symbol.name for symbol in flat.inputs],
        "Unconnected ports": list(flat.open_ports),
        "Algebraic loops": [
            f"{'linear' if block.linear else 'nonlinear'}, {len(block.unknowns)} unknowns, torn to "
            f"{listing(graph.names[symbol] for symbol in block.tears)}"
            for block in ode.solver.blocks
            if block.tears
        ],
        "Start values assumed": assumed_values(ode, plan),
        "Sorted equations": list(_sorted_equations(ode)),
    }
    return Report("\n\n".join("\n  ".join([title, *(lines or ["none"])]) for title, lines in sections.items()))


def assumed_values(ode: Ode, plan: StartPlan) -> list[str]:
    graph = ode.graph
    return [f"{graph.names[s]} = {expression_text(graph, ode.setting(s, 'guess') or ZERO)}" for s in plan.assumed]


def _sorted_equations(ode: Ode) -> Iterator[str]:
    graph = ode.graph
    for block in ode.solver.blocks:
        lines = [
            f"{equation_text(graph, e)}    [{e.origin.source.place}{', differentiated' if e.order else ''}]"
            for e in block.equations
        ]
        names = ", ".join(graph.names[symbol] for symbol in block.unknowns)
        if len(lines) == 1:
            yield f"{names}:  {lines[0]}"
        else:
            yield f"{names}, together:"
            yield from (f"    {line}" for line in lines)
