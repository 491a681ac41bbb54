"""The key figures of the hoist's scenarios."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from systems.definition import Run
from systems.figures import Figure, Overlay
from systems.samples import during, first, mean

_NEVER = 1e9


def _bounce(run: Run) -> float:
    """The skip is nudged while the brake holds the drum, and its swings are timed."""
    times = np.linspace(0, 5, 2001)
    result = run.model.simulate(5, times=times, parameters={"start_time": _NEVER}, start={"skip.v": 0.01})
    speed = result["skip_speed"]
    k = np.flatnonzero(speed[:-1] * speed[1:] < 0)[:7]
    crossings = times[k] + times[1] * speed[k] / (speed[k] - speed[k + 1])
    return math.pi / np.diff(crossings).mean() if len(k) > 1 else math.nan


def trip(run: Run, holding_torque: float, bounce: float) -> Iterator[Figure]:
    result = run.result
    period, position, speed = result["diagram.period"], result["position"], result["skip_speed"]
    released = result["sequencer.release"] > 0.5
    hovering = during(result["torque"], released & (period == 0))[-1]
    yield Figure("holding torque at the bottom", hovering, "N.m", expected=holding_torque)
    yield Figure("bounce with the drum held", _bounce(run), "rad/s", expected=bounce, tolerance=0.02)
    sinking = np.maximum(position[0] - during(position, released).min(), 0)
    yield Figure("sinking when the brake lifts", 1e3 * sinking, "mm", at_most=5)
    yield Figure("highest speed in the curves", during(speed, period == 1).max(), "m/s", at_most=1)
    yield Figure("peak acceleration of the skip", np.abs(result["skip_acceleration"]).max(), "m/s2", at_most=1.1)
    yield Figure("running speed", mean(speed, period == 3), "m/s", expected=4)
    creep = during(speed, period == 5)
    yield Figure("lowest creep speed", creep.min(), "m/s", expected=0.5, margin=0.1)
    yield Figure("highest creep speed", creep.max(), "m/s", expected=0.5, margin=0.1)
    miss = np.abs(during(position - result["diagram.distance"], period == 7)).max()
    yield Figure("largest miss of the landing", 1e3 * miss, "mm", at_most=20, study=200)
    yield Figure("time of travel", first(result.time, period == 7) - first(result.time, period > 0), "s")
    yield Figure("peak torque", np.abs(result["torque"]).max(), "N.m")
    yield Figure("alarm", result["alarm"].max(), at_most=0)


def overload(run: Run) -> Iterator[Figure]:
    result = run.result
    yield Figure("alarm", result["alarm"][-1], at_least=1)
    yield Figure("release of the brake", result["brake.release"].max(), at_most=0)
    yield Figure("movement of the skip", 1e3 * np.ptp(result["position"]), "mm", at_most=0.01)
    yield Figure("rope force over the alarm's limit", result["rope_force"][0] / result["sequencer.load_max"][0])


def against_diagram(run: Run) -> Iterator[Overlay]:
    result = run.result
    for name, wanted, unit in (("speed", "diagram.v", "m/s"), ("acceleration", "diagram.a", "m/s²")):
        lines = {"skip": (result.time, result[f"skip_{name}"]), "diagram": (result.time, result[wanted])}
        yield Overlay(f"The skip's {name} and the diagram's", "time [s]", f"{name} [{unit}]", lines)
