"""The sections of a chain. It travels from a to b, and positions count along its track."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Expr, Parameter, Variable, der, maximum, where
from components import rotational
from components._contact import contact_damping
from components._friction import DryFriction
from components.translational import Flange

GRAVITY = 9.81


class ChainSection(DryFriction):
    """Base of sections: a damped elastic chain from a to a mass at b, whose friction sticks. A chain cannot push."""

    a = Flange(doc="where the chain enters")
    b = Flange(doc="where the chain leaves")
    length = Parameter("m", min=1e-6, doc="length of chain")
    m = Parameter("kg", min=1e-9, doc="moving mass")
    EA = Parameter("N", min=1e-6, doc="tension over strain")
    T_damping = Parameter("s", default=0.02, min=0, doc="damping over stiffness")
    tension0 = Parameter("N", default=0, doc="tension at the start, unless the stretch has a start value")
    stretch = Variable(
        "m", guess=tension0 * length / EA, nominal=1e-3, state="prefer", doc="elongation; negative while slack"
    )
    v = Variable("m/s", nominal=0.1, state="prefer", doc="speed at b")
    tension = Variable("N", doc="tension where the chain enters")
    f = Variable("N", doc="friction force, against forward motion")
    energy = Variable("J", doc="kinetic and elastic energy, and the work of lifting")
    loss_power = Variable("W", doc="power turned into heat")

    def _resistance(self, behind: Expr, ahead: Expr) -> Expr:
        """The size of the friction, from the tensions behind and ahead in the direction of motion."""
        raise NotImplementedError

    def _weight(self) -> Expr:
        """The force with which gravity pulls the chain back."""
        return 0 * self.EA  # a bare 0 would fail the check of units

    def _drive(self) -> Expr | float:
        """The force with which a drive pulls it forward."""
        return 0

    def equations(self) -> Equations:
        taut = where(self.stretch > 0, self.stretch, 0)
        stiffness, rate = self.EA / self.length, der(self.stretch)
        damping = contact_damping(stiffness * self.T_damping * rate, stiffness * taut)
        yield self.stretch == self.b.s - self.a.s
        yield self.v == der(self.b.s)
        yield self.tension == stiffness * taut + damping
        yield self.a.f == -self.tension
        yield self.m * der(self.v) == self.b.f + self._drive() - self.tension - self._weight() - self.f
        sliding = -self._resistance(self.b.f, self.tension), self._resistance(self.tension, self.b.f)
        yield from self._friction(self.v, self.f, sliding, (self.peak * sliding[0], self.peak * sliding[1]))
        yield self.energy == (self.m * self.v**2 + stiffness * taut**2) / 2 + self._weight() * self.b.s
        yield self.loss_power == self.f * self.v + damping * rate


class ChainRun(ChainSection):
    """A level, straight run. In steady motion it raises the tension S to S + mu·q·g·length."""

    q = Parameter("kg/m", min=1e-9, doc="mass of the chain with its load")
    mu = Parameter("1", default=0.02, min=0, doc="rolling resistance over weight")
    g = Parameter("m/s2", default=GRAVITY, min=0, doc="acceleration of gravity")

    def __init__(self, **values: Any) -> None:
        super().__init__(**{"m": self.q * self.length, **values})

    def _resistance(self, behind: Expr, ahead: Expr) -> Expr:
        return self.mu * self.q * self.g * self.length


class ChainSlope(ChainRun):
    """A slope between two vertical bends. In steady motion it makes S into k·(k·S + q·g·(mu·length + rise))."""

    rise = Parameter("m", doc="height of b over a")
    k = Parameter("1", default=1.02, min=1, doc="ratio of the tensions after and before each bend")

    def _resistance(self, behind: Expr, ahead: Expr) -> Expr:
        return super()._resistance(behind, ahead) + (self.k - 1) * maximum(behind + ahead / self.k, 0)

    def _weight(self) -> Expr:
        return self.q * self.g * self.rise


class Wheel(ChainSection):
    """Base of sections that lie on a wheel."""

    length = Parameter("m", default=1, min=1e-6, doc="length of chain that stretches")
    m = Parameter("kg", default=50, min=1e-9, doc="mass of the wheel, referred to its rim")


class ChainTurn(Wheel):
    """A level turn round a wheel. In steady motion it raises the tension S to k·S."""

    k = Parameter("1", default=1.033, min=1, doc="ratio of the tensions after and before it")

    def _resistance(self, behind: Expr, ahead: Expr) -> Expr:
        return (self.k - 1) * maximum(behind, 0)


class Sprocket(Wheel):
    """The wheel that drives a chain. In steady motion it pulls with k times the difference of its two tensions."""

    shaft = rotational.Flange(doc="turns forward as the chain travels from a to b")
    radius = Parameter("m", min=1e-9, doc="pitch radius")
    k = Parameter("1", default=1.033, min=1, doc="pull over the difference of the tensions")
    pull = Variable("N", doc="the shaft's torque over the radius")

    def _resistance(self, behind: Expr, ahead: Expr) -> Expr:
        return (self.k - 1) * abs(behind - ahead)

    def _drive(self) -> Expr:
        return self.pull

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.b.s == self.radius * self.shaft.phi
        yield self.shaft.tau == self.radius * self.pull
