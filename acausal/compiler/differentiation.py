"""Derivatives: expressions go to CasADi, are differentiated there, and come back as graph nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import casadi

from acausal.compiler.graph import CONTINUOUS, ONE, TIME, ZERO, Graph
from acausal.compiler.linear_terms import linear_terms
from acausal.compiler.loops import LARGEST_INVERSE, Entries, Loop
from acausal.compiler.operators import CONDITIONS, OPERATORS

_CODES = {name: getattr(casadi, entry.casadi) for name, entry in OPERATORS.items() if entry.casadi}
_NAMES = {code: name for name, code in _CODES.items()} | {casadi.OP_CONSTPOW: "pow"}
# Piecewise constant, or solved in a loop whose residuals are differentiated on their own.
_FROZEN = CONDITIONS | {"frozen", "hold", "floor", "sign", "cell", "lookup", "newton"}
_BATCH = 500  # rows at a time, since CasADi's search for the sparsity grows faster than the size


def casadi_operation(op: str, operands: list[Any]) -> Any:
    if op == "where":
        return casadi.if_else(*operands)
    if op == "isnan":
        return casadi.SX(0)
    return (casadi.SX.unary if len(operands) == 1 else casadi.SX.binary)(_CODES[op], *operands)


def jacobian(graph: Graph, rows: Sequence[int], columns: Sequence[int]) -> Entries:
    """The nonzero derivatives of the nodes `rows` by the nodes `columns`, keyed by their positions."""
    if not rows or not columns:
        return {}
    position = {column: k for k, column in enumerate(columns)}
    first, lowest_stage = min(columns), min(graph.stages[column] for column in columns)

    def may_depend(node: int) -> bool:
        if node < first or node in position:
            return False
        return graph.stages[node] >= lowest_stage and graph.ops[node] not in _FROZEN

    entries: Entries = {}
    for top in range(0, len(rows), _BATCH):
        batch = rows[top : top + _BATCH]
        needed = graph.reachable(batch, may_depend)
        if reached := [node for node in needed if node in position]:
            found = _differentiate(graph, batch, reached, [node for node in needed if may_depend(node)])
            entries |= {(top + i, position[reached[j]]): node for (i, j), node in found.items()}
    return entries


def _differentiate(graph: Graph, rows: Sequence[int], columns: Sequence[int], between: list[int]) -> Entries:
    """`between` are the nodes that may lead from the columns to the rows. All others are frozen."""
    variables = casadi.SX.sym("x", len(columns))
    lowered: dict[int, Any] = dict(zip(columns, variables.elements()))
    frozen: dict[int, Any] = {}

    def frozen_symbol(node: int) -> Any:
        if node not in frozen:
            frozen[node] = casadi.SX.sym("c")
        return frozen[node]

    def operand(node: int) -> Any:
        if node in lowered:
            return lowered[node]
        return casadi.SX(graph.constants[node]) if node in graph.constants else frozen_symbol(node)

    inverses: dict[int, Any] = {}
    for node in between:
        op, args = graph.ops[node], graph.args[node]
        if op == "element":
            if args[0] in inverses:
                lowered[node] = inverses[args[0]][graph.data[node]]
        elif any([arg in lowered for arg in args]):
            if op == "invert":
                # W - W (A - A0) W has the value and the first derivative of the inverse at A0.
                size = graph.data[node].size
                inverse = _matrix([frozen_symbol(entry) for entry in graph.data[node].results], size)
                change = _matrix([lowered[a] - frozen_symbol(a) if a in lowered else 0 for a in args], size)
                inverses[node] = (inverse - inverse @ change @ inverse).T.elements()
            elif op == "external":
                # To first order, which is all that is asked for, its results are linear in its arguments.
                external = graph.externals[graph.function_of(node)]
                slopes = graph.external(external._replace(order=external.order + 1), args[1:])
                changes = [(j, lowered[a]) for j, a in enumerate(args[1:]) if a in lowered]
                lowered[node] = [
                    sum(
                        frozen_symbol(slopes[k * len(args[1:]) + j]) * (x - frozen_symbol(args[1 + j]))
                        for j, x in changes
                    )
                    for k in range(external.size)
                ]
            elif op == "pick":
                lowered[node] = frozen_symbol(node) + lowered[args[0]][int(graph.constants[args[1]])]
            else:
                lowered[node] = casadi_operation(op, [operand(arg) for arg in args])

    outputs = casadi.vcat([lowered.get(row, casadi.SX(0)) for row in rows])
    # Forward mode keeps the derivative of a branch inside its choice, but is slow on a row with very many entries.
    reverse = len(columns) > 2 * _BATCH and all(graph.ops[node] != "where" for node in between)
    matrix = casadi.jacobian(outputs, variables, {"allow_reverse": reverse})
    function = casadi.Function("jacobian", [variables, casadi.vcat([casadi.SX(0, 1), *frozen.values()])], [matrix])
    nodes = _read_back(graph, function, [columns, list(frozen)])
    return {place: node for place, node in zip(zip(*matrix.sparsity().get_triplet()), nodes) if node != ZERO}


def implicit_jacobian(graph: Graph, rows: Sequence[int], columns: Sequence[int]) -> tuple[Entries, int]:
    """As `jacobian`, bordered by the residuals and unknowns of the iterated loops that the rows need.

    Also returns the width of that border. Eliminating it gives the total derivatives.
    """
    needed = graph.reachable(rows, lambda node: graph.stages[node] == CONTINUOUS)
    residuals, unknowns = [], []
    for loop in (graph.data[node] for node in needed if graph.ops[node] == "newton"):
        residuals += _solved_residuals(graph, loop)
        unknowns += loop.results
    return jacobian(graph, [*rows, *residuals], [*columns, *unknowns]), len(unknowns)


def _solved_residuals(graph: Graph, loop: Loop) -> list[int]:
    """Expressions in a loop's solution whose derivatives must vanish."""
    first, size = loop.iterates[0], loop.size
    if not loop.switched or size > LARGEST_INVERSE:
        return loop.solved_residuals(graph)
    if not loop.linearised:
        # Its matrix may be singular, so the pseudo-inverse takes its place, as it does in the solution.
        fixed = {iterate: graph.apply("frozen", result) for iterate, result in zip(loop.iterates, loop.results)}
        matrix = [graph.substitute(loop.jacobian.get(divmod(k, size), ZERO), fixed, first) for k in range(size**2)]
        inverse = Loop(size, loop.unknowns, loop.equations, linear=True, switched=True)
        weights = [graph.apply("frozen", node) for node in inverse.place(graph, "invert", matrix, CONTINUOUS)]
        residuals = [graph.substitute(node, fixed, first) for node in loop.residuals]
        for k, result in enumerate(loop.results):
            terms = (graph.apply("mul", *pair) for pair in zip(weights[k * size :], residuals))
            loop.linearised.append(graph.total([result, *terms]))
    return loop.linearised


