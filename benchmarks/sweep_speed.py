"""How much faster a sweep is on two cores than on one, for short, medium and long runs.

Beside it stands what the machine allows just now: the same ratio for a bare loop in two processes.
"""

import multiprocessing
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from timing import Measurement, show, verdict

from acausal import build
from systems.motor_start import MotorStart

TARGET = 1.7
SECONDS = 1.5  # of each sweep on one core
REPEATS = 3


def wall_and_cpu(action):
    """The wall time and the CPU time, that of ended child processes included."""
    cpu, wall = sum(os.times()[:4]), time.perf_counter()
    action()
    return time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def spin(count):
    return sum(k * k for k in range(count))


def machine_limit():
    with multiprocessing.Pool(2) as pool:
        one = min(wall_and_cpu(lambda: spin(10_000_000))[0] for _ in range(REPEATS))
        return one / min(wall_and_cpu(lambda: pool.map(spin, [5_000_000] * 2))[0] for _ in range(REPEATS))


def compare(model, stop):
    def run(count, **where):
        table = model.sweep(stop, ["peak(current)", "speed"], grid={"load.J": np.linspace(0, 0.1, count)}, **where)
        assert not any(table["error"])

    run(2, workers=1)
    count = 20
    while (cpu := wall_and_cpu(lambda n=count: run(n, workers=1))[1]) < SECONDS / 10:
        count *= 4
    count = 2 * round(count * SECONDS / cpu / 2)
    with ThreadPoolExecutor(2) as threads:
        ways = {"one core": {"workers": 1}, "two cores": {"workers": 2}, "two threads": {"executor": threads}}
        rounds = [[wall_and_cpu(lambda w=where: run(count, **w)) for where in ways.values()] for _ in range(REPEATS)]
    best = [min(times) for times in zip(*rounds)]
    print(f"{count} direct starts of {stop:g} s; the time of each")
    for label, (wall, cpu) in zip(ways, best):
        ratio = best[0][0] / wall
        note = f"{ratio:.2f} times as fast, {cpu / wall:.2f} cores busy, {cpu / best[0][1]:.2f} of the CPU time"
        show(Measurement(label, wall / count), verdict(ratio >= TARGET, note) if label == "two cores" else note)


def main():
    model = build(MotorStart(frame="stator"))
    for stop in (0.02, 2, 40):
        compare(model, stop)
    print(f"A bare loop is {machine_limit():.2f} times as fast in two processes")


if __name__ == "__main__":
    main()
