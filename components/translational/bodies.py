"""Rigid bodies and the frame."""

from __future__ import annotations

from acausal import Component, Equations, Parameter, Variable, der
from components.translational.ports import Flange


class Mass(Component):
    """A rigid body that slides along a line."""

    a = Flange()
    b = Flange()
    m = Parameter("kg", min=0, doc="mass")
    L = Parameter("m", default=0, doc="length from a to b")
    s = Variable("m", doc="position of the centre")
    v = Variable("m/s", doc="speed")
    energy = Variable("J", doc="kinetic energy")

    def equations(self) -> Equations:
        yield self.a.s == self.s - self.L / 2
        yield self.b.s == self.s + self.L / 2
        yield der(self.s) == self.v
        yield self.m * der(self.v) == self.a.f + self.b.f
        yield self.energy == self.m * self.v**2 / 2


class Rod(Component):
    """A rigid rod without mass."""

    a = Flange()
    b = Flange()
    L = Parameter("m", doc="length from a to b")

    def equations(self) -> Equations:
        yield self.b.s == self.a.s + self.L
        yield self.a.f + self.b.f == 0


class Fixed(Component):
    """A flange on the frame."""

    a = Flange()
    b = Flange()
    s0 = Parameter("m", default=0, doc="position")

    def equations(self) -> Equations:
        yield self.a.s == self.s0
        yield self.b.s == self.s0
