"""The sorted equations as a semi-explicit DAE in CasADi's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import casadi
import numpy as np

from acausal.compiler.differentiation import casadi_operation
from acausal.compiler.graph import PARAMETER, TIME
from acausal.compiler.ode import Ode
from acausal.errors import ModelError, listing


class Dae(dict[str, Any]):
    """A dictionary for `casadi.integrator`, with the keys t, x, z, p, u, ode and alg.

    `x_names`, `z_names`, `p_names` and `u_names` name the vectors' entries, and `x0`, `z0`, `p0` and `u0`
    are their values at the start. `expression(name)` gives any variable in terms of these symbols.
    """

    x_names: list[str]
    z_names: list[str]
    p_names: list[str]
    u_names: list[str]
    x0: np.ndarray
    z0: np.ndarray
    p0: np.ndarray
    u0: np.ndarray
    expression: Callable[[str], Any]


def to_casadi(ode: Ode, node_of: Callable[[str], int], values_at_start: Callable[[Sequence[int]], np.ndarray]) -> Dae:
    graph, flat = ode.graph, ode.flat
    stateful = [*flat.discretes.values(), *(delay.output for delay in ode.events.delays)]
    if stateful := stateful + [restart.target for restart in ode.events.restarts]:
        culprits = listing(graph.names[node] for node in stateful)
        raise ModelError(f"CasADi's DAE has no memory for events and delays, which this model needs for {culprits}.")
    if graph.externals:
        raise ModelError("CasADi's DAE cannot hold the Python code or the FMU that this model contains.")
    loops = [loop for loop in ode.solver.loops if loop.iterates]
    parameters = [s.node for s in flat.parameters if s.node in graph.defaults]
    vectors = {
        "x": ode.states,
        "z": [iterate for loop in loops for iterate in loop.iterates],
        "p": parameters,
        "u": [symbol.node for symbol in flat.inputs],
    }
    dae = Dae(t=casadi.SX.sym("t"))
    lowering = _Lowering(ode)
    lowering.known[TIME] = dae["t"]
    for key, nodes in vectors.items():
        names = [graph.names[node] for node in nodes]
        lowering.known.update({node: casadi.SX.sym(name) for node, name in zip(nodes, names)})
        dae[key] = lowering.column(nodes)
        setattr(dae, f"{key}_names", names)
        setattr(dae, f"{key}0", values_at_start([r for loop in loops for r in loop.results] if key == "z" else nodes))
    for loop in loops:
        lowering.known.update({result: lowering.known[z] for result, z in zip(loop.results, loop.iterates)})
    choices = [symbol for chosen in ode.state_sets for symbol in chosen.choice]
    lowering.known.update(zip(choices, map(casadi.SX, values_at_start(choices))))
    dae["ode"] = lowering.column(ode.rates)
    dae["alg"] = lowering.column([residual for loop in loops for residual in loop.residuals])
    dae.expression = lambda name: lowering.column([node_of(name)])
    return dae


class _Lowering:
    """Comparisons are taken literally, since CasADi's integrators locate no events."""

    def __init__(self, ode: Ode) -> None:
        self._graph = graph = ode.graph
        self.known: dict[int, Any] = {}
        self._literals = {
            watch.held: graph.apply("lt", graph.constant(0), watch.operand) if watch.kind == "positive"
            else graph.apply("floor", watch.operand) if watch.kind == "floor"
            else graph.apply("cell", watch.operand, watch.table)
            for watch in ode.events.watches
        }  # fmt: skip

    def column(self, roots: Sequence[int]) -> Any:
        graph, stack, opened = self._graph, list(roots), set()
        while stack:
            node = stack[-1]
            args = (self._literals[node],) if node in self._literals else graph.args[node]
            waiting = [] if node in self.known else [arg for arg in args if arg not in self.known]
            if waiting and node in opened:
                raise ModelError("CasADi's DAE cannot hold a loop that runs through a comparison, as a diode's does.")
            opened.add(node)
            stack += waiting
            if not waiting and stack.pop() not in self.known:
                self.known[node] = self._lower(node, [self.known[arg] for arg in args])
        return casadi.vcat([casadi.SX(0, 1), *(self.known[root] for root in roots)])

    def _lower(self, node: int, operands: list[Any]) -> Any:
        graph, op = self._graph, self._graph.ops[node]
        if node in self._literals:
            return operands[0]
        if op == "const":
            return casadi.SX(graph.constants[node])
        if op == "table":
            return graph.data[node]
        if op == "isnan" and graph.stages[node] == PARAMETER:
            return casadi.SX(1)  # a derived parameter follows its formula
        if op == "symbol":
            if graph.stages[node] > PARAMETER:
                raise ModelError(f"CasADi's DAE has no place for {graph.names[node]}, which this model needs.")
            return casadi.SX(0)
        if op == "invert":
            size = graph.data[node].size
            return casadi.inv(casadi.reshape(casadi.vcat(operands), size, size)).elements()
        if op == "element":
            return operands[0][graph.data[node]]
        if op == "cell":
            return sum(operands[0] >= knot for knot in operands[1])
        if op == "lookup":
            return sum((operands[0] == k) * entry for k, entry in enumerate(operands[1]))
        return casadi_operation(op, operands)
