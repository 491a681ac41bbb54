"""Linear models by exact differentiation."""

from __future__ import annotations

import numbers
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from acausal.analysis.balance import advancing_coordinates
from acausal.analysis.dynamics import Dynamics
from acausal.analysis.matrices import Matrices, absorb_derivatives, spread
from acausal.analysis.point import Point
from acausal.analysis.sampled import Clock, Hybrid
from acausal.analysis.validity import LinearizationWarning, reservations
from acausal.analysis.variants import Variant
from acausal.errors import InputError, ModelError, listing

if TYPE_CHECKING:
    import control

_HIGHEST_PADE_ORDER = 40
_ROUNDING = 3e-14
_ROUNDING_OF_ANGLES = 1e-8  # after a long run, and through a gear, an angle has lost many digits


@dataclass(frozen=True)
class Options:
    """As the arguments of `Model.linearize`, with scalar names."""

    opened: Sequence[str] = ()
    remove_advancing: bool = False
    discrete: bool = False
    pade: int = 3

    def __post_init__(self) -> None:
        if not isinstance(self.pade, numbers.Integral) or not 1 <= self.pade <= _HIGHEST_PADE_ORDER:
            raise InputError(f"pade must be a whole number from 1 to {_HIGHEST_PADE_ORDER}, not {self.pade!r}.")


def linearize(
    point: Point, inputs: list[str], outputs: list[str], states: list[str] | None, options: Options
) -> control.StateSpace:
    """From the inputs to the outputs."""
    linearizer = _Linearizer(point, inputs, options)
    system = linearizer.matrices(outputs, list(map(linearizer.node, [*outputs, *(states or [])])), states or [])
    return _state_space(system if states is None else _in_states(system, states), inputs, outputs)


def loop_gain(point: Point, signals: list[str], options: Options) -> control.StateSpace:
    """What comes back to the places where signals are cut, negated."""
    linearizer = _Linearizer(point, signals, replace(options, opened=[*options.opened, *signals]))
    variant = linearizer.variant
    system = linearizer.matrices(signals, [variant.executable.ode.value(variant.sent[name]) for name in signals])
    if options.discrete and linearizer.acts_between_ticks:
        raise InputError(
            f"The loop at {listing(linearizer.acts_between_ticks)} has no discrete-time loop gain, since the signal "
            "there changes and acts between ticks. Open it at the input or the output of a sampled block."
        )
    if not system.d.any() and not system.c[:, spread(system.a, np.abs(system.b).sum(axis=1) > 0)].any():
        raise InputError(
            f"Nothing comes back to {listing(signals)} at this point, so there is no loop gain. The signal lies in no "
            f"loop, or the loop is broken. {' '.join(linearizer.notes)}".rstrip()
        )
    return _state_space(replace(system, c=-system.c, d=-system.d), signals, signals)


