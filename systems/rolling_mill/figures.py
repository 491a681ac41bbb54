"""The key figures of the mill's scenarios."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from acausal import Result
from systems.definition import Run
from systems.figures import Figure, Overlay
from systems.samples import during, first, ratio


def _during_passes(result: Result, values: np.ndarray) -> np.ndarray:
    return during(values, result["stand.rolling"] > 0.5)


def current_before_bite(result: Result) -> float:
    """The current per unit at the first bite, which it passes without a jump."""
    return float(_during_passes(result, result["current_pu"])[0])


def peak_current(result: Result) -> float:
    """The largest current per unit during a pass."""
    return float(_during_passes(result, result["current_pu"]).max())


def _jump(result: Result) -> float:
    return peak_current(result) - current_before_bite(result)


def _slipped_poles(result: Result, since: float = 0) -> Figure:
    """How often the load angle has passed half a turn."""
    angle = result["load_angle"][result.time >= since]
    count = float((np.abs(np.diff(angle)) > math.pi).sum()) if len(angle) else math.nan
    return Figure("poles slipped" + (" in the last quarter of the run" if since else ""), count, at_most=0)


def _pass(result: Result, shaft_peak: float | None = None) -> Iterator[Figure]:
    shaft = ratio(_during_passes(result, result["shaft_torque"]).max(), result["rolling_torque"].max())
    yield Figure("peak shaft torque over the load", shaft, expected=shaft_peak)
    yield Figure("peak load angle", np.degrees(_during_passes(result, result["load_angle"]).max()), "deg")
    yield _slipped_poles(result)


def _unforced(run: Run) -> Result:
    return run.model.simulate(run.result.time[-1], times=run.result.time, parameters={"level": 0})


def currents(run: Run) -> Iterator[Overlay]:
    time = run.result.time
    lines = {"with forcing": (time, run.result["current_pu"]), "without": (time, _unforced(run)["current_pu"])}
    yield Overlay("Stator current", "time [s]", "current [pu]", lines)


def anticipating(run: Run) -> Iterator[Figure]:
    result = run.result
    yield Figure("current before the bite", current_before_bite(result), "pu", expected=0.9669, study=0.78)
    yield Figure("peak current during the pass", peak_current(result), "pu", expected=1.6575, study=1.7)
    unforced = _unforced(run)
    yield Figure("jump of current without forcing, over that with it", ratio(_jump(unforced), _jump(result)), study=3)
    yield Figure("regulator's gain", result["regulator.k"][0], expected=4.028)
    yield Figure(
        "regulator's integral gain", result["regulator.k"][0] / result["regulator.Ti"][0], "1/s", expected=0.9738
    )
    yield from _pass(result)


def regulated(run: Run) -> Iterator[Figure]:
    yield Figure("current before the bite", current_before_bite(run.result), "pu", expected=0, margin=1e-4)
    yield Figure("peak current during the pass", peak_current(run.result), "pu", expected=1.8882)
    yield from _pass(run.result)


def constant(run: Run) -> Iterator[Figure]:
    yield Figure("current before the bite", current_before_bite(run.result), "pu", expected=0.4518)
    yield Figure("peak current during the pass", peak_current(run.result), "pu", expected=1.6980)
    yield from _pass(run.result, shaft_peak=1.8855)


def start(run: Run) -> Iterator[Figure]:
    result = run.result
    yield Figure("field switched on at", first(result.time, result["field_on"] > 0.5), "s")
    yield Figure("peak current", result["current_pu"].max(), "pu")
    yield Figure("peak field voltage", np.abs(result["field_voltage"]).max(), "V")
    last_quarter = 0.75 * result.time[-1]
    yield _slipped_poles(result, since=last_quarter)
    share = result["speed"][result.time >= last_quarter].mean() / result["synchronous_speed"][0]
    yield Figure("mean speed then, over synchronous speed", share, expected=1, tolerance=1e-3)


def sequence(run: Run) -> Iterator[Figure]:
    result = run.result
    forcing, rolling = result["sequencer.forcing"] > 0.5, result["stand.rolling"] > 0.5
    bite, begun = first(result.time, rolling), first(result.time, forcing)
    yield Figure("billets rolled", result["stand.passes"][-1], expected=2, margin=0)
    yield Figure("forcing begins before the first bite by", bite - begun, "s", expected=1.5, margin=0.01)
    released = first(result.time, ~forcing & (result.time > begun))
    yield Figure("forcing ends after that bite by", released - bite, "s", at_least=0, at_most=1)
    covered = (result["table.near"] > 0.5) | (result["table.far"] > 0.5)
    leaving = (result["table.speed"] < 0) & (result.time[:, None] >= result["table.put_on"])
    seen_leaving = covered & (leaving & (result.time[:, None] < result["table.taken_off"])).any(axis=1)
    # Each announcement is followed by forcing, so none may be made while such a billet is at the detectors.
    announced = np.diff(result["sequencer.announced"], prepend=0)
    wrongly = announced[seen_leaving].sum() if seen_leaving.any() else math.nan
    yield Figure("forcings by the billet that moves away", wrongly, at_most=0)
    timed_out = result["sequencer.timeouts"] > 0
    since = result["sequencer.since"][timed_out.argmax()]
    ended = first(result.time, timed_out & ~forcing)
    yield Figure("forcing for the billet that never arrives", ended - since, "s", expected=15, margin=0.01)
    yield Figure("peak current during a pass", peak_current(result), "pu")
    yield _slipped_poles(result)


def tube_mill(run: Run) -> Iterator[Figure]:
    result = run.result
    rated = result["rated_power"] / result["synchronous_speed"]
    share = _during_passes(result, result["torque"] / np.where(rated > 0, rated, math.nan))[-1]
    yield Figure("torque at the end of the pass, over rated torque", share, expected=1, tolerance=0.01)
    yield Figure("peak current during the pass", peak_current(result), "pu")
    yield from _pass(result)
