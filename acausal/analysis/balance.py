"""The equations of a steady state, and Newton's method on them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from acausal.analysis.dynamics import Dynamics
from acausal.analysis.matrices import spread
from acausal.runtime.binding import Instance

# A motion is steady if no rate has changed after a while. Two spans rule out that it merely repeats.
_SPANS = (0.731e-3, 1.137e-3)
_TOLERANCE = 1e-10
_NEGLIGIBLE = 1e-12


class Trial(NamedTuple):
    row: np.ndarray
    free: np.ndarray  # the inputs and parameters that are solved for
    rates: np.ndarray
    jacobian: np.ndarray  # of the rates, by the coordinates and the free values
    residuals: np.ndarray  # the rates that must vanish, the drift of all rates, and the misses of held outputs
    slopes: np.ndarray  # of the residuals
    sizes: np.ndarray  # the usual ones, of the coordinates and the free values
    weights: np.ndarray  # the usual sizes of the residuals

    @property
    def misses(self) -> np.ndarray:
        return np.nan_to_num(np.abs(self.residuals) / self.weights, nan=np.inf)


def advancing_coordinates(dynamics: Dynamics, named: Collection[int] = ()) -> np.ndarray:
    """Which are angles, positions whose derivative is a declared speed, energy meters, or among the named nodes."""
    ode, graph = dynamics.executable.ode, dynamics.executable.graph
    kinematic = {
        side for e in ode.equations if not graph.args[e.lhs] and not graph.args[e.rhs] for side in (e.lhs, e.rhs)
    }
    read, wanted = set(graph.varying(ode.rates)), set(graph.varying(named))

    def advances(symbol: int) -> bool:
        units = {member.unit for _, member in ode.reduced.members.get(symbol, [])}
        if declared := ode.flat.symbols.get(graph.names[symbol]):
            units.add(declared.unit)
        is_position = "m" in units and (graph.rates.get(symbol) in kinematic or symbol not in read)
        is_meter = "J" in units and symbol not in read
        return "rad" in units or is_position or is_meter or dynamics.holds.get(symbol, symbol) in wanted

    return np.array([advances(symbol) for symbol in dynamics.symbols], bool)


class Balance:
    """The outputs of `dynamics` are held at `targets`, and its inputs, which lie in `free_slots`, are solved for.

    The coordinates at the positions `frozen` keep their values, whatever their rates.
    """

    def __init__(
        self,
        dynamics: Dynamics,
        instance: Instance,
        advancing: np.ndarray,
        targets: Sequence[float] = (),
        free_slots: Sequence[int] = (),
        frozen: Sequence[int] = (),
    ) -> None:
        self._dynamics, self._instance = dynamics, instance
        self._targets, self._free_slots = np.array(targets, float), np.array(free_slots, int)
        self._count = len(dynamics.symbols)
        self._frozen = list(frozen)
        self.advancing = self._with_copies(advancing & ~np.isin(range(self._count), frozen), instance.row.copy())

    def _with_copies(self, advancing: np.ndarray, row: np.ndarray) -> np.ndarray:
        """What is only a delayed or sampled copy of something that advances, advances too."""
        dynamics, count = self._dynamics, self._count
        if dynamics.states.stop == count:
            return advancing
        row = dynamics.with_flags_set(self._instance, row)
        flow = dynamics.flow(self._instance, row)
        jump = dynamics.jump(self._instance, row, flow, range(len(dynamics.executable.ode.events.samplers)))
        reads = np.vstack([flow.slopes[: dynamics.delayed.stop], jump.slopes])[:, :count] != 0
        reads[dynamics.states] = False
        reads[reads.diagonal()] = False
        return spread(reads, advancing)

    def trial(self, row: np.ndarray, free: np.ndarray, span: float = _SPANS[0], settle: bool = True) -> Trial:
        """The residuals at a row, once its modes agree with it."""
        instance, advancing, count = self._instance, self.advancing, self._count
        instance.row[:] = row
        instance.values[self._free_slots] = free
        failed = (len(free) and instance.call("apply_parameters")) or (settle and instance.call("settle"))
        with np.errstate(all="ignore"):
            row = self._dynamics.with_flags_set(instance, instance.row.copy())
            values, slopes = self._motion(row)
            rates, jacobian = values[:count], slopes[:count]
            later_values, later_slopes = self._motion(self.advanced(row, rates, span))
            later = later_slopes[:count]
            drift = later - jacobian + span * later[:, :count][:, advancing] @ jacobian[advancing]
            residuals = np.concatenate(
                [np.where(advancing, 0, rates), later_values[:count] - rates, values[count:] - self._targets]
            )
            sizes = np.maximum(np.abs([*np.where(advancing, 0, row[self._dynamics.slots]), *free]), 1)
            usual = np.abs(slopes) @ sizes
        usual[~(usual > 0)] = 1
        return Trial(
            row,
            free,
            rates,
            jacobian,
            residuals + (np.nan if failed else 0),
            np.vstack([jacobian * ~advancing[:, None], drift, slopes[count:]]),
            sizes,
            np.concatenate([usual[:count], usual]),
        )

    def _motion(self, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values, slopes = self._dynamics.motion(self._instance, row)
        values[self._frozen] = slopes[self._frozen] = slopes[:, self._frozen] = 0
        return values, slopes

    def advanced(self, row: np.ndarray, rates: np.ndarray, span: float) -> np.ndarray:
        """The row after a span of steady motion."""
        later = row.copy()
        later[0] += span
        return self._dynamics.moved(self._instance, later, span * np.where(self.advancing, rates, 0))

    def moved(self, trial: Trial, step: np.ndarray) -> Trial:
        row = self._dynamics.moved(self._instance, trial.row, step[: self._count])
        return self.trial(row, trial.free + step[self._count :])

    def is_steady(self, trial: Trial) -> bool:
        if trial.misses.max(initial=0) >= _TOLERANCE:
            return False
        return bool(self.trial(trial.row, trial.free, _SPANS[1]).misses.max(initial=0) < _TOLERANCE)

    def stays_steady(self, trial: Trial, span: float) -> bool:
        """Whether what advances can go on for long, unlike a drive on its way to a position."""
        return bool(self.trial(trial.row, trial.free, span).misses.max(initial=0) < 1e-4)

    def has_run_away(self, first: Trial, last: Trial) -> bool:
        """Whether the residuals vanish only at infinity, as a motor's torque does with its slip."""
        grown = last.sizes > 100 * first.sizes
        if not grown.any():
            return False
        _, values, right = np.linalg.svd(last.slopes * last.sizes / last.weights[:, None], full_matrices=False)
        return bool((np.abs(right[values < 1e-8][:, grown]) > 0.1).any())

    def changing(self, trial: Trial, above: float = 0) -> list[str]:
        """The coordinates that are furthest from steady."""
        misses = trial.misses[: 2 * self._count].reshape(2, -1).max(axis=0)
        names, least = self._dynamics.names(trial.row), max(above, 1e-3 * misses.max(initial=0))
        return [names[k] for k in np.argsort(-misses) if misses[k] >= least and misses[k] > _TOLERANCE]

    def solve(self, trial: Trial) -> Trial:
        """Damped Gauss-Newton steps, as far as they help."""
        origin = trial.row[self._dynamics.slots]
        for _ in range(60):
            if not 1e-15 < trial.misses.max(initial=0) < np.inf or not np.isfinite(trial.slopes).all():
                break
            step, before = self._step(trial, origin), np.linalg.norm(trial.misses)
            share, stopped = self._share_within_stops(trial, step)
            for damping in share * 0.5 ** np.arange(1 if before < _TOLERANCE else 16):
                candidate = self.moved(trial, damping * step)
                with np.errstate(over="ignore"):
                    after = np.linalg.norm(candidate.residuals / trial.weights)
                if after < (1 - 1e-3 * damping) * before:
                    trial = candidate
                    origin[stopped] = trial.row[self._dynamics.slots[stopped]]
                    break
            else:
                break
        return trial

    def _share_within_stops(self, trial: Trial, step: np.ndarray) -> tuple[float, list[int]]:
        """How much of a step just reaches the first limit at which a state stops itself, and which state that is."""
        states, query = self._dynamics.stops
        if not states:
            return 1, []
        end = self._dynamics.moved(self._instance, trial.row, step[: self._count])
        here, there = self._instance.evaluate(query, np.array([trial.row, end])).T
        margins = 1e-9 * trial.sizes[states]
        crossed = np.flatnonzero((here * there < 0) & (np.abs(here) > 2 * margins))
        shares = {float((abs(here[k]) + margins[k]) / abs(here[k] - there[k])): [states[k]] for k in crossed}
        return min(shares.items(), default=(1, []))

    def _step(self, trial: Trial, origin: np.ndarray) -> np.ndarray:
        """Where the steady state is not unique, the step keeps what the motion conserves, such as heat."""
        sizes, weights, count = trial.sizes, trial.weights, self._count
        left, values, right = np.linalg.svd(trial.slopes * sizes / weights[:, None], full_matrices=False)
        rank = int((values > _NEGLIGIBLE).sum())
        step = -sizes * (right[:rank].T @ (left[:, :rank].T @ (trial.residuals / weights) / values[:rank]))
        kept = np.flatnonzero(~self.advancing)
        if rank < len(sizes) and len(kept):
            left, values, _ = np.linalg.svd(trial.jacobian[kept] * sizes / weights[kept, None])
            conserved = left[:, values <= _NEGLIGIBLE].T / weights[kept]
            conserved /= np.linalg.norm(conserved * sizes[kept], axis=1)[:, None]
            free = sizes[:, None] * right[rank:].T
            change = (trial.row[self._dynamics.slots] + step[:count] - origin)[kept]
            coupling = conserved @ free[kept]
            coupling[np.abs(coupling) < 1e-8] = 0
            step = step - free @ np.linalg.lstsq(coupling, conserved @ change, rcond=1e-8)[0]
        return step
