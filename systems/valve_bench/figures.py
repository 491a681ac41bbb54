"""The bench beside the valve that it plays."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from acausal import Result
from systems import gate_valve
from systems.definition import Run
from systems.figures import Figure, Overlay
from systems.gate_valve.figures import peak_in_seat
from systems.samples import ratio

_ON_VALVE = "actuator.output_torque"


@lru_cache(maxsize=1)
def _close_valve(parameters: tuple[tuple[str, float], ...], angle: float, stop: float, rows: int) -> Result:
    model = gate_valve.DRIVE.model("converter")
    known = model.parameters
    return model.simulate(
        stop,
        times=np.linspace(0, stop, rows),
        parameters={name: value for name, value in parameters if name in known},
        start={"actuator.angle": angle},
    )


def on_valve(run: Run) -> Result:
    """The same actuator, from the same angle, on the valve whose data the load former has."""
    parameters = tuple(
        (name.replace("former.", "valve.", 1), value)
        for name, value in run.model.parameters.items()
        if name.startswith(("actuator.", "former."))
    )
    bench = run.result
    return _close_valve(parameters, float(bench["angle"][0]), float(bench.time[-1]), len(bench.time))


def comparison(run: Run) -> Iterator[Figure]:
    valve = on_valve(run)
    played, real = peak_in_seat(run.result, "sensor_torque"), peak_in_seat(valve, _ON_VALVE)
    yield Figure("peak torque of the actuator on the bench", played, "N·m")
    yield Figure("peak torque of the actuator on the valve", real, "N·m")
    yield Figure("bench against valve", 100 * (ratio(played, real) - 1), "%", at_least=-5, at_most=5)
    difference = run.result["sensor_torque"] - valve[_ON_VALVE]
    yield Figure("rms difference of the two torque curves", float(np.sqrt(np.mean(difference**2))), "N·m")


def overlays(run: Run) -> Iterator[Overlay]:
    valve, bench = on_valve(run), run.result
    runs = {"on the valve": (valve, valve[_ON_VALVE]), "on the bench": (bench, bench["sensor_torque"])}
    over_time = {legend: (result.time, torque) for legend, (result, torque) in runs.items()}
    yield Overlay("Torque at the actuator's output", "time [s]", "torque [N·m]", over_time)
    seating = {}
    for legend, (result, torque) in runs.items():
        past_seat = result["actuator.angle"] - run.model.parameters["actuator.seat_angle"]
        seating[legend] = (past_seat[past_seat > -0.2], torque[past_seat > -0.2])
    if all(len(angles) for angles, _ in seating.values()):
        yield Overlay("Into the seat", "output angle past the seat's [rad]", "torque [N·m]", seating)
