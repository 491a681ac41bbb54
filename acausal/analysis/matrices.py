"""Operations on state-space matrices that keep the states' names."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from acausal.errors import ModelError

ROUNDING = 1e-11


@dataclass(frozen=True)
class Matrices:
    """Continuous if `period` is zero."""

    a: np.ndarray
    b: np.ndarray
    c: np.ndarray
    d: np.ndarray
    states: list[str]
    period: float = 0

    @staticmethod
    def split(matrix: np.ndarray, states: list[str], period: float = 0) -> Matrices:
        n = len(states)
        return Matrices(matrix[:n, :n], matrix[:n, n:], matrix[n:, :n], matrix[n:, n:], states, period)

    def only(self, kept: np.ndarray) -> Matrices:
        """With only these states, given as a mask."""
        states = [name for name, keep in zip(self.states, kept) if keep]
        return replace(self, a=self.a[kept][:, kept], b=self.b[kept], c=self.c[:, kept], states=states)

    def without_unread(self, candidates: np.ndarray) -> Matrices:
        """Without those of the candidates that affect neither an output nor any other state."""
        return self.only(spread(self.a.T, ~candidates | self.c.any(axis=0)))

    def without_motions(self, motions: np.ndarray, removable: np.ndarray) -> Matrices:
        """Modulo motions (columns) that change nothing. A state that shared one becomes relative to the removed."""
        from scipy.linalg import qr

        candidates = np.flatnonzero(removable)
        removed = candidates[qr(motions[candidates].T, pivoting=True)[2][: motions.shape[1]]]
        projection = np.eye(len(self.a))
        shares = motions @ np.linalg.inv(motions[removed])
        projection[:, removed] -= np.where(np.abs(shares) > ROUNDING, shares, 0)
        kept = ~np.isin(np.arange(len(self.a)), removed)
        return replace(self, a=product(projection, self.a), b=product(projection, self.b)).only(kept)

    def idle_motions(self, among: np.ndarray) -> np.ndarray:
        """The displacements (columns) of the states `among` that change no rate and no output."""
        from scipy.linalg import null_space

        effects = np.vstack([self.a - np.eye(len(self.a)) * bool(self.period), self.c])[:, among]
        scales = np.ones(effects.shape[1])
        for _ in range(4):  # equilibrate, since the entries have all sorts of units
            effects = effects / _largest(effects, 1)[:, None]
            widths = np.sqrt(_largest(effects, 0))
            effects, scales = effects / widths, scales / widths
        basis = null_space(effects, rcond=ROUNDING) if effects.size else np.eye(len(scales))
        motions = np.zeros((len(self.a), basis.shape[1]))
        motions[among] = np.where(np.abs(basis) > ROUNDING, basis, 0) * scales[:, None]
        return motions


def _largest(matrix: np.ndarray, axis: int) -> np.ndarray:
    largest = np.abs(matrix).max(axis=axis, initial=0)
    return np.where(largest > 0, largest, 1)


def spread(links: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """The mask `reached`, with every row that a chain of nonzero links leads to from it."""
    while (more := links[:, reached].any(axis=1) & ~reached).any():
        reached = reached | more
    return reached


def product(left: np.ndarray, right: np.ndarray, plus: np.ndarray | float = 0, share: float = 1e-13) -> np.ndarray:
    """left @ right + plus, with exactly zero where the terms cancel but for this share of them."""
    total = left @ right + plus
    return np.where(np.abs(total) > share * (np.abs(left) @ np.abs(right) + np.abs(plus)), total, 0)


def absorb_derivatives(system: Matrices, orders: int) -> tuple[Matrices, np.ndarray]:
    """The inputs are [u, der(u), ...]. Shift the states by multiples of u, so that no rate needs a derivative.

    Also returns the feedthrough of the derivatives, which no shift can remove, by order, output and input.
    """
    b, d = np.split(system.b, orders, axis=1), np.split(system.d, orders, axis=1)
    for k in range(orders - 1, 0, -1):
        b[k - 1], d[k - 1] = product(system.a, b[k], b[k - 1]), product(system.c, b[k], d[k - 1])
    return replace(system, b=b[0], d=d[0]), np.array(d)[1:]


def pade(duration: float, order: int) -> np.ndarray:
    """[[A, B], [C, D]] of the Padé approximation of a dead time, as a ladder, which stays well conditioned.

    With h = tanh(sT/2), the delay is (1 - h) / (1 + h). The ladder is the continued fraction of h.
    """
    weights = np.sqrt(2 * np.arange(order) + 1.0)
    links = np.diag(1 / (weights[1:] * weights[:-1]), 1)
    inverse = np.linalg.inv(np.diag(np.arange(order) == 0) + links - links.T)
    a, b = -2 / duration * inverse, 2 / duration * inverse[:, :1]
    return np.block([[a, b], [2 * inverse[:1], 1 - 2 * inverse[:1, :1]]])


def solved(matrix: np.ndarray, given: np.ndarray, problem: str) -> np.ndarray:
    """The solution, or a ModelError that states the problem."""
    if np.abs(np.linalg.eigvals(matrix)).min(initial=1) < 1e-9:
        raise ModelError(problem)
    inverse = np.linalg.inv(matrix)
    for k, unit in enumerate(np.eye(len(matrix), dtype=bool)):
        inverse[~spread(matrix, unit), k] = 0
    return product(inverse, given)
