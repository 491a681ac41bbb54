"""What a set of parameter values must satisfy, as expressions that the runtime evaluates."""

from __future__ import annotations

from typing import NamedTuple

from acausal.compiler.graph import ZERO
from acausal.compiler.ode import Ode
from acausal.compiler.printing import cited, expression_text
from acausal.errors import listing


class ParameterCheck(NamedTuple):
    condition: int
    kind: str  # "finite", "min", "max", "positive" or "divisor"
    subject: int
    context: str = ""  # for a message


def parameter_checks(ode: Ode) -> list[ParameterCheck]:
    """In the order in which their failures are best reported."""
    graph, checks = ode.graph, []
    for symbol in ode.flat.parameters:
        if symbol.node not in graph.defaults or graph.defaults[symbol.node] != graph.defaults[symbol.node]:
            checks.append(ParameterCheck(graph.apply("not", graph.apply("isnan", symbol.node)), "finite", symbol.node))
        if "min" in symbol.settings:
            checks.append(ParameterCheck(graph.apply("le", symbol.settings["min"], symbol.node), "min", symbol.node))
        if "max" in symbol.settings:
            checks.append(ParameterCheck(graph.apply("le", symbol.node, symbol.settings["max"]), "max", symbol.node))
    spans = [(sampler.period, "period of a sampler", sampler.origin) for sampler in ode.events.samplers]
    spans += [(delay.duration, "duration of a delay", delay.origin) for delay in ode.events.delays]
    for node, what, origin in spans:
        context = f"is the {what}, which must be above zero.\n  {origin}"
        checks.append(ParameterCheck(graph.apply("lt", ZERO, node), "positive", node, context))
    return checks + [ParameterCheck(node, "divisor", node) for node in ode.solver.divisors]


def check_message(ode: Ode, check: ParameterCheck, value: str = "") -> str:
    """Why the check fails. `value` is the subject's, if it is known."""
    graph, text = ode.graph, expression_text(ode.graph, check.subject)
    subject = f"{text} = {value}" if value and value != text else text
    if check.kind == "finite":
        return f"The parameter {text} is not a number. Check the values that it is computed from."
    if check.kind == "positive":
        return f"{subject} {check.context}"
    if check.kind == "divisor":
        block = ode.solver.divisors[check.subject]
        names = [
            graph.names[node]
            for node in graph.reachable([check.subject], lambda n: n not in graph.names)
            if node in graph.names
        ]
        return (
            f"The value of {listing(names)} makes the model singular: {text} is zero, so nothing determines "
            f"{listing(graph.names[s] for s in block.unknowns)}.{cited(graph, block.equations)}"
        )
    symbol = ode.flat.symbols[text]
    side = "below its minimum" if check.kind == "min" else "above its maximum"
    return f"The parameter {subject} is {side} of {expression_text(graph, symbol.settings[check.kind])}."
