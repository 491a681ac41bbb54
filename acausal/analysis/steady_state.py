"""Finding a steady state, in which angles and positions may advance at constant speed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from acausal.analysis.balance import Balance, Trial, advancing_coordinates
from acausal.analysis.dynamics import Dynamics
from acausal.analysis.point import Point
from acausal.arguments import by_name, real_number
from acausal.compiler.graph import TIME
from acausal.errors import InputError, ModelError, listing
from acausal.runtime.conditions import Conditions
from acausal.runtime.executable import Executable
from acausal.runtime.run import Request, run, started

_SPANS_OF_A_RUN = (0.01, 0.09, 0.2, 0.7, 2.0, 7.0, 20.0, 70.0, 900.0, 9e3)
_MOST_STEPS = 2e5  # of each run
_MOST_SWITCHINGS = 8
_LONG = 1e3  # seconds


@dataclass(frozen=True)
class Goal:
    """By scalar names: the values to hold, what to solve for, further states that may advance, and those frozen."""

    hold: Mapping[str, float]
    solve_for: Sequence[str]
    advancing: Sequence[str]
    frozen: Sequence[str]


def read_goal(
    executable: Executable,
    hold: Mapping[str, Any] | None,
    solve_for: Sequence[str],
    advancing: Sequence[str],
    frozen: Sequence[str],
) -> Goal:
    held: dict[str, float] = {}
    for name, value in by_name(hold, "hold").items():
        scalars = executable.scalars(name)
        values = list(value) if isinstance(value, (list, tuple, np.ndarray)) else [value] * len(scalars)
        if len(values) != len(scalars):
            raise InputError(f"{name} has {len(scalars)} elements, but {len(values)} values were given.")
        held |= {key: real_number(item, f"The held value of {key}") for key, item in zip(scalars, values)}
    free = list(dict.fromkeys(executable.scalars(solve_for)))
    for name in free:
        symbol = executable.flat.symbols.get(name)
        if symbol is None or not (symbol.kind == "parameter" or symbol in executable.flat.inputs):
            raise InputError(f"Cannot solve for {name}: it is neither a parameter nor an input that nothing feeds.")
    if len(free) > len(held):
        raise InputError(f"Solving for {listing(free)} takes {len(free)} held values, but hold= has {len(held)}.")
    return Goal(held, free, executable.scalars(advancing), executable.scalars(frozen))


class SteadyPoint(Point):
    """A point that is known to be steady."""


def steady_state(executable: Executable, conditions: Conditions, time: float, goal: Goal, has_start: bool) -> Point:
    """Newton's method from the start. If that fails, or strays to a point that would not last, from runs."""
    search = _Search(executable, conditions, time, goal)
    last, found = search.first_row, search.settle(search.first_row)
    # What would not last is taken at once only where it was plainly asked for.
    reach = np.inf if conditions.row is not None else 0.5 if has_start else 1e-3
    if found is not None and (search.is_near_start(found, reach) or search.lasts(found)):
        return search.point(found)
    for row in search.guesses():
        if (steady := search.settle(row)) is not None and search.lasts(steady):
            return search.point(steady)
        found = found or steady
        last = row
    if found is None:
        raise ModelError(search.explain(last))
    for row in search.guesses_beside(found):
        if (steady := search.settle(row)) is not None and search.lasts(steady):
            return search.point(steady)
    return search.point(found)


