"""A cage motor started direct on line, and then loaded."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from acausal import Component, Equations, Input, Output, Parameter, connect, time, where
from components.electrical import Ground
from components.machines import InductionMachine
from components.polyphase import SineVoltage, Star
from components.rotational import Inertia, Torque
from systems.definition import Drive, Linearization, Run, Scenario
from systems.figures import Figure, Overlay
from systems.motors import CONVEYOR, FREQUENCY, HOIST, PEAK_VOLTAGE, PUMP, CageMotor
from systems.samples import during, first

__all__ = ["DRIVE", "MotorStart"]


class MotorStart(Component):
    """A cage motor on the grid, with an inertia and a step of load torque.

    In the default frame, the supply's, a steady state is constant: steps grow long, and it can be linearised.
    """

    load_torque = Input("N.m", default=0, doc="braking torque from load_time on")
    load_time = Parameter("s", default=1, doc="time at which the load comes on")
    ground = Ground()
    neutral = Star()
    grid = SineVoltage(V=PEAK_VOLTAGE, f=FREQUENCY)
    load = Inertia(J=0)
    brake = Torque()
    speed = Output("rad/s", doc="shaft speed")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")

    def __init__(self, motor: CageMotor = PUMP, frame: str = "supply", **values: Any) -> None:
        self.motor = InductionMachine(**motor, frame=frame)
        if frame == "supply":
            self.motor.frequency = self.grid.f
        super().__init__(**values)

    def equations(self) -> Equations:
        yield connect(self.ground.p, self.neutral.n)
        yield connect(self.neutral.p, self.grid.n)
        yield connect(self.grid.p, self.motor.p)
        yield connect(self.motor.b, self.load.a)
        yield connect(self.load.b, self.brake.b)
        yield self.brake.tau == -where(time >= self.load_time, self.load_torque, 0)
        yield self.speed == self.motor.speed
        yield self.torque == self.motor.torque
        yield self.current == self.motor.current


class _Expected(NamedTuple):
    run_up: float
    peak_torque: float
    peak_current: float
    idle_current: float
    speed: float
    current: float


def _figures(run: Run, expected: _Expected) -> Iterator[Figure]:
    result = run.result
    t, speed, current = result.time, result["speed"], result["current"]
    synchronous = 2 * np.pi * result["grid.f"][0] / result["motor.pole_pairs"][0]
    run_up, idle = first(t, speed >= 0.95 * synchronous), during(current, t < result["load_time"][0])[-1]
    yield Figure("time to 95 % of synchronous speed", run_up, "s", expected=expected.run_up, margin=1e-3)
    yield Figure("peak torque", result["torque"].max(), "N·m", expected=expected.peak_torque)
    yield Figure("peak current", current.max(), "A", expected=expected.peak_current)
    yield Figure("current before the load", idle, "A", expected=expected.idle_current)
    yield Figure("final speed", speed[-1], "rad/s", expected=expected.speed, margin=0.01)
    yield Figure("final current", current[-1], "A", expected=expected.current)


def _curves(run: Run) -> Iterator[Overlay]:
    lines = {"start and load step": (run.result["speed"], run.result["torque"])}
    yield Overlay("Torque against speed", "speed [rad/s]", "torque [N·m]", lines)


def _scenario(doc: str, motor: CageMotor, load: tuple[float, float, float], expected: _Expected) -> Scenario:
    values = dict(zip(("load.J", "load_torque", "load_time"), load))
    return Scenario(
        doc=doc,
        stop=2 * values["load_time"],
        interval=2e-4,
        values=values,
        options={"motor": motor},
        figures=lambda run: _figures(run, expected),
        curves=_curves,
    )


DRIVE = Drive(
    name="motor-start",
    doc="A cage motor started direct on line, then a step of load.",
    assemble=MotorStart,
    scenarios={
        "pump": _scenario(
            "the 5.5 kW pump motor", PUMP, (0.029, 18.14, 1), _Expected(0.3474, 86.64, 113.21, 6.417, 303.217, 14.940)
        ),
        "conveyor": _scenario(
            "the 2.2 kW conveyor motor", CONVEYOR, (0, 7, 1), _Expected(0.0251, 86.30, 34.80, 5.379, 77.563, 5.490)
        ),
        "hoist": _scenario(
            "the 55 kW hoist motor", HOIST, (0, 178.4, 2), _Expected(0.5779, 431.65, 1026.3, 21.04, 308.619, 130.74)
        ),
    },
    linearization=Linearization(
        doc="running steadily under load", inputs=["load_torque"], outputs=["speed"], locus=("load.J", 0.001, 1)
    ),
)
