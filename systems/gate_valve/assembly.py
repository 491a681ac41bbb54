"""The valve with its actuator, whole and as the bare plant."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Input, ModelError, Output, connect
from components.valves import WedgeGate
from systems.gate_valve.actuators import (
    ConverterActuator,
    GearMotor,
    GridGearMotor,
    InverterGearMotor,
    SwitchedActuator,
)


def _is_soft(feed: str, opening: bool) -> bool:
    if feed not in ("contactor", "soft-starter", "converter"):
        raise ModelError(f"feed must be 'contactor', 'soft-starter' or 'converter', not {feed!r}.")
    if feed == "converter" and opening:
        raise ModelError("The converter's sequence only closes. Open with feed='contactor' or 'soft-starter'.")
    return feed == "soft-starter"


class ActuatedValve(Component):
    """Base of a valve on the output of an `actuator`."""

    actuator: GearMotor
    valve = WedgeGate()
    speed = Output("rad/s", doc="shaft speed of the motor")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")
    stem_torque = Output("N.m", doc="torque between nut and wedge, positive in closing")
    stroke = Output("m", doc="travel of the wedge from fully open")
    seat_depth = Output("m", doc="travel of the wedge past first contact with the seat")

    def equations(self) -> Equations:
        yield connect(self.actuator.b, self.valve.a)
        yield self.speed == self.actuator.motor.speed
        yield self.torque == self.actuator.motor.torque
        yield self.current == self.actuator.motor.current
        yield self.stem_torque == self.valve.stem_torque
        yield self.stroke == self.valve.travel
        yield self.seat_depth == self.valve.seat_depth


class GateValve(ActuatedValve):
    """A wedge gate valve and its actuator. `feed` is "contactor", "soft-starter" or "converter"."""

    def __init__(self, feed: str = "contactor", opening: bool = False, **values: Any) -> None:
        soft = _is_soft(feed, opening)
        if feed == "converter":
            self.actuator = ConverterActuator(self.valve)
        else:
            self.actuator = SwitchedActuator(soft, opening)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        if isinstance(self.actuator, SwitchedActuator):
            yield connect(self.valve.stem_torque, self.actuator.stem_torque)


class GateValvePlant(ActuatedValve):
    """The same without torque switch, brake logic or vector control."""

    brake = Input("1", default=0, doc="1 applies the brake, 0 lifts it")
    line_currents = Output("A", size=3, doc="instantaneous line currents")
    angle = Output("rad", doc="angle of the nut")

    def __init__(self, feed: str = "contactor", opening: bool = False, **values: Any) -> None:
        soft = _is_soft(feed, opening)
        if feed == "converter":
            self.v_ref = Input("V", size=3, default=0, doc="instantaneous phase voltages wanted")
            self.actuator = InverterGearMotor()
        else:
            self.run = Input("1", default=0, doc="1 feeds the motor, 0 cuts it off")
            self.actuator = GridGearMotor(soft, opening)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        actuator = self.actuator
        yield actuator.brake.f_normalized == self.brake
        yield self.line_currents == actuator.motor.i
        yield self.angle == actuator.angle
        if isinstance(actuator, GridGearMotor):
            yield from actuator.fed_while(self.run)
        elif isinstance(actuator, InverterGearMotor):
            yield connect(self.v_ref, actuator.inverter.v_ref)
