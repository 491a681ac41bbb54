"""What the runtime needs to know of the sorted expressions: which are lines in time, and which can fail."""

from __future__ import annotations

from acausal.compiler.flat import Watch
from acausal.compiler.graph import CONTINUOUS, DISCRETE, PARAMETER, TIME, ZERO, Graph
from acausal.compiler.linear_terms import linear_terms, remainder
from acausal.compiler.ode import Ode
from acausal.compiler.operators import PARTIAL


def lines_in_time(graph: Graph, watches: list[Watch]) -> dict[Watch, tuple[int, int]]:
    """The slope and intercept of each operand that, between events, depends on time alone, and linearly."""
    # Copies with a symbol for each discrete part can be split without looking into those parts.
    copies: dict[int, int] = {}
    originals: dict[int, int] = {}
    for node in graph.reachable((watch.operand for watch in watches), lambda node: graph.stages[node] == CONTINUOUS):
        args = graph.args[node]
        if graph.stages[node] <= PARAMETER or node == TIME:
            copies[node] = node
        elif graph.stages[node] == DISCRETE:
            copies[node] = graph.symbol("", DISCRETE)
            originals[copies[node]] = node
        elif graph.ops[node] not in ("symbol", "invert", "newton") and all(arg in copies for arg in args):
            copies[node] = graph.apply(graph.ops[node], *(copies[arg] for arg in args))
    lines = {}
    for watch in watches:
        if watch.operand in copies and not (terms := linear_terms(graph, copies[watch.operand], {TIME})).nonlinear:
            slope, intercept = terms.coefficients.get(TIME, ZERO), remainder(graph, copies[watch.operand], terms)
            lines[watch] = graph.substitute(slope, originals), graph.substitute(intercept, originals)
    return lines


def fragile_variables(ode: Ode) -> list[int]:
    """The variables that can turn NaN or infinite without any rate doing so."""
    graph, values = ode.graph, set(ode.solver.values.values())
    guarded, risky = set(graph.varying(ode.rates)), set()
    for node in graph.varying(values):
        op, args = graph.ops[node], graph.args[node]
        if node in guarded or op == "hold":
            continue
        if op in PARTIAL or op == "newton" or (op == "div" and graph.stages[args[1]] > PARAMETER):
            if not (op == "sqrt" and _is_sum_of_squares(graph, args[0])):
                risky.add(node)
        elif any(arg in risky and arg not in values for arg in args):
            risky.add(node)
    return sorted(risky & values)


def _is_sum_of_squares(graph: Graph, root: int) -> bool:
    ops, args = graph.ops, graph.args
    terms = graph.reachable([root], lambda node: ops[node] == "add")
    return all(ops[node] == "add" or (ops[node] == "mul" and args[node][0] == args[node][1]) for node in terms)
