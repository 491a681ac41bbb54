"""The key figures of the gate valve's scenarios."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from acausal import Result
from systems.definition import Run
from systems.figures import Figure
from systems.samples import first, ratio

_TOLERANCE = 0.02
_START = 3  # s; the motor is up to speed by then


def _at_rest(result: Result, values: np.ndarray) -> float:
    """The value once the brake holds."""
    return float(values[-1]) if result["actuator.braked"][-1] else math.nan


def peak_in_seat(result: Result, name: str) -> float:
    """The largest value of a run, if that went on until the brake fell."""
    return _at_rest(result, np.maximum.accumulate(result[name]))


def _closing_time(result: Result) -> Figure:
    return Figure("time until the brake holds", first(result.time, result["actuator.braked"] > 0), "s")


def _starting_current(result: Result) -> float:
    return float(result["current"][result.time <= _START].max())


def contactor(run: Run) -> Iterator[Figure]:
    result = run.result
    stem, stroke = result["stem_torque"], result["stroke"]
    halfway = stroke >= (stroke[0] + run.model.parameters["valve.stroke"]) / 2
    peak_delay = result.time[stem.argmax()] - result["actuator.switch.trip_time"]
    for label, value, unit, expected in (
        ("speed of the nut, halfway", first(result["valve.nut.w"], halfway), "rad/s", 5.1845),
        ("stem torque, halfway", first(stem, halfway), "N·m", 204.1),
        ("peak stem torque", peak_in_seat(result, "stem_torque"), "N·m", 2697),
        ("from the trip to the peak", 1e3 * _at_rest(result, peak_delay), "ms", 82),
        ("depth of the wedge in the seat", 1e3 * _at_rest(result, result["seat_depth"]), "mm", 0.3989),
    ):
        yield Figure(label, value, unit, expected=expected, tolerance=_TOLERANCE)
    yield Figure("starting current, peak", _starting_current(result), "A")
    yield _closing_time(result)


def _seating(result: Result, **asked: float) -> Iterator[Figure]:
    yield Figure("peak stem torque", peak_in_seat(result, "stem_torque"), "N·m", **asked)
    yield Figure("depth of the wedge in the seat", 1e3 * _at_rest(result, result["seat_depth"]), "mm")
    yield _closing_time(result)


def converter(run: Run) -> Iterator[Figure]:
    wanted = run.model.parameters["actuator.tau_close"]
    yield from _seating(run.result, at_least=0.95 * wanted, at_most=1.05 * wanted)


def unseat(run: Run) -> Iterator[Figure]:
    result = run.result
    pull, moves = -result["stem_torque"], result["valve.guides.mode"] < 0
    # The last row at rest, since the torque falls steeply once the wedge is loose.
    breakout = first(pull[:-1], moves[1:])
    yield Figure("depth of the wedge in the seat at first", 1e3 * result["seat_depth"][0], "mm")
    yield Figure("stem torque at breakout", breakout, "N·m", expected=2151, tolerance=_TOLERANCE)
    yield Figure("time until the wedge is clear of the seat", first(result.time, result["seat_depth"] <= 0), "s")


def soft_starter(run: Run) -> Iterator[Figure]:
    shared = {name: value for name, value in run.values.items() if not name.startswith("actuator.starter.")}
    direct = _starting_current(run.drive.run("contactor", shared, stop=_START).result)
    soft = _starting_current(run.result)
    yield Figure("starting current, peak", soft, "A")
    yield Figure("over that on the contactor", ratio(soft, direct), at_most=0.99)
    yield from _seating(run.result)