def _matrix(entries: list[Any], size: int) -> Any:
    return casadi.reshape(casadi.vcat(entries), size, size).T


def _read_back(graph: Graph, function: Any, inputs: list[Sequence[int]]) -> list[int]:
    work: dict[int, int] = {}
    results = [ZERO] * function.nnz_out(0)
    for k in range(function.n_instructions()):
        code, target = function.instruction_id(k), function.instruction_output(k)
        if code == casadi.OP_CONST:
            work[target[0]] = graph.constant(function.instruction_constant(k))
            continue
        source = function.instruction_input(k)
        if code == casadi.OP_INPUT:
            work[target[0]] = inputs[source[0]][source[1]]
        elif code == casadi.OP_OUTPUT:
            results[target[1]] = work[source[0]]
        else:
            work[target[0]] = _node(graph, code, [work[index] for index in source])
    return results


def _node(graph: Graph, code: int, args: list[int]) -> int:
    if code in _NAMES:
        return graph.apply(_NAMES[code], *args)
    if code == casadi.OP_NE:
        return graph.apply("not", graph.apply("eq", *args))
    op, operands = {
        casadi.OP_SQ: ("mul", args * 2),
        casadi.OP_TWICE: ("add", args * 2),
        casadi.OP_INV: ("div", [ONE, *args]),
        casadi.OP_IF_ELSE_ZERO: ("where", [*args, ZERO]),
    }[code]
    return graph.apply(op, *operands)


def gradient(graph: Graph, root: int) -> dict[int, int]:
    """The derivatives of an expression by each of its continuous symbols."""
    if root not in graph.gradients:
        symbols = {symbol for symbol in graph.symbols(root) if graph.stages[symbol] == CONTINUOUS}
        partials, nonlinear = linear_terms(graph, root, symbols)
        others = sorted(nonlinear)
        partials.update({others[k]: node for (_, k), node in jacobian(graph, [root], others).items()})
        graph.gradients[root] = dict(sorted(partials.items()))
    return graph.gradients[root]


def time_derivative(graph: Graph, root: int) -> int:
    return graph.total(
        partial if symbol == TIME else graph.apply("mul", partial, graph.rate(symbol))
        for symbol, partial in gradient(graph, root).items()
    )
