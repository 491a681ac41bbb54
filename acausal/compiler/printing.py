"""Expressions and equations as text, in the user's names."""

from __future__ import annotations

from collections.abc import Iterable

from acausal.compiler.flat import Equation
from acausal.compiler.graph import Graph

_LONGEST = 400
_ATOM = 9
_INFIX = {
    "lt": (" < ", 1), "le": (" <= ", 1), "eq": (" == ", 1), "or": (" | ", 2), "and": (" & ", 3),
    "add": (" + ", 4), "sub": (" - ", 4), "mul": ("*", 5), "div": ("/", 5), "pow": ("**", 7),
}  # fmt: skip
_PREFIX = {"neg": "-", "not": "~"}


def expression_text(graph: Graph, root: int) -> str:
    texts: dict[int, tuple[str, int]] = {}

    def operand(node: int, binding: int) -> str:
        text, strength = texts[node]
        return text if strength >= binding else f"({text})"

    for node in graph.reachable([root], lambda node: node not in graph.names):
        op, args, strength = graph.ops[node], graph.args[node], _ATOM
        if node in graph.names:
            text = graph.names[node]
        elif op == "const":
            text, strength = f"{graph.constants[node]:.6g}", 6 if graph.constants[node] < 0 else _ATOM
        elif op in _INFIX:
            sign, strength = _INFIX[op]
            text = operand(args[0], strength + (op == "pow")) + sign + operand(args[1], strength + 1)
        elif op in _PREFIX:
            text, strength = _PREFIX[op] + operand(args[0], 5 if op == "neg" else _ATOM), 5
        else:
            text = f"{op}({', '.join(texts[arg][0] for arg in args)})" if args else op
        texts[node] = (text if len(text) <= _LONGEST else text[:_LONGEST] + "...", strength)
    return texts[root][0]


def equation_text(graph: Graph, equation: Equation) -> str:
    return f"{expression_text(graph, equation.lhs)} == {expression_text(graph, equation.rhs)}"


def cited(graph: Graph, equations: Iterable[Equation], most: int = 8) -> str:
    """One line for each equation with its source line, each after a line break."""
    lines = [f"\n  {equation_text(graph, equation)}    [{equation.origin.source}]" for equation in equations]
    return "".join(lines[:most]) + (f"\n  and {len(lines) - most} more" if len(lines) > most else "")
