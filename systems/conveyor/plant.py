"""The conveyor without its controller: supply, motor, gearbox and chain."""

from __future__ import annotations

import math
from typing import Any

from acausal import Component, Equations, Input, ModelError, Output, Parameter, connect
from components.converters import BrakingChopper, DCLink, DiodeBridge, IdealInverter, Inverter
from components.conveying import ChainLoop, ChainRun, ChainSection, ChainSlope, ChainTurn
from components.electrical import Ground
from components.machines import InductionMachine, SlipRingMachine
from components.polyphase import Grid, Inductor, Resistor, Star
from components.rotational import LossyGear, Torque
from systems.motors import CONVEYOR, FREQUENCY, VOLTAGE

KGF = 9.81


class ConveyorMotor(Component):
    """Base of the conveyor's drives: what they show of their `motor`, and of their chain if they have one."""

    motor: InductionMachine | SlipRingMachine
    speed = Output("rad/s", doc="shaft speed")
    torque = Output("N.m", doc="air-gap torque")
    current = Output("A", doc="length of the stator current vector: the peak phase current")
    chain_speed = Output("m/s", doc="speed of the chain at the drive; zero without a chain")
    tension = Output("N", doc="tension on the tight side of the drive; zero without a chain")

    def equations(self) -> Equations:
        yield self.speed == self.motor.speed
        yield self.torque == self.motor.torque
        yield self.current == self.motor.current
        has_chain = "chain" in vars(self)
        yield self.chain_speed == (self.chain.sprocket.v if has_chain else 0)
        yield self.tension == (self.chain.sprocket.tension if has_chain else 0)


class ConveyorPlant(ConveyorMotor):
    """A cage motor that drives a 368 m overhead chain through a gearbox, or with `chain=False` runs alone.

    `supply` is "grid", "ideal" for an ideal inverter, or "pwm" for a diode bridge, a link with a chopper and a
    switched inverter. Either inverter takes its voltages at `inverter.v_ref`. `frame` is the motor's.
    """

    inverter: IdealInverter | Inverter

    def __init__(self, supply: str = "ideal", chain: bool = True, frame: str = "stator", **values: Any) -> None:
        self._supply, self._has_chain = supply, chain
        self.motor = InductionMachine(**CONVEYOR, frame="supply" if supply == "grid" else frame)
        self._add_supply()
        if chain:
            self._add_chain()
        super().__init__(**values)

    def _add_supply(self) -> None:
        if self._supply == "grid":
            self.grid = Grid(V_line=math.sqrt(3) * VOLTAGE, f=FREQUENCY)
            self.motor.frequency = self.grid.f
        elif self._supply == "ideal":
            self.inverter = IdealInverter()
        elif self._supply == "pwm":
            self.grid, self.choke = Grid(V_line=400, f=FREQUENCY), Inductor(L=2e-3)
            self.bridge = DiodeBridge(inductive=True)
            self.link = DCLink(C=470e-6, V0=math.sqrt(2) * self.grid.V_line)
            self.chopper = BrakingChopper(R=29, V_on=680)
            self.inverter = Inverter(switched=True, f_carrier=4000)
        else:
            raise ModelError(f"supply must be 'grid', 'ideal' or 'pwm', not {self._supply!r}.")

    def _add_chain(self) -> None:
        self.empty = empty = Parameter("kg/m", default=30, min=1e-6, doc="mass of the empty chain")
        self.loaded = loaded = Parameter("kg/m", default=63, min=1e-6, doc="mass of the loaded chain")
        self.mu = Parameter("1", default=0.02, min=0, doc="rolling resistance over weight")
        self.k_turn = Parameter("1", default=1.033, min=1, doc="ratio of the tensions at a turn")
        self.k_bend = Parameter("1", default=1.02, min=1, doc="ratio of the tensions at each bend of a slope")

        def run(length: float, q: Parameter) -> ChainSection:
            return ChainRun(length=length, q=q, mu=self.mu)

        def slope(length: float, rise: float, q: Parameter) -> ChainSection:
            return ChainSlope(length=length, rise=rise, q=q, mu=self.mu, k=self.k_bend)

        def turn() -> ChainSection:
            return ChainTurn(k=self.k_turn)

        tight = [run(10, empty), turn(), run(3, empty), turn(), run(20, empty)]
        tight += [run(50, loaded), turn(), run(5, loaded), slope(7, 4, loaded), run(100, loaded), turn()]
        tight += [run(46, loaded), slope(5, 2, loaded), run(20, loaded)]
        slack = [run(93, loaded), slope(9, -6, empty)]
        self.gear = LossyGear(ratio=181.2, eta1=0.75)
        self.chain = ChainLoop(tight, slack, EA=2e7, take_up={"tension": 50 * KGF}, sprocket={"radius": 0.41585})

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.grid.p if self._supply == "grid" else self.inverter.ac, self.motor.p)
        if self._supply == "pwm":
            yield connect(self.grid.p, self.choke.p)
            yield connect(self.choke.n, self.bridge.ac)
            yield connect(self.bridge.p, self.link.p, self.chopper.p, self.inverter.p)
            yield connect(self.bridge.n, self.link.n, self.chopper.n, self.inverter.n)
        if self._has_chain:
            yield connect(self.motor.b, self.gear.a)
            yield connect(self.gear.b, self.chain.a)


class ElectricShaft(ConveyorMotor):
    """Two slip-ring motors on the grid, which one resistor in both their rotor circuits keeps in step."""

    load_torque = Input("N.m", default=24, doc="braking torque on the first motor")
    second_load_torque = Input("N.m", default=20, doc="braking torque on the second motor")
    R = Parameter("Ohm", default=5, min=0, doc="common rotor resistance per phase")
    grid = Grid(V_line=math.sqrt(3) * VOLTAGE, f=FREQUENCY)
    motor = SlipRingMachine(**CONVEYOR, frame="supply", frequency=grid.f)
    second = SlipRingMachine(**CONVEYOR, frame="supply", frequency=grid.f)
    resistor = Resistor(R=R)
    star = Star()
    ground = Ground()
    load = Torque()
    second_load = Torque()
    second_speed = Output("rad/s", doc="shaft speed of the second motor")
    lead = Output("rad", state="prefer", doc="electrical angle by which the second rotor leads the first")

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.grid.p, self.motor.p, self.second.p)
        yield connect(self.motor.rings, self.second.rings, self.resistor.p)
        yield connect(self.resistor.n, self.star.p)
        yield connect(self.star.n, self.ground.p)
        yield connect(self.motor.b, self.load.b)
        yield connect(self.second.b, self.second_load.b)
        yield self.load.tau == -self.load_torque
        yield self.second_load.tau == -self.second_load_torque
        yield self.second_speed == self.second.speed
        yield self.lead == self.second.pole_pairs * self.second.angle - self.motor.pole_pairs * self.motor.angle
