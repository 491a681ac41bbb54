"""From a python-control system to well-scaled matrices, without the states that a response does not show."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.matrices import Matrices, product, spread
from acausal.errors import InputError

if TYPE_CHECKING:
    from control import StateSpace


def matrices(system: StateSpace) -> Matrices:
    """Balanced, which changes no pole, response or participation."""
    import control
    from scipy.linalg import matrix_balance

    if not isinstance(system, (control.StateSpace, control.TransferFunction)):
        raise InputError(f"Give a linear system, such as model.linearize() returns, not {type(system).__name__}.")
    system = system if isinstance(system, control.StateSpace) else control.ss(system)
    if not all(np.isfinite(part).all() for part in (system.A, system.B, system.C, system.D)):
        raise InputError("The linear system holds a number that is not finite.")
    scales = matrix_balance(system.A, permute=False, separate=True)[1][0] if system.nstates else np.ones(0)
    a, b, c = system.A * scales / scales[:, None], system.B / scales[:, None], system.C * scales
    return Matrices(a, b, c, system.D, list(system.state_labels), float(system.dt or 0))


def single(system: StateSpace) -> Matrices:
    whole = matrices(system)
    if whole.d.shape != (1, 1):
        raise InputError(
            f"This needs one input and one output, not {system.ninputs} and {system.noutputs}. "
            "Pick them with system[output, input]."
        )
    return whole


def channel(system: Matrices, row: int = 0, column: int = 0) -> Matrices:
    """One response, without the states off its path and the integrators that it cannot move or show."""
    part = replace(system, b=system.b[:, [column]], c=system.c[[row]], d=system.d[[row]][:, [column]])
    part = part.only(spread(part.a, part.b[:, 0] != 0) & spread(part.a.T, part.c[0] != 0))
    while True:
        size = len(part.a)
        for _ in ("unobservable", "uncontrollable"):
            everything = np.ones(len(part.a), bool)
            if (motions := part.idle_motions(everything)).size:
                part = part.without_motions(motions, everything)
            part = replace(part, a=part.a.T, b=part.c.T, c=part.b.T)
        if len(part.a) == size:
            return part


def gain_at_rest(part: Matrices) -> float:
    """Of a channel. It is infinite if the channel integrates."""
    if replace(part, c=0 * part.c).idle_motions(np.ones(len(part.a), bool)).size:
        return np.inf
    return (part.c @ np.linalg.solve(np.eye(len(part.a)) * bool(part.period) - part.a, part.b) + part.d).item()


def as_continuous(roots: np.ndarray, period: float) -> np.ndarray:
    """Roots in z as the roots in s that they sample; z = 0 becomes minus infinity."""
    if not period:
        return roots.astype(complex)
    with np.errstate(divide="ignore"):
        return np.log(np.abs(roots)) / period + 1j * (np.angle(roots) / period)


def finite_zeros(system: Matrices) -> np.ndarray:
    """Of one channel. Each step drops a state, along with a zero at infinity, until there is a feedthrough."""
    a, b, c, d = system.a, system.b, system.c, system.d.item()
    while not d:
        if not b.any() or not c.any():
            return np.empty(0, complex)
        # Where the output is zero, one state follows from the others, and its rate is the next output.
        k = int(np.abs(c[0]).argmax())
        c, others = c / c[0, k], np.arange(len(a)) != k
        kernel = np.eye(len(a))[:, others]
        kernel[k] = -c[0, others]
        d = product(c, b, share=1e-10).item()
        a, b, c = product(a[others], kernel), b[others], product(product(c, a), kernel)
    return np.linalg.eigvals(product(b, -c / d, a)).astype(complex)


def numbers(values: Any, what: str) -> np.ndarray:
    try:
        array = np.array(values, float, ndmin=1)
    except (TypeError, ValueError):
        array = np.array([np.nan])
    if array.ndim != 1 or not len(array) or not np.isfinite(array).all():
        raise InputError(f"{what} must be a list of finite numbers.")
    return array
