"""Step responses by the matrix exponential, and their quality figures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from acausal.analysis.matrices import Matrices
from acausal.arguments import positive_number, real_number
from acausal.errors import InputError
from acausal.linear.channels import as_continuous, channel, gain_at_rest, single
from acausal.linear.frequency import Sweep, decays

if TYPE_CHECKING:
    from control import StateSpace

_LIFE = 12  # time constants, after which a mode is gone
_STRETCHES = 24  # each twice as long as the one before
_FEWEST_STEPS, _MOST_STEPS = 60, 20_000  # in a stretch


@dataclass(frozen=True)
class StepFigures:
    """Times are in s and frequencies in rad/s. A bandwidth that is never reached is infinite."""

    final: float
    overshoot: float  # in per cent of the final value
    peak_time: float  # NaN without overshoot
    first_entry: float  # into the band round the final value
    last_entry: float
    bandwidth: float  # where the gain first is 3 dB below the steady one
    phase_bandwidth: float  # where the phase first lags by 90 degrees
    band: float

    def __str__(self) -> str:
        return (
            f"final value {self.final:.6g}, overshoot {self.overshoot:.2f} %, within {100 * self.band:g} % first at "
            f"{self.first_entry:.4g} s and last at {self.last_entry:.4g} s\n"
            f"bandwidth {self.bandwidth:.5g} rad/s by -3 dB, {self.phase_bandwidth:.5g} rad/s by -90 deg"
        )


def step_response(system: StateSpace, stop: float | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Times and values after a unit step; by default until it has settled, or has shown that it does not."""
    return _response(channel(single(system)), None if stop is None else positive_number(stop, "stop"))


def _motion(part: Matrices, span: float) -> np.ndarray:
    """What a span does to the states, with the input as one more."""
    from scipy.linalg import expm

    last = np.eye(len(part.a) + 1)[-1:] * bool(part.period)
    matrix = np.vstack([np.hstack([part.a, part.b]), last])
    return np.linalg.matrix_power(matrix, round(span / part.period)) if part.period else expm(matrix * span)


def _horizon(poles: np.ndarray, period: float) -> float:
    sizes = np.abs(poles[np.isfinite(poles)])
    poles = poles[np.isfinite(poles)][sizes > 1e-9 * sizes.max(initial=0)]
    lasting = poles.real > -1e-9 * np.abs(poles)
    spans = np.where(lasting, 60 / np.abs(poles), _LIFE / np.abs(poles.real).clip(1e-300))
    stop = min(spans.max(initial=0) or (0 if period else 1), 5 / poles.real.max(initial=1e-300))
    return stop + period * (len(sizes) + 10)


def _response(part: Matrices, stop: float | None) -> tuple[np.ndarray, np.ndarray]:
    poles = as_continuous(np.linalg.eigvals(part.a), part.period)
    stop = stop or _horizon(poles, part.period) + part.period * len(poles)
    state, reader = np.eye(len(part.a) + 1)[-1], np.hstack([part.c, part.d])[0]
    times, values = [0.0], [reader @ state]
    for end in stop * 0.5 ** np.arange(_STRETCHES)[::-1]:
        span, alive = end - times[-1], poles[np.isfinite(poles) & (poles.real * max(times[-1], 1e-300) > -_LIFE)]
        count = int(np.clip(5 * span * np.abs(alive.imag).max(initial=0), _FEWEST_STEPS, _MOST_STEPS))
        step = span / count
        if part.period:
            step = part.period * np.ceil(span / part.period / _MOST_STEPS)
            count = int(span / step + 1e-9) if step > 0 else 0
        motion, first = _motion(part, step), times[-1]
        for k in range(1, count + 1):
            state = motion @ state
            times.append(first + k * step)
            values.append(reader @ state)
    return np.array(times), np.array(values)


def step_figures(system: StateSpace, band: float = 0.05) -> StepFigures:
    """The quality figures of a stable response. Those of a discrete one are read at its samples."""
    from scipy.optimize import brentq, minimize_scalar

    if not 0 < real_number(band, "band") < 1:
        raise InputError(f"band is a share of the final value, between 0 and 1, not {band:g}.")
    part = channel(single(system))
    final = gain_at_rest(part)
    if np.isinf(final) or not decays(np.linalg.eigvals(part.a), part.period):
        raise InputError("The step response does not settle, so it has no quality figures.")
    times, values = _response(part, None)
    if abs(final) <= 1e-9 * np.abs(values).max():
        raise InputError("The step response settles at zero, so it has no figures relative to its final value.")
    while abs(values[-1] / final - 1) > band / 10:
        times, values = _response(part, 2 * times[-1])
    errors = values / final - 1

    def error(time: float) -> float:
        return float(np.hstack([part.c, part.d])[0] @ _motion(part, time)[:, -1]) / final - 1

    def entry(k: int) -> float:
        """Between a point outside the band and the next."""
        edge = np.copysign(band, errors[k])
        if k < 0 or part.period or (error(times[k]) - edge) * (error(times[k + 1]) - edge) > 0:
            return float(times[k + 1])
        return brentq(lambda time: error(time) - edge, times[k], times[k + 1], xtol=1e-12 * times[k + 1])

    top = int(errors.argmax())
    peak_time, peak = float(times[top]), float(errors[top])
    if not part.period and 0 < top < len(times) - 1:
        bounds = times[top - 1], times[top + 1]
        best = minimize_scalar(
            lambda t: -error(t), bounds=bounds, method="bounded", options={"xatol": 1e-9 * bounds[1]}
        )
        peak_time, peak = float(best.x), -float(best.fun)
    outside = np.abs(errors) > band
    # A continuous response cannot pass the band without entering it, however short its stay.
    arrived = ~outside if part.period else ~outside | (errors * errors[0] < 0)
    sweep = Sweep(part)
    lagging = (w for w in sweep.crossings(lambda v: np.cos(np.angle(v))) if (sweep.at(w) / final).imag < 0)
    return StepFigures(
        final,
        100 * peak if peak > 1e-9 else 0.0,
        peak_time if peak > 1e-9 else np.nan,
        entry(int(arrived.argmax()) - 1),
        entry(int(np.flatnonzero(outside).max(initial=-1))),
        next(sweep.crossings(lambda v: np.abs(v / final) - 10 ** (-3 / 20)), np.inf),
        next(lagging, np.inf),
        band,
    )
