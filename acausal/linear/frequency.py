"""Frequency responses and stability margins, by solving (jw - A) x = B at each frequency."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from acausal.analysis.matrices import Matrices
from acausal.linear.channels import as_continuous, channel, finite_zeros, gain_at_rest, matrices, numbers, single

if TYPE_CHECKING:
    from control import StateSpace

_POINTS_PER_DECADE = 40
_LARGE = 30  # states


@dataclass(frozen=True)
class Margins:
    """Of a loop gain. Of several crossings the closest counts; with none, the margin is infinite."""

    phase_margin: float  # in degrees
    crossover: float  # where the gain is 1
    gain_margin: float  # a factor; below 1 if the nearer danger is a lower gain
    phase_crossover: float  # where the phase is -180 degrees
    delay_margin: float  # the dead time that uses up a phase margin, in s
    peak_sensitivity: float  # one over the least distance from -1
    stable: bool  # whether the closed loop is

    def __str__(self) -> str:
        phase = f"{self.phase_margin:.2f} deg at {self.crossover:.5g} rad/s"
        gain = f"{20 * np.log10(self.gain_margin):.2f} dB at {self.phase_crossover:.5g} rad/s"
        return (
            f"phase margin {phase if np.isfinite(self.phase_margin) else 'infinite'}, "
            f"gain margin {gain if np.isfinite(self.gain_margin) else 'infinite'}\n"
            f"delay margin {self.delay_margin:.4g} s, peak sensitivity {self.peak_sensitivity:.4g}, "
            f"closed loop {'stable' if self.stable else 'NOT stable'}"
        )


def frequency_response(system: StateSpace, frequencies: Sequence[float] | np.ndarray) -> np.ndarray:
    """Complex gains by output, input and frequency; or by frequency alone, for one input and one output."""
    values = _responses(matrices(system), numbers(frequencies, "The frequencies")).transpose(1, 2, 0)
    return values[0, 0] if values.shape[:2] == (1, 1) else values


def _responses(system: Matrices, frequencies: np.ndarray) -> np.ndarray:
    points = np.exp(1j * frequencies * system.period) if system.period else 1j * frequencies
    values, identity = np.empty((len(points), *system.d.shape), complex), np.eye(len(system.a))
    for k, point in enumerate(points):
        try:
            values[k] = system.c @ np.linalg.solve(point * identity - system.a, system.b) + system.d
        except np.linalg.LinAlgError:
            values[k] = np.inf
    return values


def _from_roots(part: Matrices, zeros: np.ndarray, poles: np.ndarray) -> Callable[[np.ndarray], np.ndarray] | None:
    """The response as a product over its roots, which is far cheaper for a large system; None if that is less exact."""

    def logarithm(frequencies: np.ndarray) -> np.ndarray:
        points = (np.exp(1j * frequencies * part.period) if part.period else 1j * frequencies)[:, None]
        with np.errstate(divide="ignore"):
            return np.log(points - zeros).sum(axis=1) - np.log(points - poles).sum(axis=1)

    sizes = np.abs(as_continuous(poles, part.period))
    probes = 0.77 * np.quantile(sizes[np.isfinite(sizes) & (sizes > 0)].tolist() or [1], np.linspace(0, 1, 12))
    with np.errstate(all="ignore"):
        factors = np.log(_responses(part, probes)[:, 0, 0]) - logarithm(probes)
        if not np.abs(np.exp(factors - factors[0]) - 1).max() < 1e-6:
            return None
    return lambda frequencies: np.exp(logarithm(frequencies) + factors[0])


def closed_poles(part: Matrices, gain: float = 1) -> np.ndarray:
    """Under negative feedback; infinite where that has no solution."""
    if not (difference := 1 + gain * part.d.item()):
        return np.full(len(part.a), np.inf, complex)
    return np.linalg.eigvals(part.a - part.b @ part.c * gain / difference).astype(complex)


def decays(roots: np.ndarray, period: float) -> bool:
    poles = as_continuous(roots, period)
    return bool((poles.real < -1e-12 * np.abs(poles[np.isfinite(poles)]).max(initial=0)).all())


class Sweep:
    """A channel's response on a grid that reaches `decades` beyond its roots, and is finer at each resonance."""

    def __init__(self, part: Matrices, decades: float = 3, as_loop: bool = False) -> None:
        found = [np.linalg.eigvals(part.a), finite_zeros(part), *([closed_poles(part)] if as_loop else [])]
        quick = _from_roots(part, found[1], found[0]) if len(part.a) > _LARGE else None
        self._respond = quick or (lambda frequencies: _responses(part, frequencies)[:, 0, 0])
        roots = as_continuous(np.concatenate(found), part.period)
        roots = roots[np.isfinite(roots)]
        fastest = np.abs(as_continuous(found[0], part.period)).clip(max=np.pi / (part.period or 1e-300)).max(initial=0)
        roots = roots[np.abs(roots) > 1e-9 * fastest]
        corners = np.log10(np.abs(roots)) if len(roots) else np.zeros(1)
        high = np.log10(np.pi / part.period) - 1e-9 if part.period else corners.max() + decades
        low = min(corners.min(), high - 1) - decades
        grid = [np.logspace(low, high, int(_POINTS_PER_DECADE * (high - low)) + 2)]
        for root in roots[roots.imag > 3 * np.abs(roots.real)]:
            width = max(abs(root.real), 1e-6 * root.imag)
            grid.append(root.imag + width * np.tan(np.linspace(-1.5, 1.5, 24)))
        frequencies = np.unique(np.concatenate(grid))
        self.frequencies = frequencies[(frequencies >= grid[0][0]) & (frequencies <= grid[0][-1])]
        self.values = self._respond(self.frequencies)

    def at(self, frequency: float) -> complex:
        return self._respond(np.array([frequency])).item()

    def phases(self) -> np.ndarray:
        """In degrees, without jumps, from -90 for each integrator and -180 for a negative gain."""
        # An undamped pole turns by exactly half a circle, which counts as a lag; an undamped zero as a lead.
        turns, sizes = np.angle(self.values[1:] * self.values[:-1].conj()), np.abs(self.values) + 1e-300
        for k in np.flatnonzero(np.abs(turns) > 3.1):
            turns[k] = abs(turns[k]) * (-1 if sizes[k] > sizes[max(k - 2, 0)] else 1)
        phases = np.degrees(np.angle(self.values[0]) + np.concatenate([[0], np.cumsum(turns)]))
        slope = np.log(sizes[1] / sizes[0]) / np.log(self.frequencies[1] / self.frequencies[0])
        return phases - 360 * np.round((phases[0] - 90 * slope + 90) / 360)

    def crossings(self, measure: Callable[[np.ndarray], np.ndarray]) -> Iterator[float]:
        """The frequencies at which a measure of the response passes through zero, but not by a jump."""
        from scipy.optimize import brentq

        levels = measure(self.values)
        for k in np.flatnonzero((levels[:-1] > 0) != (levels[1:] > 0)):
            if max(abs(levels[k]), abs(levels[k + 1])) > 1e-10:
                root = brentq(lambda w: measure(np.array(self.at(w))), *self.frequencies[k : k + 2], xtol=1e-300)
                if abs(measure(np.array(self.at(root)))) < 1e-6:
                    yield root


