"""Models that between them use every feature of the language, each with the length of its run."""

import numpy as np

from acausal import (
    Component,
    Discrete,
    Input,
    Output,
    Parameter,
    System,
    Variable,
    delay,
    der,
    exp,
    floor,
    interpolate,
    pi,
    pre,
    require,
    sample,
    sin,
    time,
    when,
    where,
)
from components.rotational import BearingFriction, Inertia, SpringDamper, Torque


def two_mass():
    drive = System("two_mass")
    drive.source = Torque()
    drive.source.tau.set("default", 5)
    drive.J_total = Parameter("kg.m2", default=2.1, min=0, doc="of both masses")
    drive.motor = Inertia(J=0.1)
    drive.shaft = SpringDamper(c=100, d=0.5)
    drive.load = Inertia(J=drive.J_total - 0.1)
    drive.speed = Output("rad/s", doc="of the load")
    drive.twist = drive.shaft.phi_rel
    drive.push = Output("N.m")
    drive.connect(drive.source.b, drive.motor.a)
    drive.connect(drive.motor.b, drive.shaft.a)
    drive.connect(drive.shaft.b, drive.load.a)
    drive.equation(drive.speed == drive.load.w)
    drive.equation(drive.push == drive.motor.a.tau)
    return drive


def friction():
    drive = System("friction")
    drive.source, drive.rotor, drive.bearing = Torque(), Inertia(J=0.1), BearingFriction(tau_c=1, d=0.02)
    drive.connect(drive.source.b, drive.rotor.a)
    drive.connect(drive.rotor.b, drive.bearing.a)
    drive.u = Input("N.m", default=0)
    drive.equation(drive.source.tau == drive.u + 1.5 * sin(2 * pi * time))
    return drive


class Rectifier(Component):
    """An ideal diode, in a loop with its source's resistance, that charges a capacitor."""

    s, v, i, u = Variable(), Variable(), Variable(), Output(start=0)

    def equations(self):
        yield self.v == where(self.s < 0, self.s, 0)
        yield self.i == where(self.s < 0, 0, self.s)
        yield 10 * sin(9 * time + 0.1) == 0.5 * self.i + self.v + self.u
        yield 0.1 * der(self.u) == self.i - self.u / 5


class Sampled(Component):
    """A digital PI controller round a lag."""

    target = Input(default=1)
    x, integral, u, ticks = Output(start=0), Discrete(), Output(), Discrete()

    def equations(self):
        error = self.target - self.x
        yield when(
            sample(0.01),
            {
                self.integral: pre(self.integral) + 0.2 * error,
                self.u: 2 * error + self.integral,
                self.ticks: pre(self.ticks) + 1,
            },
        )
        yield 0.2 * der(self.x) == self.u - self.x


class Loops(Component):
    """A linear loop whose matrix varies, and a nonlinear one."""

    u = Input(default=0.5)
    x, a, b, z, w = Variable(start=1), Variable(), Variable(), Output(), Variable()

    def equations(self):
        yield (2 + self.x**2) * self.a + self.x * self.b == sin(3 * time) + self.u
        yield self.x * self.a - (3 + self.x**2) * self.b == self.x
        yield self.z + exp(self.z) + self.w**3 == self.a + 2 * self.x
        yield self.w + self.w**3 == self.z * self.u + sin(self.w) / 2
        yield der(self.x) == self.b - self.z


class Tables(Component):
    """Tables over time and over a state, with steps, and a staircase."""

    x, y, stairs = Variable(start=0), Output(), Output()

    def equations(self):
        yield der(self.x) == interpolate(time, [0, 0.333, 0.333, 0.777], [1, 2, 4, 3])
        yield self.y == interpolate(self.x, [0, 1, 1, 3], [0, 1, 2, 0])
        yield self.stairs == floor(3 * self.x + 0.1)


class Delayed(Component):
    """Feedback through a dead time, with a step that passes through it."""

    u = Input(default=1)
    x, late = Output(start=0), Output()

    def equations(self):
        yield self.late == delay(where(time > 0.0513, self.u, 0) - self.x, 0.1)
        yield der(self.x) == 6 * self.late


class Ball(Component):
    """It bounces."""

    e = Parameter(default=0.8, min=0, max=1)
    h, v, bounces = Output("m", start=1), Variable("m/s", start=0), Discrete()
    g = Parameter("m/s2", default=9.81)

    def equations(self):
        yield der(self.h) == self.v
        yield der(self.v) == -self.g
        yield when(self.h < 0, {self.v: -self.e * pre(self.v), self.bounces: pre(self.bounces) + 1})
        yield require(self.h < 10, "The ball is 100% out of sight: %s #1.")


class Pendulum(Component):
    """In Cartesian coordinates, so that no one choice of states serves a whole swing."""

    x, y, vx, vy, force = Output(start=0.96), Output(guess=0.3), Variable(start=0), Variable(), Variable()

    def equations(self):
        yield der(self.x) == self.vx
        yield der(self.y) == self.vy
        yield der(self.vx) == -self.force * self.x
        yield der(self.vy) == -self.force * self.y - 9.81
        yield self.x**2 + self.y**2 == 1


class Stateless(Component):
    """No states at all."""

    u, y, high = Input(default=2), Output(), Output()

    def equations(self):
        yield self.y == self.u * sin(5 * time)
        yield self.high == where(self.y > 1, 1, 0)


class Stiff(Component):
    """Vectors, a matrix, a second derivative, and rates that lie far apart."""

    k = Parameter(default=[1, 30, 1e6], min=0)
    gains = Parameter(default=np.array([[1.0, 2.0], [3.0, 4.0]]))
    x, q = Output(start=[1, 2, 3], nominal=2), Variable(start=1)

    def equations(self):
        yield der(self.x) == self.k * (sin(3 * time) - self.x)
        yield der(der(self.q)) == -self.gains[1][1] * self.q


class Everything(Component):
    """All the kinds of state that a run can have."""

    u, y = Input(default=1), Output()
    control, late, loops, ball, swing, stiff = Sampled(), Delayed(), Loops(), Ball(), Pendulum(), Stiff()

    def equations(self):
        yield self.control.target == self.u
        yield self.late.u == self.control.x
        yield self.y == self.late.x + self.loops.z + self.ball.h + self.swing.x + self.stiff.x[2]


HOSTILE = 'a "quote", <tag> & ]]> */ %s %n \\ ??/ \x00\x1b \ud800\nи кириллица'


def hostile():
    system = System('привод "1" */ <b>&/..\\')
    system.__doc__ = HOSTILE
    system.add("скорость", Output("rad/s", start=1, doc=HOSTILE))
    system.add("двигатель", Inertia(J=1, start={"w": 2}))
    for k, name in enumerate(["skorost_", "dvigatel__w", "flow", "fmi_x", "logLevel", "der_skorost__"]):
        system.add(name, Variable(doc=HOSTILE))
        system.equation(getattr(system, name) == k + sin(time))
    system.equation(der(system.скорость) == -2 * sin(time))
    system.equation(require(system.скорость < 5, HOSTILE))
    return system


MODELS = {
    "two_mass": (two_mass, 1),
    "friction": (friction, 1.5),
    "diode": (Rectifier, 1.5),
    "sampled": (Sampled, 0.5),
    "loops": (Loops, 1),
    "tables": (Tables, 1),
    "delay": (Delayed, 1),
    "ball": (Ball, 2),
    "pendulum": (Pendulum, 2),
    "stateless": (Stateless, 2),
    "stiff": (Stiff, 1),
    "everything": (Everything, 1),
    "hostile": (hostile, 1),
}
