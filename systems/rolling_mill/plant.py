"""The mill without its regulator: grid, synchronous motor, field circuit, drive train and billets."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from acausal import Component, Discrete, Equations, Expr, Input, Output, Parameter, connect, der, pi, time, when, where
from components.converters import Exciter
from components.design import DataSheetConversion, from_data_sheet
from components.electrical import Ground, IdealClosingSwitch, IdealOpeningSwitch, Resistor, SignalVoltage
from components.machines import SynchronousMachine
from components.mill import MillStand, RollerTable
from components.polyphase import Grid, PowerSensor
from components.rotational import Inertia, LossyGear

VOLTAGE = 6000
OHMS = {"Ra": 0.0726, "Xl": 0.53, "Xd": 3.4, "Xq": 2.45, "Xd_transient": 1.34, "Xd_subtransient": 0.85}
OHMS |= {"Xq_subtransient": 0.854}
TIMES = {"Td_transient": 0.91, "Td0_subtransient": 0.019, "Tq_subtransient": 0.015}


@dataclass(frozen=True)
class MillMotor:
    """A 6 kV motor with the per-unit values of the 451 A one."""

    power: float
    current: float
    pole_pairs: int
    J: float

    @property
    def sheet(self) -> DataSheetConversion:
        ohms = {name: value * 451 / self.current for name, value in OHMS.items()}
        rating = {"voltage": VOLTAGE / math.sqrt(3), "current": self.current, "field_current": 270 / 1.453}
        return from_data_sheet(pole_pairs=self.pole_pairs, **rating, **ohms, **TIMES)


DIRECT = MillMotor(power=4e6, current=451, pole_pairs=40, J=250_000)
GEARED = MillMotor(power=2.88e6, current=385, pole_pairs=6, J=1300)


class MillPlant(Component):
    """A synchronous motor on the grid that drives a mill stand, from a steady idle.

    `geared` makes it the tube mill. `billets` puts so many on a roller table, in place of one at `bite_time`.
    Without an `exciter`, E is the field voltage itself. `run_up` starts from rest, on a discharge resistor.
    """

    E: Expr = Input("1", default=1.2, doc="field voltage wanted, as the open-circuit voltage that it gives, per unit")
    rolling_torque: Expr = Input("N.m", default=509_296, doc="torque at the rolls during a pass")
    rated_voltage = Parameter("V", default=VOLTAGE, min=1, doc="rms voltage between two lines")
    pass_time = Parameter(
        "s", default=3, min=0, doc="duration of a pass at synchronous speed; sets the billet's length"
    )
    grid = Grid(V_line=rated_voltage, phase=pi)  # at this phase, the rotor starts near angle zero
    meter = PowerSensor()
    ground = Ground()
    speed = Output("rad/s", doc="shaft speed")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")
    current_pu = Output("1", doc="stator current over its rating")
    load_angle = Output("rad", doc="electrical angle by which the voltage leads the q axis")
    shaft_torque = Output("N.m", doc="torque in the spindle")
    field_voltage = Output("V", doc="voltage at the field's terminals")
    field_current = Output("A", doc="current at the field's terminals")

    def __init__(
        self, geared: bool = False, billets: int = 0, exciter: bool = True, run_up: bool = False, **values: Any
    ) -> None:
        self._geared, self._billets, self._has_exciter, self._run_up = geared, billets, exciter, run_up
        self._add_motor(GEARED if geared else DIRECT)
        self._add_field_circuit()
        self._add_drive_train()
        if billets:
            self.table = RollerTable(billets, near_distance=12, spacing=3, length=self.stand.length)
        else:
            self.bite_time = Parameter("s", default=6, doc="time at which the billet reaches the rolls")
        super().__init__(**values)

    def _add_motor(self, data: MillMotor) -> None:
        self.rated_power = Parameter("W", default=data.power, min=0, doc="rated power at the shaft")
        self.rated_current = Parameter("A", default=data.current, min=1e-6, doc="rated rms line current")
        self.motor = motor = SynchronousMachine(**data.sheet.circuit, J=data.J)
        w = 2 * pi * self.grid.f
        self.synchronous_speed = Parameter("rad/s", default=w / motor.pole_pairs, doc="shaft speed in step")
        unit_current = math.sqrt(2 / 3) * self.rated_voltage / (w * motor.Lmd * motor.current_ratio)
        self.V_field = Parameter("V", default=motor.Rf * unit_current, min=0, doc="field voltage at E = 1")

    def _add_field_circuit(self) -> None:
        if self._has_exciter:
            self.E_max = Parameter("1", default=2.18, min=0, doc="ceiling of E")
            self.exciter = Exciter(T=0.05, v_max=self.E_max * self.V_field)
        else:
            self.supply = SignalVoltage()
        if self._run_up:
            self.pull_in_speed = Parameter("1", default=0.95, min=0, doc="share of full speed that turns the field on")
            self.field_on = Discrete("1", doc="1 once the field is switched from the resistor to its supply")
            self.discharge = Resistor(R=10 * self.motor.Rf)
            self.discharge_contact, self.field_contact = IdealOpeningSwitch(), IdealClosingSwitch()

    def _add_drive_train(self) -> None:
        roll_speed: Expr = self.synchronous_speed
        if self._geared:
            self.efficiencies = Parameter(
                "1", default=[0.95, 0.99, 0.93, 0.97], min=1e-3, max=1, doc="two of the gear, then two of the stand"
            )
            eta = self.efficiencies
            self.fast_shaft, self.slow_shaft = Inertia(J=800), Inertia(J=12_264)
            self.gear = LossyGear(ratio=4.98, eta1=eta[0] * eta[1])
            self.stand = MillStand(J=1633, c=2e7, d=4e4, eta=eta[2] * eta[3], radius=0.4)
            roll_speed = roll_speed / self.gear.ratio
            self.rolling_torque = self.rated_power / roll_speed * self.gear.eta1 * self.stand.eta
        else:
            self.stand = MillStand(J=350_000, c=6_067_093, d=115_274, radius=0.4)
        self.stand.length.default = self.pass_time * roll_speed * self.stand.radius

    def equations(self) -> Equations:
        motor, stand = self.motor, self.stand
        yield connect(self.grid.p, self.meter.p)
        yield connect(self.meter.n, motor.p)
        yield from self._field_circuit()
        if self._geared:
            yield connect(motor.b, self.fast_shaft.a)
            yield connect(self.fast_shaft.b, self.gear.a)
            yield connect(self.gear.b, self.slow_shaft.a)
        yield connect(self.slow_shaft.b if self._geared else motor.b, stand.a)
        yield connect(self.rolling_torque, stand.rolling_torque)
        if self._billets:
            yield connect(self.table.at_stand, stand.billet)
        else:
            yield stand.billet == where(time >= self.bite_time, 1, 0)
        yield self.speed == motor.speed
        yield self.torque == motor.torque
        yield self.current == motor.current
        yield self.current_pu == motor.current / (math.sqrt(2) * self.rated_current)
        yield self.load_angle == motor.load_angle
        yield self.shaft_torque == stand.shaft_torque
        yield self.field_voltage == motor.field.v
        yield self.field_current == motor.field.i

    def _field_circuit(self) -> Equations:
        motor, source = self.motor, self.exciter if self._has_exciter else self.supply
        yield (self.exciter.v_ref if self._has_exciter else self.supply.v) == self.E * self.V_field
        yield connect(self.ground.p, source.n, motor.field_n)
        if not self._run_up:
            yield connect(source.p, motor.field_p)
            return
        yield connect(source.p, self.field_contact.p)
        yield connect(self.field_contact.n, motor.field_p, self.discharge_contact.p)
        yield connect(self.discharge_contact.n, self.discharge.p)
        yield connect(self.discharge.n, motor.field_n)
        yield when(self.speed >= self.pull_in_speed * self.synchronous_speed, {self.field_on: 1})
        yield self.field_contact.control == self.field_on
        yield self.discharge_contact.control == self.field_on

    def initial_equations(self) -> Equations:
        if self._run_up:
            return
        motor, stand = self.motor, self.stand
        yield motor.speed == self.synchronous_speed
        for state in (motor.stator.psi, motor.damper.psi, motor.field.psi, motor.speed, stand.phi_rel):
            yield der(state) == 0
        yield stand.phi_rel == 0
        if self._has_exciter:
            yield der(self.exciter.v) == 0
