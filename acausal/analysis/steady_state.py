"""Finding a steady state, in which angles and positions may advance at constant speed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from acausal.analysis.derivatives import Derivatives
from acausal.analysis.point import Point
from acausal.compiler.graph import TIME
from acausal.errors import ModelError, listing
from acausal.runtime.conditions import Conditions
from acausal.runtime.executable import Executable
from acausal.runtime.run import Request, run, started

# A motion is steady if no rate has changed after a while. Two spans rule out that it merely repeats.
_SPANS = (0.731e-3, 1.137e-3)
_TOLERANCE = 1e-10
_HORIZONS = (0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0, 1e3, 1e4)


class _Trial(NamedTuple):
    row: np.ndarray
    rates: np.ndarray
    jacobian: np.ndarray
    residuals: np.ndarray
    slopes: np.ndarray  # of the residuals


def steady_state(executable: Executable, conditions: Conditions, time: float, has_start: bool) -> Point:
    """Newton's method from the start. If that fails or strays to an unstable point, from later in a run."""
    search = _Search(executable, conditions, time)
    first = search.first_row
    best = search.solve(first)
    found = best if search.is_steady(best) else None
    if found is None or not (has_start or _is_stable(found) or search.is_near_start(found)):
        for row in search.rows_of_a_run():
            trial = search.solve(row)
            if search.is_steady(trial):
                found = trial if found is None or _is_stable(trial) else found
                if _is_stable(trial):
                    break
    if found is None:
        raise ModelError(search.explain(best))
    return Point(executable, found.row, conditions.settings, after_event=False)


def _is_stable(trial: _Trial) -> bool:
    poles = np.linalg.eigvals(trial.jacobian)
    return bool((poles.real <= 1e-7 * np.abs(poles).max(initial=1)).all())


def advancing_states(executable: Executable) -> np.ndarray:
    """Which states are angles, or positions whose derivative is a declared speed."""
    ode, graph = executable.ode, executable.graph
    kinematic = {
        side for e in ode.equations if not graph.args[e.lhs] and not graph.args[e.rhs] for side in (e.lhs, e.rhs)
    }
    units = [{member.unit for _, member in ode.reduced.members.get(state, [])} for state in ode.states]
    return np.array(
        ["rad" in unit or ("m" in unit and graph.rates[state] in kinematic) for state, unit in zip(ode.states, units)],
        bool,
    )


