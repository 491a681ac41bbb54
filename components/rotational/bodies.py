"""Rigid bodies and the frame."""

from __future__ import annotations

from acausal import Component, Equations, Parameter, Variable, der
from components.rotational.ports import Flange


class Inertia(Component):
    """A rigid body on a shaft."""

    a = Flange()
    b = Flange()
    J = Parameter("kg.m2", min=0, doc="moment of inertia")
    phi = Variable("rad", doc="angle")
    w = Variable("rad/s", doc="speed")
    energy = Variable("J", doc="kinetic energy")

    def equations(self) -> Equations:
        yield self.a.phi == self.phi
        yield self.b.phi == self.phi
        yield der(self.phi) == self.w
        yield self.J * der(self.w) == self.a.tau + self.b.tau
        yield self.energy == self.J * self.w**2 / 2


class Fixed(Component):
    """A flange on the frame."""

    a = Flange()
    b = Flange()
    phi0 = Parameter("rad", default=0, doc="angle")

    def equations(self) -> Equations:
        yield self.a.phi == self.phi0
        yield self.b.phi == self.phi0
