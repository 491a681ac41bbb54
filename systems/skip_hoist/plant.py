"""The hoist without its controller: inverter, motor, brake, gear, drum, rope and skip."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Input, Output, Parameter, connect
from components.converters import IdealInverter
from components.hoisting import HoistRope, HoldingBrake, Skip
from components.machines import InductionMachine
from components.rotational import IdealGear
from components.translational import Drum
from systems.motors import HOIST

RATED_PAYLOAD = 600


class HoistPlant(Component):
    """At the start the brake is on, and the skip hangs still at the bottom."""

    payload = Parameter("kg", default=RATED_PAYLOAD, min=0, doc="mass in the skip")
    inverter = IdealInverter()
    brake = HoldingBrake(tau_brake=450)
    gear = IdealGear(ratio=45)
    drum = Drum(radius=0.6)
    rope = HoistRope(length=130, EA=1.5e7, mu=0.9)
    skip = Skip(m=400, payload=payload, g=rope.g, start={"s": 0, "v": 0})
    speed = Output("rad/s", start=0, doc="shaft speed of the motor")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")
    position = Output("m", doc="height of the skip above its start")
    skip_speed = Output("m/s", doc="upward speed of the skip")
    skip_acceleration = Output("m/s2", doc="upward acceleration of the skip")
    rope_force = Output("N", doc="tension of the rope at the drum")

    def __init__(self, frame: str = "stator", **values: Any) -> None:
        self.motor = InductionMachine(**HOIST, frame=frame)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield connect(self.inverter.ac, self.motor.p)
        yield connect(self.motor.b, self.brake.a)
        yield connect(self.brake.b, self.gear.a)
        yield connect(self.gear.b, self.drum.a)
        yield connect(self.drum.b, self.rope.a)
        yield connect(self.rope.b, self.skip.a)
        yield self.speed == self.motor.speed
        yield self.torque == self.motor.torque
        yield self.current == self.motor.current
        yield self.position == self.skip.s
        yield self.skip_speed == self.skip.v
        yield self.skip_acceleration == self.skip.acceleration
        yield self.rope_force == self.rope.tension

    def initial_equations(self) -> Equations:
        rope, skip = self.rope, self.skip
        yield rope.c * rope.stretch == (skip.m + skip.payload + rope.mu * rope.hanging / 2) * rope.g


class BareHoistPlant(HoistPlant):
    """The plant with the signals that an outside controller needs."""

    v_ref = Input("V", size=3, default=0, doc="instantaneous phase voltages wanted")
    release = Input("1", default=0, doc="lifts the brake while above 0.5")
    i = Output("A", size=3, doc="instantaneous line currents")
    angle = Output("rad", doc="shaft angle of the motor")

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.v_ref, self.inverter.v_ref)
        yield connect(self.release, self.brake.release)
        yield self.i == self.motor.i
        yield self.angle == self.motor.angle
