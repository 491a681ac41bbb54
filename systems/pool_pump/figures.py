"""The key figures of the pool pump's scenarios."""

from __future__ import annotations

from collections.abc import Iterator

from acausal import Result
from systems.definition import Run
from systems.figures import Figure
from systems.pool_pump.plant import HOUR, RATED_SPEED, RATED_TORQUE
from systems.samples import during, mean, ratio

_WINDOW = 0.1  # s; steady values are means over this time, since PWM leaves a ripple
_READINGS = {"flow": ("flow", "m3/h", HOUR), "speed": ("speed", "rad/s", 1), "torque": ("torque", "N.m", 1)}
_READINGS |= {"shaft_power": ("shaft power", "W", 1)}


def _steady(
    result: Result,
    when: str = "at the end",
    until: float | None = None,
    tolerance: float = 0.003,
    **expected: float | None,
) -> Iterator[Figure]:
    until = result.time[-1] if until is None else until
    rows = (result.time > until - _WINDOW) & (result.time <= until)
    for name, value in expected.items():
        label, unit, scale = _READINGS[name]
        yield Figure(f"{label} {when}", scale * mean(result[name], rows), unit, expected=value, tolerance=tolerance)
    if "flow" in expected:
        error = ratio(mean(result["clog_estimate"], rows), mean(result["filter.clog"], rows)) - 1
        yield Figure(f"error of the clog estimate {when}", 100 * abs(error), "%", at_most=5)


def _peak_current(result: Result, at_most: float = 1.06) -> Figure:
    return Figure(
        "peak current over its limit", ratio(result["current"].max(), result["control.i_max"][0]), at_most=at_most
    )


def start(run: Run) -> Iterator[Figure]:
    yield from _steady(run.result, flow=118, speed=RATED_SPEED, shaft_power=4330)
    yield _peak_current(run.result)


def clog(run: Run) -> Iterator[Figure]:
    result = run.result
    clean = result["clogging.start_time"][0]
    yield from _steady(result, "with a clean filter", clean, flow=105, speed=269.76, shaft_power=3051)
    yield from _steady(result, flow=105, speed=311.49, shaft_power=4382)
    yield _peak_current(result)


def turn_down(run: Run) -> Iterator[Figure]:
    yield from _steady(run.result, flow=70, speed=179.84, shaft_power=904)
    yield _peak_current(run.result)


def throttle(run: Run) -> Iterator[Figure]:
    yield from _steady(run.result, flow=70, speed=RATED_SPEED, shaft_power=3449)
    yield Figure("valve's area at the end", 100 * run.result["valve.opening"][-1], "%")
    yield _peak_current(run.result)


def load_step(run: Run) -> Iterator[Figure]:
    result = run.result
    yield from _steady(result, speed=RATED_SPEED, torque=RATED_TORQUE)
    shortfall = during(result["control.w_ref"] - result["speed"], result.time >= result["load_time"])
    yield Figure("dip of speed under the load", shortfall.max(), "rad/s")
    yield Figure("flux at the end", result["flux"][-1], "Wb")
    yield _peak_current(result)


def fan_law(run: Run) -> Iterator[Figure]:
    result = run.result
    second_step = result["step.start_time"][0]
    yield from _steady(result, "before the second step", second_step, speed=RATED_SPEED / 2, torque=3.855)
    yield from _steady(result, speed=RATED_SPEED, torque=RATED_TORQUE)
    yield _peak_current(result)


def digital(run: Run) -> Iterator[Figure]:
    yield from _steady(run.result, tolerance=0.01, flow=118, speed=RATED_SPEED, shaft_power=4330)
    yield _peak_current(run.result, at_most=1.15)