def margins(loop_gain: StateSpace) -> Margins:
    """The margins of a loop gain L, which is closed by negative feedback as L / (1 + L)."""
    from scipy.optimize import minimize_scalar

    part = channel(single(loop_gain))
    sweep = Sweep(part, as_loop=True)
    phases = {w: float(np.angle(-sweep.at(w), deg=True)) for w in sweep.crossings(lambda v: np.abs(v) - 1)}
    reals = {w: sweep.at(w).real for w in sweep.crossings(lambda v: np.sin(np.angle(v)))} | {0.0: gain_at_rest(part)}
    if part.period:
        reals[np.pi / part.period] = sweep.at(np.pi / part.period).real
    gains = {w: -1 / value for w, value in reals.items() if value < -1e-12}
    crossover = min(phases, key=lambda w: abs(phases[w]), default=np.nan)
    phase_crossover = min(gains, key=lambda w: abs(np.log(gains[w])), default=np.nan)
    stable = decays(closed_poles(part), part.period)

    k = int(np.abs(1 + sweep.values).argmin())
    around = sweep.frequencies[max(k - 1, 0) : k + 2]
    nearest = minimize_scalar(lambda w: abs(1 + sweep.at(w)), bounds=around[[0, -1]], method="bounded").fun
    nearest = min(nearest, abs(1 + reals[0]), np.inf if part.period else abs(1 + part.d.item()))
    return Margins(
        phases.get(crossover, np.inf),
        crossover,
        gains.get(phase_crossover, np.inf),
        phase_crossover,
        min((float(np.radians(phase % 360) / w) for w, phase in phases.items()), default=np.inf) if stable else 0.0,
        float(1 / nearest) if nearest else np.inf,
        stable,
    )