class _Search:
    def __init__(self, executable: Executable, conditions: Conditions, time: float) -> None:
        ode = executable.ode
        self._executable, self._conditions, self._time = executable, conditions, time
        self._states = slice(1, 1 + len(ode.states))
        self._advancing = advancing_states(executable)
        self._derivatives = Derivatives(executable, ode.rates, ode.states)
        self._instance = started(executable, conditions, time)
        self.first_row = self._instance.row.copy()

    def _trial(self, row: np.ndarray, span: float = _SPANS[0]) -> _Trial:
        instance, advancing = self._instance, self._advancing
        instance.row[:] = row
        failed = instance.call("settle")
        row = instance.row.copy()
        rates, jacobian = self._derivatives.at(instance, row)
        row = instance.row.copy()
        later = row.copy()
        later[0] += span
        later[self._states] += span * advancing * rates
        later_rates, later_jacobian = self._derivatives.at(instance, later)
        jacobian, later_jacobian = (np.nan_to_num(matrix, posinf=0, neginf=0) for matrix in (jacobian, later_jacobian))
        drift = later_jacobian - jacobian + span * later_jacobian[:, advancing] @ jacobian[advancing]
        residuals = np.concatenate([np.where(advancing, 0, rates), later_rates - rates]) + (np.nan if failed else 0)
        return _Trial(row, rates, jacobian, residuals, np.vstack([jacobian * ~advancing[:, None], drift]))

    def _scales(self, trial: _Trial) -> tuple[np.ndarray, np.ndarray]:
        """The usual sizes of the states, and of the residuals."""
        states = np.maximum(np.abs(trial.row[self._states]), 1)
        states[self._advancing] = 1
        rates = np.abs(trial.jacobian) @ states
        return states, np.tile(np.where(rates > 0, rates, 1), 2)

    def _misses(self, trial: _Trial) -> np.ndarray:
        return np.nan_to_num(np.abs(trial.residuals) / self._scales(trial)[1], nan=np.inf)

    def is_steady(self, trial: _Trial) -> bool:
        return all(self._misses(t).max(initial=0) < _TOLERANCE for t in (trial, self._trial(trial.row, _SPANS[1])))

    def is_near_start(self, trial: _Trial) -> bool:
        move = np.abs(trial.row - self.first_row)[self._states]
        return bool((move <= 0.5 * self._scales(trial)[0]).all())

    def solve(self, row: np.ndarray) -> _Trial:
        """Damped Gauss-Newton steps, as far as they help."""
        trial, origin = self._trial(row), row[self._states]
        for _ in range(60):
            if not np.isfinite(trial.residuals).all() or self._misses(trial).max(initial=0) < 1e-15:
                break
            sizes, weights = self._scales(trial)
            step, before = (
                self._step(trial, origin, sizes, weights),
                np.linalg.norm(trial.residuals / weights),
            )
            for damping in 0.5 ** np.arange(1 if before < _TOLERANCE else 20):
                moved = trial.row.copy()
                moved[self._states] += damping * step
                candidate = self._trial(moved)
                if np.linalg.norm(candidate.residuals / weights) < (1 - 1e-3 * damping) * before:
                    trial = candidate
                    break
            else:
                break
        return trial

    def _step(self, trial: _Trial, origin: np.ndarray, sizes: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Where the steady state is not unique, the step keeps what the motion conserves, such as heat."""
        left, values, right = np.linalg.svd(trial.slopes * sizes / weights[:, None], full_matrices=False)
        rank = int((values > 1e-12).sum())
        step = -sizes * (right[:rank].T @ (left[:, :rank].T @ (trial.residuals / weights) / values[:rank]))
        if rank < len(sizes):
            kept = ~self._advancing
            scales = weights[: len(sizes)][kept]
            left, values, _ = np.linalg.svd(trial.jacobian[kept] * sizes / scales[:, None])
            conserved = left[:, values <= 1e-12].T / scales
            conserved /= np.linalg.norm(conserved * sizes[kept], axis=1)[:, None]
            free = sizes[:, None] * right[rank:].T
            change = (trial.row[self._states] + step - origin)[kept]
            coupling = conserved @ free[kept]
            coupling[np.abs(coupling) < 1e-8] = 0
            step = step - free @ np.linalg.lstsq(coupling, conserved @ change, rcond=1e-8)[0]
        return step

    def rows_of_a_run(self) -> list[np.ndarray]:
        """Guesses from ever later in a run, each moved back to the time that was asked for."""
        times = self._time + np.array(_HORIZONS)
        conditions = Conditions(
            self._conditions.settings, {k: _held(self._time, *t) for k, t in self._conditions.tables.items()}
        )
        request = Request(conditions.resumed(self.first_row, False), self._time, times[-1], times, most_steps=2e5)
        rows = run(self._executable, request).rows
        speeds = self._executable.evaluate(self._executable.ode.rates, rows, conditions.settings).T
        rows[:, self._states] -= (rows[:, :1] - self._time) * speeds * self._advancing
        rows[:, 0] = self._time
        return list(rows)

    def explain(self, trial: _Trial) -> str:
        graph, states = self._executable.graph, self._executable.ode.states
        misses = self._misses(trial).reshape(2, -1)
        worst = [k for k in np.argsort(-misses.max(axis=0)) if misses[:, k].max() >= 1e-3 * misses.max()]
        names = listing((graph.names[states[k]] for k in worst), most=5)
        advice = "Check that the loads can balance the sources, or give start= values near the point you expect."
        if TIME in graph.varying(self._executable.ode.rates):
            advice += (
                " What varies with time allows none; an AC machine has one only in a frame that turns with its supply."
            )
        return f"No steady state was found: {names} would keep changing. {advice}"


def _held(time: float, times: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.array([time]), np.array([np.interp(time, times, values)])
