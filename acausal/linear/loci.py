"""Root loci, over a loop's gain or over any parameter or input of a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.point import Point
from acausal.errors import InputError, ModelError
from acausal.linear.channels import channel, finite_zeros, numbers, single
from acausal.linear.frequency import closed_poles
from acausal.linear.plots import plot_locus
from acausal.model import Model

if TYPE_CHECKING:
    from control import StateSpace
    from matplotlib.figure import Figure

    from acausal.analysis.plots import Destination


@dataclass(frozen=True)
class Locus:
    """`poles` has a row for each of the `values` of `name`, and a column for each branch."""

    name: str
    values: np.ndarray
    poles: np.ndarray
    period: float = 0  # of a discrete system, whose poles are in z
    zeros: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    points: list[Point] = field(default_factory=list)  # over a parameter, the steady state of each value

    def plot(self, path: Destination = None, *, title: str | None = None, within: float | None = None) -> Figure:
        """The branches, coloured by the value. `within` shows only the poles up to that size."""
        return plot_locus(self, path, title, within)


def root_locus(loop_gain: StateSpace, gains: Sequence[float] | np.ndarray | None = None) -> Locus:
    """The poles of 1 / (1 + k L) over the factors k: by default 0, and 0.001 to 100."""
    part = channel(single(loop_gain))
    values = np.array([0, *np.geomspace(1e-3, 1e2, 501)]) if gains is None else numbers(gains, "The gains")
    poles = _tracked(values, [closed_poles(part, gain) for gain in values])
    return Locus("factor on the loop gain", values, poles, part.period, finite_zeros(part))


def parameter_locus(
    model: Model,
    name: str,
    values: Sequence[float] | np.ndarray,
    at: Point | None = None,
    *,
    hold: dict[str, float] | None = None,
    solve_for: Sequence[str] | str = (),
    advancing: Sequence[str] | str = (),
    frozen: Sequence[str] | str = (),
    **options: Any,
) -> Locus:
    """The model's poles over a parameter or an input, each at its own steady state.

    The first is sought from `at`, and each further one from the one before, with `hold`, `solve_for`,
    `advancing` and `frozen` as in `Model.steady_state`. The other options go to `Model.linearize`.
    """
    values, points, systems = numbers(values, f"The values of {name}"), [], []
    argument = "inputs" if set(model._executable.scalars(name)) <= set(model.inputs) else "parameters"
    for value in values:
        given: dict[str, Any] = {argument: {name: value}}
        try:
            at = model.steady_state(
                **given, start=at, hold=hold, solve_for=solve_for, advancing=advancing, frozen=frozen
            )
        except ModelError as error:
            raise type(error)(f"At {name} = {value:g}: {error}") from None
        points.append(at)
        systems.append(model.linearize([], [], at, **options))
    if len({system.nstates for system in systems}) > 1:
        raise InputError(f"The number of states changes with {name}. Take a range in which it does not.")
    poles = _tracked(values, [np.linalg.eigvals(system.A) for system in systems])
    return Locus(name, values, poles, systems[0].dt, points=points)


def _tracked(values: np.ndarray, sets: list[np.ndarray]) -> np.ndarray:
    """Each set of poles in the order that best continues the branches, which may cross."""
    from scipy.optimize import linear_sum_assignment

    poles = np.array(sets, complex).reshape(len(sets), -1)
    poles[0] = np.sort_complex(poles[0])
    for k in range(1, len(poles)):
        expected = poles[k - 1]
        with np.errstate(all="ignore"):
            if k > 1 and values[k - 1] != values[k - 2]:
                ahead = (values[k] - values[k - 1]) / (values[k - 1] - values[k - 2])
                expected = expected + np.clip(ahead, -2, 2) * (expected - poles[k - 2])
            # Relative, or the stride of one fast pole would be shared out as a shuffle among all the slow ones.
            sizes = np.abs(expected)[:, None] + np.abs(poles[k]) + 1e-9 * np.abs(poles[k]).max(initial=1e-300)
            distances = np.abs(expected[:, None] - poles[k]) / sizes
            # A branch reaches the other half-plane only by way of the real axis.
            distances[poles[k - 1].imag[:, None] * poles[k].imag < 0] += 2
        poles[k] = poles[k, linear_sum_assignment(np.nan_to_num(distances, nan=1e200, posinf=1e200))[1]]
    return poles
