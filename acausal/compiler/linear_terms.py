"""Finding the symbols in which an expression is linear, and their coefficients."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from acausal.compiler.graph import ONE, ZERO, Graph

_DEEPEST_CHOICE = 200


class LinearTerms(NamedTuple):
    coefficients: dict[int, int]  # symbol -> a node that holds none of the symbols asked for
    nonlinear: set[int]


def linear_terms(graph: Graph, root: int, among: Container[int], first: int = 0) -> LinearTerms:
    """Split the symbols of `among` that occur in `root`. No node below `first` is one of them."""
    return _terms(graph, root, among, first, 0)


def _terms(graph: Graph, root: int, among: Container[int], first: int, depth: int) -> LinearTerms:
    dependent: dict[int, None] = {}
    for node in graph.varying([root], first):
        args = graph.args[node]
        if any([arg in dependent for arg in args]) if args else node in among:
            dependent[node] = None

    weights = {root: ONE}
    tainted: set[int] = set()
    terms = LinearTerms({}, set())

    def pass_on(node: int, weight: int) -> None:
        if node in dependent:
            weights[node] = graph.apply("add", weights[node], weight) if node in weights else weight

    for node in reversed(dependent):
        op, args, weight = graph.ops[node], graph.args[node], weights.get(node)
        if node in tainted:
            tainted.update(args)
            if not args:
                terms.nonlinear.add(node)
        elif weight is None or weight == ZERO:
            continue
        elif not args:
            terms.coefficients[node] = weight
        elif op == "add" or op == "sub":
            pass_on(args[0], weight)
            pass_on(args[1], weight if op == "add" else graph.apply("neg", weight))
        elif op == "neg":
            pass_on(args[0], graph.apply("neg", weight))
        elif op in ("mul", "div") and args[1] not in dependent:
            pass_on(args[0], graph.apply(op, weight, args[1]))
        elif op == "mul" and args[0] not in dependent:
            pass_on(args[1], graph.apply(op, weight, args[0]))
        elif op == "where" and args[0] not in dependent and depth < _DEEPEST_CHOICE:
            # Each branch keeps its factors inside the choice, where a NaN in them does no harm.
            yes, no = (_terms(graph, branch, among, first, depth + 1) for branch in args[1:])
            tainted.update(yes.nonlinear, no.nonlinear)
            for symbol in yes.coefficients | no.coefficients:
                branches = yes.coefficients.get(symbol, ZERO), no.coefficients.get(symbol, ZERO)
                pass_on(symbol, graph.apply("mul", weight, graph.apply("where", args[0], *branches)))
        else:
            tainted.update(args)
    return terms


def remainder(graph: Graph, root: int, terms: LinearTerms, first: int = 0) -> int:
    """What is left of the expression without its linear terms."""
    return graph.substitute(root, dict.fromkeys(terms.coefficients, ZERO), first)
