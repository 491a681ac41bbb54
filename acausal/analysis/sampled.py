"""One linear system from a continuous part, its dead times and its samplers."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from acausal.analysis.matrices import Matrices, pade, solved
from acausal.errors import InputError, listing

_MOST_TICKS = 1000


class Clock(NamedTuple):
    """All that ticks together. `now + before` are the slopes of the sampled variables' new values."""

    period: float
    offset: float
    sets: np.ndarray  # a mask of the sampled variables
    now: np.ndarray
    before: np.ndarray  # through pre()


@dataclass(frozen=True)
class Hybrid:
    """All columns are the states, the sampled variables, and the inputs."""

    rates: np.ndarray
    outputs: np.ndarray
    clocks: list[Clock]
    states: list[str]
    sampled: list[str]

    def with_pade(self, durations: np.ndarray, order: int) -> Hybrid:
        """The last states stand for the outputs of dead times, with their inputs for rates. Give them true states."""
        from scipy.linalg import block_diag

        count, width = len(durations), self.rates.shape[1]
        if not count:
            return self
        n, added = len(self.states) - count, count * order
        parts = [Matrices.split(pade(duration, order), [""] * order) for duration in durations]
        a, b, c, d = (block_diag(*(getattr(part, name) for part in parts)) for name in "abcd")
        # The old columns in terms of the new ones, and likewise the approximations' own states.
        old = np.insert(np.delete(np.eye(width), range(n, n + count), axis=1), [n] * added, 0, axis=1)
        own, signals = np.eye(old.shape[1])[n : n + added], self.rates[n:]
        old[n : n + count] = solved(
            np.eye(count) - d @ signals[:, n : n + count],
            c @ own + d @ signals @ old,
            f"The loop through {listing(self.states[n:])} has no Padé approximation of order {order}. Try another.",
        )
        return Hybrid(
            np.vstack([self.rates[:n] @ old, a @ own + b @ signals @ old]),
            self.outputs @ old,
            [clock._replace(now=clock.now @ old, before=clock.before @ old) for clock in self.clocks],
            [*self.states[:n], *(f"{name}[{k}]" for name in self.states[n:] for k in range(order))],
            self.sampled,
        )

    def continuous(self, held_inputs: np.ndarray) -> Matrices:
        """Tustin's map for each update, and the matching lag 1 / (1 + sT/2) for each hold.

        Together they make a new value (1 + sT/2) times the held mean, and an old one (1 - sT/2) times it.
        The inputs must include their first derivatives, as the second block of columns.
        """
        n, h = len(self.states), len(self.sampled)
        rows = np.zeros((h, self.rates.shape[1]))
        inputs = n + h + np.flatnonzero(held_inputs)
        for clock in sorted(self.clocks, key=lambda clock: -clock.period):
            own = n + np.flatnonzero(clock.sets)
            change = (clock.now + clock.before)[clock.sets]
            mass = np.eye(len(own)) + change[:, own]
            change[np.arange(len(own)), own] -= 1
            change[:, inputs + len(held_inputs)] += clock.period / 2 * (clock.now - clock.before)[clock.sets][:, inputs]
            problem = (
                f"The update of {listing(self.sampled[k - n] for k in own)} has a pole at z = -1, and so no "
                "continuous equivalent. Ask for the discrete-time model."
            )
            rows[clock.sets] = solved(mass, change, problem) * 2 / clock.period
        return self._trimmed(Matrices.split(np.vstack([self.rates, rows, self.outputs]), self.states + self.sampled))

    def discrete(self, held_inputs: dict[int, str]) -> Matrices:
        """Exact from just before one tick to the next, or over the common period of several clocks.

        The inputs are constant meanwhile, and the outputs are read just after the tick.
        """
        from scipy.linalg import expm

        period, ticks = self._schedule()
        n, h, width = len(self.states), len(self.sampled), self.rates.shape[1]
        # pre() of an input that is itself sampled is its value of the period before, which takes a state.
        late = [k for k in held_inputs if any(clock.before[:, n + h + k].any() for clock in self.clocks)]
        flow = np.zeros((width, width))
        flow[:n] = self.rates
        motion, outputs = np.eye(width, width + len(late)), None
        previous = motion.copy()
        previous[[n + h + k for k in late]] = np.eye(width + len(late))[width:]
        for (instant, clock), (following, _) in zip(ticks, [*ticks[1:], (period, None)]):
            new = clock.now @ motion + clock.before @ (motion if instant else previous)
            motion[n : n + h][clock.sets] = new[clock.sets]
            if following > instant:
                outputs = self.outputs @ motion if outputs is None else outputs
                motion[:n] = expm(flow * (following - instant))[:n] @ motion
            else:
                previous[n : n + h] = motion[n : n + h]
        assert outputs is not None
        matrix = np.vstack([motion[: n + h], motion[[n + h + k for k in late]], outputs])
        order = [*range(n + h), *range(width, width + len(late)), *range(n + h, width)]
        names = [*self.states, *self.sampled, *(f"pre({held_inputs[k]})" for k in late)]
        return self._trimmed(Matrices.split(matrix[:, order], names, period))

    def _trimmed(self, system: Matrices) -> Matrices:
        return system.without_unread(np.arange(len(system.a)) >= len(self.states))

    def _schedule(self) -> tuple[float, list[tuple[float, Clock]]]:
        """The common period, and its ticks in order, timed from the first of the slowest clock."""
        slowest = max(self.clocks, key=lambda clock: (clock.period, -clock.offset))
        ratios = [Fraction(clock.period / slowest.period).limit_denominator(_MOST_TICKS) for clock in self.clocks]
        period = lcm(*(ratio.numerator or 1 for ratio in ratios)) * slowest.period
        counts = np.array([period / clock.period for clock in self.clocks])
        if counts.max() > 10 * _MOST_TICKS or np.abs(counts - counts.round()).max() > 1e-6:
            periods = listing(f"{clock.period:g}" for clock in self.clocks)
            raise InputError(f"The sampling periods {periods} s have no short common multiple for a discrete model.")
        ticks = [
            (round((round((clock.offset - slowest.offset) / clock.period, 9) % 1 + k) / count, 9) * period, clock)
            for clock, count in zip(self.clocks, counts.round().astype(int))
            for k in range(count)
        ]
        return period, sorted(ticks, key=lambda tick: tick[0])
