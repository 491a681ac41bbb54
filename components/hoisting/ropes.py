"""The rope and what hangs on it. Positions count upward."""

from __future__ import annotations

from acausal import Component, Equations, Output, Parameter, Variable, der, require, where
from components._contact import contact_damping
from components.translational import Flange


class Hanging(Component):
    """Base of parts that have weight."""

    g = Parameter("m/s2", default=9.81, min=0, doc="acceleration of gravity")


class HoistRope(Hanging):
    """A heavy, elastic rope that a `Drum` at a winds in, with the load at b. It can go slack.

    The strain is taken as uniform along the hanging part, so a third of that part's mass bounces with the load, and
    the rope has no higher modes. The forces are Lagrange's for the stored energy, which thus balances as it winds.
    """

    a = Flange(doc="the drum's rim: its position is the length wound in")
    b = Flange(doc="the lower end")
    length = Parameter("m", min=1e-6, doc="hanging length when a is at zero")
    reserve = Parameter("m", default=10, min=0, doc="length on the drum when a is at zero")
    EA = Parameter("N", min=1e-6, doc="tension over strain")
    mu = Parameter("kg/m", min=0, doc="mass per length")
    T_damping = Parameter("s", default=0.002, min=0, doc="damping over stiffness; the damping ratio is T_damping·ω/2")
    hanging = Variable("m", doc="unstretched length that hangs", state="avoid")
    stretch = Variable("m", doc="elongation of the hanging part; negative when slack", state="prefer")
    c = Variable("N/m", doc="stiffness of the hanging part")
    v_a = Variable("m/s", doc="speed of winding in", state="avoid")
    v_b = Variable("m/s", doc="speed of the lower end", state="avoid")
    tension = Output("N", doc="tension at the top")
    energy = Variable("J", doc="kinetic, elastic and potential energy, the last against the height of the drum")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        v_a, v_b, mu, hanging = self.v_a, self.v_b, self.mu, self.hanging
        wound, depth = self.reserve + self.a.s, self.length - self.b.s
        yield hanging == self.length - self.a.s
        yield self.stretch == self.a.s - self.b.s
        yield self.c == self.EA / hanging
        yield v_a == der(self.a.s)
        yield v_b == der(self.b.s)

        taut = where(self.stretch < 0, 0, self.stretch)
        damping = contact_damping(self.T_damping * self.c * der(self.stretch), self.c * taut)
        pull, elastic = self.c * taut + damping, self.c * taut**2 / 2
        mean_square_speed = (v_a**2 + v_a * v_b + v_b**2) / 3
        inertia_a = der(mu * hanging * (2 * v_a + v_b) / 6) + mu * (v_a**2 + mean_square_speed) / 2
        inertia_b = der(mu * hanging * (v_a + 2 * v_b) / 6)
        yield self.tension == pull + elastic / hanging + mu * self.g * depth / 2 + inertia_a
        yield self.a.f == self.tension + mu * wound * der(v_a)
        yield self.b.f == -pull + mu * self.g * hanging / 2 + inertia_b

        kinetic = mu * (wound * v_a**2 + hanging * mean_square_speed) / 2
        yield self.energy == kinetic + elastic - mu * self.g * hanging * depth / 2
        yield self.loss_power == damping * der(self.stretch)
        yield require(hanging > self.length / 1000, "Overwind: the load has reached the drum.")
        yield require(wound >= 0, "The rope has run off the drum. Give it a larger reserve.")


class Skip(Hanging):
    """A skip or cage with its payload, in frictionless vertical guides."""

    a = Flange()
    m = Parameter("kg", min=0, doc="mass when empty")
    payload = Parameter("kg", default=0, min=0, doc="mass carried")
    s = Variable("m", doc="height")
    v = Variable("m/s", doc="upward speed")
    acceleration = Variable("m/s2", doc="upward acceleration")
    energy = Variable("J", doc="kinetic energy, and potential energy above height zero")

    def equations(self) -> Equations:
        mass = self.m + self.payload
        yield self.a.s == self.s
        yield der(self.s) == self.v
        yield der(self.v) == self.acceleration
        yield mass * (self.acceleration + self.g) == self.a.f
        yield self.energy == mass * (self.v**2 / 2 + self.g * self.s)
