"""The pool pump without its controller: inverter, motor, and the water circuit or a bare load."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from acausal import Component, Equations, Input, ModelError, Output, Parameter, connect, time, where
from components.blocks import Ramp
from components.converters import IdealInverter, Inverter
from components.electrical import ConstantVoltage, Ground
from components.hydraulic import Basin, CentrifugalPump, Filter, Pipe, Valve
from components.machines import InductionMachine
from components.pumping import FanLoad
from components.rotational import Inertia, Torque
from systems.motors import PUMP

RATED_SPEED = 303.16
RATED_TORQUE = 18.14
HOUR = 3600


class PoolPlant(Component):
    """The pump motor on an inverter, which is ideal or, if `digital`, switches a stiff DC link.

    `load` is "pool" for the water circuit, "step" for a step of torque, or "fan" for a law of torque over speed.
    """

    rated_speed = Parameter("rad/s", default=RATED_SPEED, min=1e-6, doc="speed at which the load has its rated data")
    impeller = Inertia(J=0.029)
    speed = Output("rad/s", doc="shaft speed")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")
    voltage = Output("V", doc="length of the stator voltage vector: the peak phase voltage")
    flux = Output("Wb", doc="length of the rotor flux vector")
    flow = Output("m3/s", doc="flow through the filter")
    shaft_power = Output("W", doc="power that the load takes")

    def __init__(self, load: str = "pool", digital: bool = False, frame: str = "stator", **values: Any) -> None:
        self._load, self._digital = load, digital
        self.motor = InductionMachine(**PUMP, frame=frame)
        self.inverter = Inverter(switched=True, f_carrier=5000) if digital else IdealInverter()
        if digital:
            self.link, self.ground = ConstantVoltage(V=560), Ground()
        if load == "pool":
            self._add_circuit()
        elif load == "step":
            self.load_torque = Input("N.m", default=RATED_TORQUE, doc="braking torque from load_time on")
            self.load_time = Parameter("s", default=1, doc="time at which the load comes on")
            self.brake = Torque()
        elif load == "fan":
            self.fan = FanLoad(tau_nominal=-RATED_TORQUE, w_nominal=self.rated_speed, dry_share=0.1, exponent=3)
        else:
            raise ModelError(f"load must be 'pool', 'step' or 'fan', not {load!r}.")
        super().__init__(**values)

    def _add_circuit(self) -> None:
        self.clog = Input("1", default=1, doc="loss of the filter over that of the clean one; clogging adds to it")
        self.clogging = Ramp(height=0, start_time=10, duration=10)
        self.rated_flow = Parameter("m3/s", default=118 / HOUR, min=1e-9, doc="flow at which the heads are given")
        rated: dict[str, Any] = {"V_flow_nominal": self.rated_flow}
        self.basin = Basin(area=210, level0=2)
        self.pump = CentrifugalPump(
            **rated, w_nominal=self.rated_speed, head_nominal=10, head_shutoff=18, P_nominal=4330
        )
        self.filter = Filter(**rated, head_nominal=6)
        # The pipework loses 4 m, and the open valve is a part of it.
        self.valve = Valve(**rated, head_nominal=0.2)
        self.pipe = Pipe(**rated, head_nominal=3.8, length=30, diameter=0.15)

    def equations(self) -> Equations:
        motor = self.motor
        if isinstance(self.inverter, Inverter):
            yield connect(self.link.p, self.inverter.p)
            yield connect(self.link.n, self.inverter.n, self.ground.p)
        yield connect(self.inverter.ac, motor.p)
        yield connect(motor.b, self.impeller.a)
        yield from self._loading()
        yield self.speed == motor.speed
        yield self.torque == motor.torque
        yield self.current == motor.current
        yield self.voltage == motor.voltage
        yield self.flux == motor.flux
        yield self.shaft_power == -self.impeller.b.tau * motor.speed

    def _loading(self) -> Equations:
        if self._load == "pool":
            yield connect(self.impeller.b, self.pump.shaft)
            for before, after in pairwise([self.basin, self.pump, self.filter, self.valve, self.pipe, self.basin]):
                yield connect(before.b, after.a)
            yield self.filter.clog == self.clog + self.clogging.y
            yield self.flow == self.filter.V_flow
            return
        yield self.flow == 0
        yield connect(self.impeller.b, self.fan.b if self._load == "fan" else self.brake.b)
        if self._load == "step":
            yield self.brake.tau == -where(time >= self.load_time, self.load_torque, 0)


class BarePoolPlant(PoolPlant):
    """The plant with the signals that an outside controller needs."""

    v_ref = Input("V", size=3, default=0, doc="instantaneous phase voltages wanted")
    i = Output("A", size=3, doc="instantaneous line currents")

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.v_ref, self.inverter.v_ref)
        yield self.i == self.motor.i
