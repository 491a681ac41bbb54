"""The key figures of the conveyor's scenarios."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from acausal import Result
from systems.definition import Run
from systems.energy import Balance, energy_balance
from systems.figures import Figure, Overlay
from systems.samples import first, mean, ratio

_STEADY = 0.1  # s: a whole number of periods of the grid


def _before(result: Result, time: float) -> np.ndarray:
    return (result.time > time - _STEADY + 1e-9) & (result.time <= time + 1e-9) & (time <= result.time[-1] + 1e-9)


def _energies(balance: Balance) -> Iterator[Figure]:
    yield Figure("energy drawn", balance.drawn / 1e3, "kJ")
    yield Figure("losses", balance.lost / 1e3, "kJ")


def _power_factor(result: Result, pins: str, rows: np.ndarray) -> float:
    """Active over apparent power, which counts harmonics too."""
    v, i = result[f"{pins}.v"], result[f"{pins}.i"]
    apparent = math.sqrt(mean((v**2).sum(axis=1), rows) * mean((i**2).sum(axis=1), rows))
    return ratio(mean(-(v * i).sum(axis=1), rows), apparent)


def _running(result: Result) -> Iterator[Figure]:
    """The energies of a run with the chain, and how well it ends."""
    supply, pins = ("grid", "grid.p") if "grid.f" in result else ("inverter", "inverter.ac")
    yield from _energies(energy_balance(result))
    rows = _before(result, result.time[-1])
    drawn = mean(result[f"{supply}.source_power"], rows)
    yield Figure("power drawn at the end", drawn, "W")
    yield Figure("efficiency of the motor", ratio(mean(result["torque"] * result["speed"], rows), drawn))
    pulling = mean(result["chain.sprocket.pull"] * result["chain_speed"], rows)
    yield Figure("efficiency from supply to sprocket", ratio(pulling, drawn))
    yield Figure("power factor of the motor", _power_factor(result, pins, rows))


def start(run: Run) -> Iterator[Figure]:
    result = run.result
    for label, name, unit, expected, study in (
        ("tension on the tight side", "tension", "N", 7913, None),
        ("pull", "chain.sprocket.pull", "N", 7140, 7460),
        ("torque", "torque", "N.m", 21.85, None),
        ("speed", "speed", "rad/s", 75.249, None),
        ("chain speed", "chain_speed", "m/s", 0.1727, None),
    ):
        yield Figure(label, result[name][-1], unit, expected=expected, tolerance=0.01, study=study)
    yield Figure("peak tension", result["tension"].max(), "N")
    yield Figure("peak current", result["current"].max(), "A")
    yield from _running(result)


def _on_converter(run: Run) -> Result:
    """The start on the converter, with those of the user's values that do not concern the grid."""
    on_grid = ("grid.", "motor.frequency", "motor.gap.frequency")
    values = {name: value for name, value in run.values.items() if not name.startswith(on_grid)}
    return run.drive.run("start", values).result


def tensions(run: Run) -> Iterator[Overlay]:
    results = {"direct on line": run.result, "on the converter": _on_converter(run)}
    lines = {name: (result.time, result["tension"]) for name, result in results.items()}
    yield Overlay("Tension on the tight side", "time [s]", "tension [N]", lines)


def direct(run: Run) -> Iterator[Figure]:
    yield from start(run)
    peak = _on_converter(run)["tension"].max()
    yield Figure("peak tension on the converter", peak, "N")
    yield Figure("peak tension, direct over converter", ratio(run.result["tension"].max(), peak))


def speeds(run: Run) -> Iterator[Figure]:
    result = run.result
    dwell = result["dwell"][0]
    for step, frequency in enumerate(result["frequencies"][0], 1):
        yield Figure(
            f"chain speed at {frequency:g} Hz", mean(result["chain_speed"], _before(result, step * dwell)), "m/s"
        )
    # From the end of the first ramp on. The breakdown slip is 0.29 or more, so at a slip below 0.25 it has not stalled.
    rows = (result.time >= dwell / 2) & (result["control.f"] != 0)
    synchronous = 2 * math.pi * result["control.f"][rows] / result["motor.pole_pairs"][rows]
    lowest = (result["speed"][rows] / synchronous).min() if rows.any() else math.nan
    yield Figure("lowest speed once started, over synchronous speed", lowest, at_least=0.75)
    yield from _running(result)


def braking(run: Run) -> Iterator[Figure]:
    result = run.result
    time, dwell = result.time, result["dwell"][0]
    yield Figure("highest link voltage", result["link.v"].max(), "V", at_most=700)
    balance = energy_balance(result)
    yield Figure("error of the energy balance", 100 * balance.error, "%", at_most=0.5)
    stopped = (time > dwell) & (result["speed"] < 0.02 * result["speed"].max())
    yield Figure("time to stop, to 2 % of full speed", first(time, stopped) - dwell, "s", study=0.3)
    yield Figure("energy in the braking resistor", balance.losses["chopper"], "J")
    yield from _energies(balance)
    kinetic = result["motor.inertia.energy"]
    drawn_before = np.trapezoid(result["grid.source_power"][time <= dwell], time[time <= dwell])
    yield Figure("efficiency of the start", ratio(mean(kinetic, _before(result, dwell)), drawn_before))
    yield Figure("power factor of the grid until the stop", _power_factor(result, "grid.p", time <= dwell))


def electric_shaft(run: Run) -> Iterator[Figure]:
    result = run.result
    yield Figure("speed of the first motor", result["speed"][-1], "rad/s", expected=63.444, tolerance=0.01)
    yield Figure("speed of the second motor", result["second_speed"][-1], "rad/s", expected=63.444, tolerance=0.01)
    yield Figure("electrical angle between them", np.degrees(result["lead"][-1]), "deg", expected=6.97, tolerance=0.01)
    yield from _energies(energy_balance(result))
    rows = _before(result, result.time[-1])
    given = mean(-result["load.source_power"] - result["second_load.source_power"], rows)
    yield Figure("efficiency", ratio(given, mean(result["grid.source_power"], rows)))
    yield Figure("power factor", _power_factor(result, "grid.p", rows))
