"""What a least-squares problem's Jacobian says of its estimates: their errors, and which are confounded."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

# With columns of length 1: a singular value that is the solver's error, and one that marks near dependence.
_DEPENDENT = 1e-5
_NEARLY_DEPENDENT = 0.05
_LARGE_ERROR = 0.1  # of the estimate
_NO_EFFECT = 1e-9  # of the data's size, for a change as large as the estimate


class Uncertainty(NamedTuple):
    errors: np.ndarray  # infinite for what the data do not determine
    correlation: np.ndarray
    idle: list[int]  # the estimates that have no effect
    confounded: list[list[int]]


def uncertainty(jacobian: np.ndarray, residuals: np.ndarray, sizes: np.ndarray, data_size: float) -> Uncertainty:
    """`sizes` are those of the estimates, and `data_size` the length of the weighted data."""
    count, lengths = len(sizes), np.linalg.norm(jacobian, axis=0)
    idle = lengths * sizes <= _NO_EFFECT * data_size
    lengths[idle] = np.inf
    _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    regular = singular > _DEPENDENT
    deviation = np.sqrt(residuals @ residuals / (len(residuals) - regular.sum()))

    spreads = directions[regular] / singular[regular, None] / lengths
    covariance = spreads.T @ spreads
    scatter = np.sqrt(np.diag(covariance))
    # The projection on the null space does not depend on which basis the decomposition chose for it.
    null = directions[~regular] * ~idle
    blur = np.clip(10 * singular[~regular].max(initial=0) / singular[regular].min(initial=1), 1e-5, 0.1)
    shares = np.linalg.norm(null, axis=0)
    shares[shares < blur] = np.inf
    linked = np.abs(null.T @ null) / np.outer(shares, shares) > 0.01
    undetermined = idle | linked.diagonal()
    for value, direction, spread in zip(singular[regular], directions[regular], spreads):
        vague = (np.abs(direction) > 0.1) & ~undetermined
        if value < _NEARLY_DEPENDENT and (deviation * np.abs(spread) > _LARGE_ERROR * sizes)[vague].any():
            linked |= np.outer(vague, vague)

    known = np.where(undetermined, np.nan, scatter)
    correlation = covariance / np.outer(known, known)
    errors = np.where(undetermined, np.inf, deviation * scatter)
    return Uncertainty(errors, correlation, np.flatnonzero(idle).tolist(), _groups(linked, count))


def _groups(linked: np.ndarray, count: int) -> list[list[int]]:
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(linked)[1]
    groups = [[k for k in range(count) if labels[k] == label] for label in np.unique(labels)]
    return [group for group in groups if len(group) > 1]
