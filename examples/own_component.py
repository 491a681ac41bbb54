"""A system of library parts and one of our own: a cage motor that starts a fan.

python examples/own_component.py FOLDER
"""

import sys
from pathlib import Path

from acausal import Component, Output, Parameter, System, Variable, build, der
from components.machines import InductionMachine
from components.polyphase import Grid
from components.rotational import Flange
from systems import write_report
from systems.motors import PUMP


class Fan(Component):
    """An impeller whose torque rises with the square of its speed."""

    a = Flange()
    J = Parameter("kg.m2", min=0, doc="moment of inertia")
    P_rated = Parameter("W", doc="shaft power at rated speed")
    w_rated = Parameter("rad/s", doc="rated speed")
    w = Variable("rad/s", doc="speed")
    # These two names enter the part in the report's energy balance.
    energy = Variable("J", doc="kinetic energy")
    source_power = Variable("W", doc="power given to the shaft; negative, as it goes to the air")

    def equations(self):
        drag = self.P_rated * self.w * abs(self.w) / self.w_rated**3
        yield self.w == der(self.a.phi)
        yield self.J * der(self.w) == self.a.tau - drag
        yield self.energy == self.J * self.w**2 / 2
        yield self.source_power == -drag * self.w


drive = System("fan_drive")
drive.grid = Grid(V_line=380)
drive.motor = InductionMachine(**PUMP, frame="supply", frequency=drive.grid.f)
drive.fan = Fan(J=0.1, P_rated=5000, w_rated=303)
drive.connect(drive.grid.p, drive.motor.p)
drive.connect(drive.motor.b, drive.fan.a)
drive.speed = Output("rad/s", doc="speed of the fan")
drive.current = Output("A", doc="peak phase current")
drive.equation(drive.speed == drive.fan.w)
drive.equation(drive.current == drive.motor.current)

if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
    result = build(drive).simulate(stop=2)
    write_report(result, folder / "fan.html")
    print(f"The fan settles at {result['speed'][-1]:.2f} rad/s and takes {-result['fan.source_power'][-1]:.0f} W.")
    print(f"Wrote {folder / 'fan.html'}")