class _Linearizer:
    def __init__(self, point: Point, inputs: list[str], options: Options) -> None:
        self._point, self._inputs, self._options = point, inputs, options
        flat = point._executable.flat
        kinds = {name: flat.symbols[name].kind if name in flat.symbols else "" for name in [*inputs, *options.opened]}
        free = {symbol.name for symbol in flat.inputs}
        cut = list(dict.fromkeys(options.opened))
        for name in cut:
            if name in free or kinds[name] in ("", "parameter"):
                raise InputError(f"No loop can be opened at {name}: nothing in the model feeds it.")
        added = [name for name in inputs if name not in free and name not in cut and kinds[name] != "parameter"]
        for name in added:
            if kinds[name] != "input" and not (kinds[name] == "output" and flat.symbols[name].owner):
                raise InputError(f"{name} is not an input of the model, a parameter, or a block's input or output.")
        _refuse_repeats(inputs)
        self.variant = Variant(point, added, cut, [name for name in inputs if kinds[name] == "parameter"])
        self._held = np.array([name in self.variant.sent and self.variant.is_held(name) for name in inputs], bool)
        self.acts_between_ticks: list[str] = []
        self.notes: list[str] = []

    def node(self, name: str) -> int:
        return self.variant.executable.node(name)

    def _columns(self) -> tuple[dict[int, int], int]:
        """The nodes of the inputs and their derivatives, by their places in [u, der(u), ...]; and how many orders."""
        variant, columns, count = self.variant, {}, len(self._inputs)
        graph, symbols = variant.executable.graph, variant.executable.flat.symbols
        for k, name in enumerate(self._inputs):
            node = variant.inputs.get(name, symbols[name].node)
            columns[k] = symbols[name].node if symbols[name].kind == "parameter" else node
            while node in graph.rates:
                node = graph.rates[node]
                columns[k + count * graph.order(node)] = node
        return columns, max(2, max(columns, default=0) // max(count, 1) + 1)

    def matrices(self, outputs: list[str], nodes: list[int], extra: Sequence[str] = ()) -> Matrices:
        """The nodes are those of the outputs, then those of the `extra` names."""
        _refuse_repeats(outputs)
        names, options = [*outputs, *extra], self._options
        columns, orders = self._columns()
        dynamics = Dynamics(self.variant.executable, nodes, list(columns.values()))
        hybrid = self._hybrid(dynamics, list(columns), orders, names)
        self.notes = notes = reservations(self._point, dynamics, self.variant.point)
        first, count = len(hybrid.states) + len(hybrid.sampled), len(self._inputs)
        if options.discrete:
            if not hybrid.clocks:
                raise InputError("Nothing in the model is sampled. Use control.c2d on the continuous model.")
            acting = np.vstack([hybrid.rates, hybrid.outputs])[:, first : first + count].any(axis=0) & ~self._held
            self.acts_between_ticks = [name for name, acts in zip(self._inputs, acting) if acts]
            rows = np.vstack([hybrid.rates, hybrid.outputs, *(clock.now + clock.before for clock in hybrid.clocks)])
            for k in np.flatnonzero(rows[:, first + count :].any(axis=0)):
                name = self._inputs[k % count]
                raise ModelError(f"The model needs der({name}), but a discrete-time input steps. Filter that input.")
            system = hybrid.discrete({k: name for k, name in enumerate(self._inputs) if self._held[k]})
            system = replace(system, b=system.b[:, :count], d=system.d[:, :count])
        else:
            if len(hybrid.clocks) > 1:
                notes.append(
                    "The samplers do not all tick together. The continuous equivalent gives each a lag of half its "
                    "period, whatever their order; the discrete-time model is exact."
                )
            system, improper = absorb_derivatives(hybrid.continuous(self._held), orders)
            for order, row, k in np.argwhere(improper)[::-1]:
                needed = f"{'der(' * (order + 1)}{self._inputs[k]}{')' * (order + 1)}"
                raise ModelError(
                    f"The response of {names[row]} needs {needed}, which a state-space model cannot hold. "
                    "Put a filter behind that input."
                )
        for note in notes:
            warnings.warn(note, LinearizationWarning, stacklevel=4)
        return self._without_advancing(system, dynamics) if options.remove_advancing else system

    def _hybrid(self, dynamics: Dynamics, places: list[int], orders: int, outputs: list[str]) -> Hybrid:
        point, size = self.variant.point, len(dynamics.symbols)
        instance = point._executable.instance(point._settings)
        instance.call("apply_parameters")
        row = dynamics.with_flags_set(instance, point._row)
        names, flow = dynamics.names(row), dynamics.flow(instance, row)
        continuous, sampled = names[: dynamics.sampled.start], names[dynamics.sampled]
        rates = [f"der({name})" for name in names[dynamics.states]]
        _refuse_undefined([*rates, *names[dynamics.delayed], *outputs], flow.undefined)

        sizes = np.ones(size + len(places))
        sizes[:size] = np.where(advancing_coordinates(dynamics), 1, np.maximum(np.abs(row[dynamics.slots]), 1))

        rounding = np.full(len(sizes), _ROUNDING)
        rounding[:size][advancing_coordinates(dynamics)] = _ROUNDING_OF_ANGLES

        def widened(slopes: np.ndarray) -> np.ndarray:
            # Turning into a frame and back leaves rounding, which would pass for a coupling to the frame's angle.
            terms = np.abs(slopes) * sizes
            slopes = np.where(terms > rounding * terms.sum(axis=1, keepdims=True), slopes, 0)
            wide = np.zeros((len(slopes), size + orders * len(self._inputs)))
            wide[:, [*range(size), *(size + place for place in places)]] = slopes
            return wide

        durations, periods, offsets = dynamics.timing(instance, row)
        groups: dict[tuple[str, float], list[int]] = defaultdict(list)
        for k in sorted({k for clocks in dynamics.clocks.values() for k in clocks}):
            groups[f"{periods[k]:.10e}", round(offsets[k] / periods[k], 9) % 1].append(k)
        clocks = []
        for group in groups.values():
            jump = dynamics.jump(instance, row, flow, group)
            _refuse_undefined(sampled, jump.undefined)
            sets = np.array([not set(own).isdisjoint(group) for own in dynamics.clocks.values()])
            now, before = widened(jump.slopes - jump.through_memories), widened(jump.through_memories)
            clocks.append(Clock(periods[group[0]], offsets[group[0]], sets, now, before))
        rows = np.vsplit(widened(flow.slopes), [len(continuous)])
        return Hybrid(rows[0], rows[1], clocks, continuous, sampled).with_pade(durations, self._options.pade)

    def _without_advancing(self, system: Matrices, dynamics: Dynamics) -> Matrices:
        names = np.array(dynamics.names(self.variant.point._row), str)
        advancing = np.isin(system.states, names[advancing_coordinates(dynamics)])
        # Sampled and delayed copies of an angle advance with it.
        motions = system.idle_motions(advancing | ~np.isin(system.states, names[dynamics.states]))
        if not motions[advancing].any():
            return system
        _, values, mixes = np.linalg.svd(motions[advancing])
        return system.without_motions(motions @ mixes[: (values > 1e-9 * values[0]).sum()].T, advancing)


def _refuse_repeats(names: list[str]) -> None:
    if repeated := [name for k, name in enumerate(names) if name in names[:k]]:
        raise InputError(f"{listing(repeated)} is named twice.")


def _refuse_undefined(names: list[str], undefined: np.ndarray) -> None:
    if undefined.any():
        culprits = listing(name for name, bad in zip(names, undefined) if bad)
        raise ModelError(f"{culprits} has no derivative at this point, as a root has none at zero.")


def _in_states(system: Matrices, states: list[str]) -> Matrices:
    """The last outputs become the states."""
    first = len(system.c) - len(states)
    basis, c = system.c[first:], system.c[:first]
    if len(states) != len(system.a) or system.d[first:].any() or (states and np.linalg.matrix_rank(basis) < len(basis)):
        raise InputError(
            f"states= must name {len(system.a)} independent variables that can stand for {listing(system.states)}, "
            "and that no input moves at once."
        )
    inverse = np.linalg.inv(basis)
    return Matrices(basis @ system.a @ inverse, basis @ system.b, c @ inverse, system.d[:first], states, system.period)


def _state_space(system: Matrices, inputs: list[str], outputs: list[str]) -> control.StateSpace:
    import control

    labels = {"inputs": _labels(inputs or ["none"]), "outputs": _labels(outputs), "states": _labels(system.states)}
    # python-control cannot construct a matrix of one row and no column, so there is an input to begin with.
    b, d = (part + 0.0 if inputs else np.zeros((len(part), 1)) for part in (system.b, system.d))
    result = control.StateSpace(system.a + 0.0, b, system.c + 0.0, d, system.period, **labels)
    if not inputs:
        result.B, result.D = system.b, system.d
        result.set_inputs(0)
    return result


def _labels(names: list[str]) -> list[str]:
    """python-control forbids dots. Names that would then be equal get trailing underscores."""
    labels: dict[str, None] = {}
    for name in names:
        label = name.replace(".", "_")
        while label in labels:
            label += "_"
        labels[label] = None
    return list(labels)
