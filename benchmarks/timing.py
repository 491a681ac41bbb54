"""Timing, matching of accuracy and printing, shared by the benchmarks."""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np


class Measurement(NamedTuple):
    label: str
    seconds: float
    error: float | None = None
    action: Callable[[], object] | None = None  # what was timed, if it is quick enough to repeat


def best_time(action, budget=1.0):
    """The shortest of the runs that fit in the budget, and the action's result."""
    times, end = [], time.perf_counter() + budget
    while not times or time.perf_counter() < end:
        begin = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - begin)
    return min(times), result


def in_turns(*actions, budget=2.0):
    """The shortest time of each action. They take turns, so a machine whose speed drifts treats them alike."""
    rounds, end = [], time.perf_counter() + budget
    while len(rounds) < 3 or time.perf_counter() < end:
        rounds.append([best_time(action, 0.01)[0] for action in actions])
    return np.min(rounds, axis=0)


def timed(label, action, error):
    """`error` takes the action's result."""
    seconds, result = best_time(action, 0.3)
    return Measurement(label, seconds, error(result), action)


def deviation(values, truth):
    """The largest error of any signal (a row each), as a part of that signal's range."""
    return float((np.abs(np.asarray(values) - truth).max(axis=1) / np.ptp(truth, axis=1)).max())


def matched(label, solve, truth, allowed):
    """`solve(rtol)` at the loosest tolerance, in steps of a quarter decade, whose error is within `allowed`."""
    for rtol in 10 ** np.arange(-3, -12, -0.25):
        if deviation(solve(rtol), truth) <= allowed:
            return timed(f"{label}, rtol {rtol:.1e}", partial(solve, rtol), partial(deviation, truth=truth))
    raise RuntimeError(f"{label} does not reach an error of {allowed:.1e}")


def in_new_process(code, **options):
    """What the code prints, as numbers."""
    done = subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.PIPE, text=True, **options)
    return [float(word) for word in done.stdout.split()]


def show(measurement, note=""):
    error = "" if measurement.error is None else f"error {measurement.error:.1e}"
    print(f"  {measurement.label:<56}{1000 * measurement.seconds:>11.3f} ms  {error:<15}{note}".rstrip(), flush=True)


def verdict(met, text):
    return f"{text}: {'met' if met else 'MISSED'}"


def side_by_side(ours, peer):
    if ours.action is None or peer.action is None:
        return ours, peer
    return [each._replace(seconds=seconds) for each, seconds in zip((ours, peer), in_turns(ours.action, peer.action))]


def show_faster(ours, peer, target):
    ours, peer = side_by_side(ours, peer)
    ratio = peer.seconds / ours.seconds
    show(
        peer,
        verdict(
            ratio >= target, f"acausal, at {1000 * ours.seconds:.3g} ms, is {ratio:.1f} times faster; target {target}"
        ),
    )


def show_slower(ours, peer, limit):
    ours, peer = side_by_side(ours, peer)
    ratio = ours.seconds / peer.seconds
    show(
        peer,
        verdict(
            ratio <= limit,
            f"acausal, at {1000 * ours.seconds:.3g} ms, takes {ratio:.2f} times as long; at most {limit}",
        ),
    )
