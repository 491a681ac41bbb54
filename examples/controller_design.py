"""A speed controller designed on a linearised plant, and then tried on the nonlinear one.

python examples/controller_design.py FOLDER
"""

import sys
from pathlib import Path

import control
import numpy as np

from acausal import Component, Input, Output, build, connect, linear, time, where
from components.blocks import FirstOrder, LimPID
from components.rotational import Inertia, QuadraticSpeedDependentTorque, SpringDamper, Torque

SPEED, CROSSOVER, PHASE_MARGIN = 100, 25, 60  # rad/s, rad/s, degrees


class Plant(Component):
    """A torque-controlled motor that drives a fan through an elastic shaft."""

    torque = Input("N.m", doc="torque wanted")
    speed = Output("rad/s", doc="motor speed")
    converter = FirstOrder(T=2e-3)
    source = Torque()
    motor = Inertia(J=0.1)
    shaft = SpringDamper(c=2e3, d=0.5)
    fan = Inertia(J=0.2)
    air = QuadraticSpeedDependentTorque(tau_nominal=-20, w_nominal=100)

    def equations(self):
        yield connect(self.torque, self.converter.u)
        yield connect(self.converter.y, self.source.tau)
        yield connect(self.source.b, self.motor.a)
        yield connect(self.motor.b, self.shaft.a)
        yield connect(self.shaft.b, self.fan.a)
        yield connect(self.fan.b, self.air.b)
        yield self.speed == self.motor.w


class SpeedLoop(Component):
    """The plant under a PI controller. The set point rises by 1 rad/s at 3 s."""

    plant = Plant()
    pi = LimPID(Ti=1, y_max=60)

    def equations(self):
        yield self.pi.u_s == SPEED + where(time >= 3, 1, 0)
        yield connect(self.plant.speed, self.pi.u_m)
        yield connect(self.pi.y, self.plant.torque)


folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out")

# Find the torque that holds the speed, and linearise there.
model = build(Plant)
point = model.steady_state(hold={"speed": SPEED}, solve_for="torque")
plant = model.linearize("torque", "speed", at=point, remove_advancing=True)

# At the crossover the PI, k·(1 + 1/(jω·Ti)), must bring the loop to a gain of 1 and the wanted phase.
needed = -np.exp(1j * np.radians(PHASE_MARGIN)) / plant(1j * CROSSOVER)
k, Ti = needed.real, -needed.real / (CROSSOVER * needed.imag)
loop = control.tf([k * Ti, k], [Ti, 0]) * plant
print(f"k = {k:.4g} N·m·s/rad, Ti = {Ti:.4g} s\n{linear.margins(loop)}")
linear.plot_bode(loop, folder / "loop.png", loop=True, title="Speed loop")

result = build(SpeedLoop).simulate(4, parameters={"pi.k": k, "pi.Ti": Ti})
overshoot = 100 * (result["plant.speed"][result.time > 3].max() - SPEED - 1)
predicted = linear.step_figures(control.feedback(loop)).overshoot
print(f"Overshoot: {predicted:.1f} % by the linear model, {overshoot:.1f} % in the simulation.")
result.plot("plant.speed", "plant.torque", path=folder / "speed.png")