class _Search:
    def __init__(self, executable: Executable, conditions: Conditions, time: float, goal: Goal) -> None:
        self._executable, self._time, self._goal = executable, time, goal
        ode, image = executable.ode, executable.image
        free = [executable.flat.symbols[name].node for name in goal.solve_for]
        self._dynamics = dynamics = Dynamics(executable, list(map(executable.node, goal.hold)), free)
        untrimmed = Dynamics(executable) if goal.hold else None
        dynamics.refuse_sampled_code(needed_only=False)
        self._triggers = image.query([restart.trigger for restart in ode.events.restarts])
        self._thresholds = image.query([watch.operand for watch in ode.events.watches if watch.kind == "positive"])
        self._whole = conditions
        self._conditions = replace(
            conditions, tables={k: _held(time, *table) for k, table in conditions.tables.items()}
        )
        self._instance = instance = started(executable, self._conditions, time)
        self.first_row = instance.row.copy()
        self._first_free = executable.evaluate(free, self.first_row, conditions.settings)[:, 0]
        advancing = advancing_coordinates(dynamics, list(map(executable.node, goal.advancing)))
        slots = [image.assembler.slots[ode.graph.setter(node)] for node in free]
        self._frozen = frozen = self._frozen_states()
        self._balance = Balance(dynamics, instance, advancing, list(goal.hold.values()), slots, frozen)
        self._untrimmed = None
        if untrimmed is not None:
            self._untrimmed = Balance(untrimmed, started(executable, self._conditions, time), advancing, frozen=frozen)
        self._switching: list[str] = []  # what the last `when` changed
        self._cycling: list[str] = []  # the same, if that never ended

    def point(self, trial: Trial) -> Point:
        executable, settings = self._executable, dict(self._conditions.settings)
        for name, value in zip(self._goal.solve_for, trial.free):
            settings[executable.image.setting_slot(executable.flat.symbols[name])] = float(value)
        return SteadyPoint(executable, trial.row, settings, after_event=False)

    def _frozen_states(self) -> list[int]:
        """Their positions among the coordinates."""
        executable, states = self._executable, self._executable.ode.states
        found = {name: executable.graph.varying([executable.node(name)]) for name in self._goal.frozen}
        for name, nodes in found.items():
            if sum(node in states for node in nodes) != 1:
                known = listing(executable.ode.declared_states(), 30)
                raise InputError(f"{name} cannot be frozen, as it follows no single state. The states are {known}.")
        return [states.index(node) for nodes in found.values() for node in nodes if node in states]

    def settle(self, row: np.ndarray) -> Trial | None:
        """The steady state at which the search from a row ends, if it does."""
        row, frozen = row.copy(), self._dynamics.slots[self._frozen]
        row[frozen] = self.first_row[frozen]
        steady = self._settle(row)
        if steady is None and self._untrimmed is not None:
            return self._settle(self._untrimmed.solve(self._untrimmed.trial(row, np.empty(0))).row)
        return steady

    def _settle(self, row: np.ndarray) -> Trial | None:
        balance = self._balance
        trial = balance.trial(row, self._first_free)
        for _ in range(_MOST_SWITCHINGS):
            first, trial = trial, balance.solve(trial)
            if not balance.is_steady(trial) or balance.has_run_away(first, trial):
                return None
            switched = self._after_whens(first.row, trial.row)
            if switched is None:
                return trial
            trial = balance.trial(switched, trial.free)
        self._cycling = self._switching
        return None

    def _after_whens(self, before: np.ndarray, after: np.ndarray) -> np.ndarray | None:
        """The row once each `when` has acted whose condition turned true on the way; None if none does anything."""
        dynamics, events, graph = self._dynamics, self._executable.ode.events, self._executable.graph
        slots = self._executable.image.assembler.slots
        conditions = [slots[memory] for node, memory in events.memories.items() if node not in dynamics.holds]
        row = after.copy()
        row[conditions] = before[conditions]
        restarted = np.flatnonzero(self._instance.evaluate(self._triggers, row))
        row = dynamics.updated(self._instance, row, dynamics.latched)
        changed = [s for s in dynamics.latched if row[slots[dynamics.holds[s]]] != after[slots[dynamics.holds[s]]]]
        if not changed and not len(restarted):
            return None
        self._switching = [graph.names[s] for s in [*changed, *(events.restarts[k].target for k in restarted)]]
        if len(restarted):
            return before
        for symbol in changed:
            row[slots[events.memories[symbol]]] = row[slots[dynamics.holds[symbol]]]
        return row

    def _growing_modes(self, trial: Trial) -> np.ndarray:
        poles, vectors = np.linalg.eig(trial.jacobian[:, : len(trial.rates)])
        return vectors[:, poles.real > 1e-7 * np.abs(poles).max(initial=1)].T

    def lasts(self, trial: Trial) -> bool:
        """Whether it is stable, and nothing advances towards a threshold, as a shaft does within its play."""
        rows = np.array([trial.row, self._balance.advanced(trial.row, trial.rates, _LONG)])
        rows[1, 0] = self._time
        now, later = self._instance.evaluate(self._thresholds, rows).T
        crossing = (now * later < 0) & (np.abs(later - now) > 1e-3)
        return not len(self._growing_modes(trial)) and not crossing.any() and self._balance.stays_steady(trial, _LONG)

    def is_near_start(self, trial: Trial, reach: float) -> bool:
        move = np.abs(trial.row - self.first_row)[self._dynamics.slots]
        return bool((move <= reach * trial.sizes[: len(move)]).all())

    def guesses(self) -> Iterator[np.ndarray]:
        """The end of a run up to the time that was asked for, then ever later rows of a run from that time."""
        if self._time > 0 and self._whole.row is None:
            times = np.array([self._time])
            yield from run(self._executable, Request(self._whole, 0, self._time, times, most_steps=_MOST_STEPS)).rows
        yield from self._rows_of_a_run(self.first_row, self._conditions)

    def guesses_beside(self, found: Trial) -> Iterator[np.ndarray]:
        """Rows of runs that leave an unstable point, to either side."""
        conditions = replace(self._conditions, settings=dict(self.point(found)._settings))
        for mode in self._growing_modes(found).real[:1]:
            nudge = 0.01 * mode / np.abs(mode / found.sizes[: len(mode)]).max()
            for side in (nudge, -nudge):
                yield from self._rows_of_a_run(self._dynamics.moved(self._instance, found.row, side), conditions)

    def _rows_of_a_run(self, row: np.ndarray, conditions: Conditions) -> Iterator[np.ndarray]:
        """After ever longer stretches, each row moved back to the time that was asked for."""
        steps = 0
        for span in _SPANS_OF_A_RUN:
            stop = self._time + span
            request = Request(conditions.resumed(row, False), self._time, stop, np.array([stop]))
            outcome = run(self._executable, replace(request, most_steps=_MOST_STEPS - steps))
            if not len(outcome.rows):
                return
            steps += outcome.statistics["steps"]
            row = self._moved_back(outcome.rows[0], span)
            yield row

    def _moved_back(self, row: np.ndarray, span: float) -> np.ndarray:
        dynamics, ode = self._dynamics, self._executable.ode
        row = self._balance.advanced(row, dynamics.motion(self._instance, row)[0][: len(dynamics.slots)], -span)
        row[0] = self._time
        slots = self._executable.image.assembler.slots
        by_time = {watch.held for watch in ode.events.watches if ode.graph.symbols(watch.operand) == [TIME]}
        for symbol in dynamics.latched:  # what was switched at a later time has not happened yet
            if not by_time.isdisjoint(ode.graph.symbols(ode.flat.definitions[symbol].rhs)):
                places = [slots[dynamics.holds[symbol]], slots[ode.flat.memory(symbol)]]
                row[places] = self.first_row[places]
        return row

    def explain(self, row: np.ndarray) -> str:
        """By what still changes at the last row of the runs."""
        if self._cycling:
            return f"No steady state was found: events keep changing {listing(self._cycling, most=5)}."
        advice = "Check that the loads can balance the sources, or give start= values near the point you expect."
        graph = self._executable.graph
        waves = [node for node in graph.varying(self._executable.ode.rates) if graph.ops[node] in ("sin", "cos")]
        if any(TIME in graph.symbols(node) for node in waves):
            advice += " An AC machine has a steady state only in a frame that turns with its supply."
        if waves and self._dynamics.clocks:
            advice += " A controller that samples alternating currents has none: analyse its continuous form."
        advice += " A slow state, such as the radius of a roll, can be kept as it is with frozen=."
        if hold := self._goal.hold:
            means = f" by {listing(self._goal.solve_for)}" if self._goal.solve_for else ""
            wish = listing(f"{name} at {value:g}" for name, value in hold.items())
            return f"No steady state was found that holds {wish}{means}. A limit may be in the way. {advice}"
        names = listing(self._balance.changing(self._balance.trial(row, self._first_free)), most=5) or "the model"
        return f"No steady state was found: {names} would keep changing. {advice}"


def _held(time: float, times: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.array([time]), np.array([np.interp(time, times, values)])
