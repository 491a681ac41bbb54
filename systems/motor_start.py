"""A cage motor started direct on line, and then loaded."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Input, Output, Parameter, connect, time, where
from components.electrical import Ground
from components.machines import InductionMachine
from components.polyphase import SineVoltage, Star
from components.rotational import Inertia, Torque
from systems.definition import Drive, Linearization, Scenario
from systems.motors import CONVEYOR, FREQUENCY, HOIST, PEAK_VOLTAGE, PUMP, CageMotor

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


def _scenario(doc: str, motor: CageMotor, load_inertia: float, load_torque: float, load_time: float) -> Scenario:
    values = {"load.J": load_inertia, "load_torque": load_torque, "load_time": load_time}
    return Scenario(doc=doc, stop=2 * load_time, interval=2e-4, values=values, options={"motor": motor})


DRIVE = Drive(
    name="motor-start",
    doc="A cage motor started direct on line, then a step of load.",
    assemble=MotorStart,
    scenarios={
        "pump": _scenario("the 5.5 kW pump motor", PUMP, 0.029, 18.14, 1),
        "conveyor": _scenario("the 2.2 kW conveyor motor", CONVEYOR, 0, 7, 1),
        "hoist": _scenario("the 55 kW hoist motor", HOIST, 0, 178.4, 2),
    },
    linearization=Linearization(inputs=["load_torque"], outputs=["speed"]),
)
