"""The bench, bare and with the control of its load drive."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Input, Output, connect, der
from components.control import RotorFluxControl
from components.converters import IdealInverter
from components.machines import InductionMachine
from components.rotational import Belt, IdealGear, TorqueSensor
from components.valves import LoadFormer, ValveData
from systems.gate_valve.actuators import ConverterActuator, vector_controlled
from systems.motors import CONVEYOR, PEAK_VOLTAGE, circuit_of


class Bench(Component):
    """Base of benches: the actuator under test drives the load motor through a sensor, a gearbox and a belt."""

    sensor = TorqueSensor()
    gearbox = IdealGear(ratio=0.1)
    belt = Belt(radius_a=0.1, radius_b=0.05, c=4e5, d=300)
    load_inverter = IdealInverter()
    speed = Output("rad/s", doc="shaft speed of the actuator's motor")
    torque = Output("N.m", doc="air-gap torque of the actuator's motor")
    sensor_torque = Output("N.m", doc="torque at the actuator's output, positive in closing")
    angle = Output("rad", doc="angle of the actuator's output, from fully open")

    def __init__(self, valve: ValveData, frame: str) -> None:
        self.actuator = ConverterActuator(valve)
        self.load_motor = InductionMachine(**CONVEYOR, frame=frame)

    def equations(self) -> Equations:
        yield connect(self.actuator.b, self.sensor.a)
        yield connect(self.sensor.b, self.gearbox.a)
        yield connect(self.gearbox.b, self.belt.a)
        yield connect(self.belt.b, self.load_motor.b)
        yield connect(self.load_inverter.ac, self.load_motor.p)
        yield self.speed == self.actuator.motor.speed
        yield self.torque == self.actuator.motor.torque
        yield self.sensor_torque == self.sensor.tau
        yield self.angle == self.actuator.angle


class ValveBench(Bench):
    """A test bench whose load drive plays a valve. `valve_type` is "wedge" or "soft-seat"."""

    def __init__(self, valve_type: str = "wedge", **values: Any) -> None:
        self.former = LoadFormer(valve_type, ratio=self.belt.radius_a / (self.belt.radius_b * self.gearbox.ratio))
        super().__init__(self.former, "input")
        self.load_control = RotorFluxControl(
            "position",
            **circuit_of(self.load_motor),
            J=self.load_motor.J,
            flux_ref=0.88,
            i_max=20,
            v_max=PEAK_VOLTAGE,
            w_max=120,
            position_integral=True,
            signals=["tau_max"],
        )
        # The flux loop's small time constant is that of the closed current loop, 2·lag.
        self.load_control.speed_lag.default = 4 * (2 * self.load_control.lag)
        Component.__init__(self, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        former, control = self.former, self.load_control
        yield connect(self.actuator.angle, former.phi)
        yield former.w == self.speed / self.actuator.gear.ratio
        yield connect(former.phi_ref, control.phi_ref)
        yield connect(former.tau_max, control.tau_max)
        yield connect(self.load_motor.angle, control.phi)
        yield from vector_controlled(self.load_motor, self.load_inverter, control)

    def initial_equations(self) -> Equations:
        yield der(self.load_control.position_loop.filter.y) == 0


class ValveBenchPlant(Bench):
    """The bench with its actuator, but without the load former and the load drive's control."""

    v_ref = Input("V", size=3, default=0, doc="instantaneous phase voltages wanted at the load motor")
    load_currents = Output("A", size=3, doc="instantaneous line currents of the load motor")
    load_speed = Output("rad/s", doc="shaft speed of the load motor")
    load_angle = Output("rad", doc="shaft angle of the load motor")

    def __init__(self, valve_type: str = "wedge", **values: Any) -> None:
        self.valve = ValveData(valve_type)
        super().__init__(self.valve, "stator")
        Component.__init__(self, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.v_ref, self.load_inverter.v_ref)
        yield self.load_currents == self.load_motor.i
        yield self.load_speed == self.load_motor.speed
        yield self.load_angle == self.load_motor.angle
