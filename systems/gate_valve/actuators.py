"""Valve actuators: a cage motor with a gear and a brake, on the grid or on a converter."""

from __future__ import annotations

from typing import Any

from acausal import (
    Component,
    Discrete,
    Equations,
    Expr,
    Input,
    Output,
    Parameter,
    connect,
    maximum,
    minimum,
    pre,
    sqrt,
    time,
    where,
)
from components.control import RotorFluxControl
from components.converters import IdealInverter, SoftStarter
from components.electrical import Ground
from components.machines import InductionMachine
from components.polyphase import Contactor, SineVoltage, Star
from components.rotational import Brake, Flange, LossyGear
from components.valves import TorqueSwitch, ValveData
from systems.motors import FREQUENCY, PEAK_VOLTAGE, PUMP, circuit_of

AT_REST = 0.01  # rad/s of the motor, below which the brake may fall


def vector_controlled(motor: InductionMachine, inverter: IdealInverter, control: RotorFluxControl) -> Equations:
    """Close the loops round a motor, which is computed in the controller's frame."""
    yield connect(control.v_ref, inverter.v_ref)
    yield connect(motor.i, control.i)
    yield connect(motor.speed, control.w)
    yield connect(control.angle, motor.frame_angle)


class GearMotor(Component):
    """Base of actuators: the motor, its brake and the gear."""

    b = Flange(doc="the output; forward closes")
    brake = Brake(mu=0.4, cgeo=0.15, fn_max=1000)
    gear = LossyGear(ratio=60, eta1=0.7)
    angle = Output("rad", doc="angle of the output")
    output_torque = Output("N.m", doc="torque that the output gives")

    def __init__(self, frame: str) -> None:
        self.motor = InductionMachine(**PUMP, frame=frame)

    def equations(self) -> Equations:
        yield connect(self.motor.b, self.brake.a)
        yield connect(self.brake.b, self.gear.a)
        yield connect(self.gear.b, self.b)
        yield self.angle == self.b.phi
        yield self.output_torque == -self.b.tau


class GridGearMotor(GearMotor):
    """On the grid, through a contactor or a soft starter. For `opening`, two of its lines are crossed."""

    ground = Ground()
    neutral = Star()
    grid = SineVoltage(V=PEAK_VOLTAGE, f=FREQUENCY)

    def __init__(self, soft: bool = False, opening: bool = False, **values: Any) -> None:
        super().__init__("supply")
        self._direction = -1 if opening else 1
        self.motor.frequency = self._direction * self.grid.f
        self.starter = (
            SoftStarter(inductive=True, f=self.grid.f, alpha_start=1.9, T_ramp=2)
            if soft
            else Contactor(inductive=True, at_current_zero=False)
        )
        Component.__init__(self, **values)

    def fed_while(self, run: Expr) -> Equations:
        yield (self.starter.enable if isinstance(self.starter, SoftStarter) else self.starter.control) == run

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.ground.p, self.neutral.n)
        yield connect(self.neutral.p, self.grid.n)
        yield connect(self.grid.p, self.starter.p)
        for line in range(3):
            yield connect(self.starter.n[line], self.motor.p[self._direction * line % 3])


class SwitchedActuator(GridGearMotor):
    """Runs until its torque switch trips or the valve is open. The brake falls once the motor has coasted to rest."""

    stem_torque = Input("N.m", doc="torque at the torque switch")
    switch = TorqueSwitch(tau_close=1200, tau_open=3000)
    opened = Discrete("1", doc="1 once the limit switch has ended an opening")
    braked = Discrete("1", doc="1 once the brake holds")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.opened == (where((self.angle <= 0) | (pre(self.opened) > 0), 1, 0) if self._direction < 0 else 0)
        yield self.switch.command == self._direction * (1 - self.opened)
        yield connect(self.stem_torque, self.switch.tau)
        yield from self.fed_while(self.switch.run)
        at_rest = (self._direction * self.motor.speed <= AT_REST) | (pre(self.braked) > 0)
        yield self.braked == where((self.opened + abs(pre(self.switch.tripped)) > 0) & at_rest, 1, 0)
        yield self.brake.f_normalized == self.braked


class InverterGearMotor(GearMotor):
    """On an inverter."""

    inverter = IdealInverter()

    def __init__(self, frame: str = "stator") -> None:
        super().__init__(frame)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.inverter.ac, self.motor.p)


class ConverterActuator(InverterGearMotor):
    """Closes under vector control: slows to a creep before the seat, stalls at its torque limit, and is braked.

    It is set up from the data of the `valve` that it is to close.
    """

    seat_angle = Parameter("rad", doc="output angle at which the seat is expected")
    margin = Parameter("rad", default=0.05, doc="how far before that the creep begins")
    start_time = Parameter("s", default=0.2, doc="time at which the motor, by then magnetised, starts")
    w_travel = Parameter("rad/s", default=280, min=0, doc="motor speed over the stroke")
    w_creep = Parameter("rad/s", default=4, min=1e-3, doc="motor speed into the seat")
    acceleration = Parameter("rad/s2", default=200, min=0, doc="of the motor, in starting and in slowing")
    tau_close = Parameter("N.m", default=1200, min=0, doc="stem torque wanted in the seat")
    tau_idle = Parameter("N.m", min=0, doc="friction between the output and the stem")
    J_load = Parameter("kg.m2", min=0, doc="moment of inertia at the output, for tuning")
    braked = Discrete("1", doc="1 once the motor has stalled and the brake holds")

    def __init__(self, valve: ValveData, **values: Any) -> None:
        super().__init__("input")
        self.control = RotorFluxControl(
            **circuit_of(self.motor),
            J=self.motor.J + self.J_load / self.gear.ratio**2,
            flux_ref=0.949,
            i_max=32.4,
            v_max=PEAK_VOLTAGE,
            signals=["tau_max"],
        )
        settings = {"seat_angle": valve.seat_angle(), "tau_idle": valve.tau_nut, "J_load": valve.J_nut + valve.J_wedge}
        values = settings | values
        Component.__init__(self, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        motor, control, gear = self.motor, self.control, self.gear
        yield from vector_controlled(motor, self.inverter, control)

        distance = gear.ratio * maximum(self.seat_angle - self.margin - self.angle, 0)
        slowing = sqrt(self.w_creep**2 + 2 * self.acceleration * distance)
        starting = self.acceleration * where(time > self.start_time, time - self.start_time, 0)
        yield control.w_ref == (1 - self.braked) * minimum(minimum(starting, self.w_travel), slowing)

        limit = (self.tau_close + self.tau_idle) / (gear.ratio * gear.eta1)
        stalled = (control.torque > 0.98 * limit) & (motor.speed <= AT_REST)
        yield self.braked == where(stalled | (pre(self.braked) > 0), 1, 0)
        yield self.brake.f_normalized == self.braked
        yield control.tau_max == (1 - self.braked) * limit
