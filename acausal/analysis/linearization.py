"""Linear models by exact differentiation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from acausal.analysis.derivatives import Derivatives
from acausal.analysis.point import Point
from acausal.errors import InputError, ModelError, listing, suggestion
from acausal.runtime.executable import Executable

if TYPE_CHECKING:
    import control


def linearize(
    executable: Executable, point: Point, inputs: list[str], outputs: list[str], states: Sequence[str] | None
) -> control.StateSpace:
    import control

    ode, graph = executable.ode, executable.graph
    known = {symbol.name: symbol.node for symbol in ode.flat.inputs}
    for name in inputs:
        if name not in known:
            raise InputError(f"{name} is not an input of the model.{suggestion(name, known)}")
    if len(set(inputs)) < len(inputs) or len(set(outputs)) < len(outputs):
        raise InputError("An input or an output is named twice.")
    if ode.events.samplers or ode.events.delays:
        raise ModelError("A model with samplers or dead times cannot be linearised.")
    wanted = executable.scalars(states or [])
    rates = [
        graph.rates[node]
        for node in graph.rates
        if graph.names[graph.base(node)] in inputs and graph.base(node) in known.values()
    ]
    rows = [*ode.rates, *map(executable.node, [*outputs, *wanted])]
    derivatives = Derivatives(executable, rows, [*ode.states, *(known[name] for name in inputs), *rates])
    instance = executable.instance(point._settings)
    instance.call("apply_parameters")
    matrix = derivatives.at(instance, point._row)[1]

    n, m, names = len(ode.states), len(inputs), state_names(executable, point)
    row_names = [*(f"der({name})" for name in names), *outputs, *wanted]
    if (bad := np.flatnonzero(~np.isfinite(matrix).all(axis=1))).size:
        raise ModelError(
            f"{listing(row_names[k] for k in bad)} has no derivative at this point, as a root has none at zero."
        )
    for row, column in np.argwhere(matrix[:, n + m :]):
        raise ModelError(
            f"{row_names[row]} needs {graph.names[rates[column]]}, which a state-space model cannot hold. "
            "Put a filter behind that input."
        )
    (a, b), (c, d), (basis, feedthrough) = (
        np.hsplit(part, [n]) for part in np.vsplit(matrix[:, : n + m], [n, n + len(outputs)])
    )
    if states is not None:
        if len(wanted) != n or feedthrough.any() or np.linalg.matrix_rank(basis) < n:
            raise InputError(f"states= must name {n} independent variables that can stand for {listing(names)}.")
        inverse = np.linalg.inv(basis)
        a, b, c, names = basis @ a @ inverse, basis @ b, c @ inverse, wanted
    labels = {"inputs": inputs, "outputs": outputs, "states": names}
    return control.StateSpace(
        a, b, c, d, **{key: [name.replace(".", "_") for name in group] for key, group in labels.items()}
    )


def state_names(executable: Executable, point: Point) -> list[str]:
    """The states' names. Where the choice of states changes in a run, it is the choice at this point."""
    ode, slots = executable.ode, executable.image.assembler.slots
    chosen = {}
    for state_set in ode.state_sets:
        choice = point._row[[slots[symbol] for symbol in state_set.choice]].reshape(len(state_set.states), -1)
        chosen |= {state: state_set.group.candidates[k] for state, k in zip(state_set.states, choice.argmax(axis=1))}
    return [executable.graph.names[chosen.get(state, state)] for state in ode.states]
