"""Gears and belts between shafts."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Expr, ModelError, Parameter, Variable, der, interpolate, maximum, minimum
from components._friction import Rows, StickSlip, columns
from components.rotational.ports import Flange, Support


class Gear(Component):
    """Base of rigid gears: a turns `ratio` times as far as b, both against the support."""

    a = Flange()
    b = Flange()
    support = Support()
    ratio = Parameter("1", doc="speed of a over speed of b")

    def equations(self) -> Equations:
        yield self.a.phi - self.support.phi == self.ratio * (self.b.phi - self.support.phi)
        yield self.a.tau + self.b.tau + self.support.tau == 0


class IdealGear(Gear):
    """A gear without loss, play or inertia."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.ratio * self.a.tau + self.b.tau == 0


class LossyGear(Gear, StickSlip):
    """A gear whose efficiency depends on which side drives, and which sticks.

    `table` takes the place of the four loss parameters. Its rows are (speed of a, eta1, eta2, tau_bf1, tau_bf2).
    """

    eta1 = Parameter("1", default=1, min=0, max=1, doc="mesh efficiency when a drives")
    eta2 = Parameter("1", default=eta1, min=1e-6, max=1, doc="mesh efficiency when b drives")
    tau_bf1 = Parameter("N.m", default=0, min=0, doc="bearing friction when a drives, referred to a")
    tau_bf2 = Parameter("N.m", default=tau_bf1, min=0, doc="bearing friction when b drives, referred to a")
    w = Variable("rad/s", doc="speed of a against the support", state="avoid")
    tau_loss = Variable("N.m", doc="torque lost, referred to a")
    loss_power = Variable("W", doc="power turned into heat")

    def __init__(self, table: Rows | None = None, **values: Any) -> None:
        super().__init__(**values)
        self._table = None if table is None else columns(table, "speed", "eta1", "eta2", "tau_bf1", "tau_bf2")
        if self._table and not all(isinstance(eta, Expr) or 0 < eta <= 1 for eta in self._table[1] + self._table[2]):
            raise ModelError("The efficiencies in a loss table must be above 0 and up to 1.")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.w == der(self.a.phi - self.support.phi)
        yield self.b.tau == -self.ratio * (self.a.tau - self.tau_loss)
        yield self.loss_power == self.tau_loss * self.w
        sliding, holding = ((self._loss(-1, speed), self._loss(1, speed)) for speed in (abs(self.w), 0 * self.w))
        yield from self._friction(self.w, self.tau_loss, sliding, holding)

    def _loss(self, direction: int, speed: Expr) -> Expr:
        figures: list[Expr] = [self.eta1, self.eta2, self.tau_bf1, self.tau_bf2]
        if self._table is not None:
            speeds, *losses = self._table
            figures = [interpolate(speed, speeds, column) for column in losses]
        eta1, eta2, bearing1, bearing2 = figures
        a_drives = (1 - eta1) * self.a.tau + direction * bearing1
        b_drives = (1 - 1 / eta2) * self.a.tau + direction * bearing2
        # The two lines meet where the driving side changes, and the larger loss is the true one. The corner
        # is no event: between stuck neighbours the torque is open, and a choice of line would chatter.
        return (maximum if direction > 0 else minimum)(a_drives, b_drives)


class IdealPlanetary(Component):
    """A planetary gear without loss, play or inertia."""

    sun = Flange()
    carrier = Flange()
    ring = Flange()
    ratio = Parameter("1", min=0, doc="teeth of the ring over teeth of the sun")

    def equations(self) -> Equations:
        yield (1 + self.ratio) * self.carrier.phi == self.sun.phi + self.ratio * self.ring.phi
        yield self.ring.tau == self.ratio * self.sun.tau
        yield self.carrier.tau == -(1 + self.ratio) * self.sun.tau


class Belt(Component):
    """An elastic belt over two pulleys on the frame. It does not slip, and both its spans stay taut."""

    a = Flange()
    b = Flange()
    radius_a = Parameter("m", min=0, doc="radius of the pulley at a")
    radius_b = Parameter("m", min=0, doc="radius of the pulley at b")
    c = Parameter("N/m", min=0, doc="stiffness of both spans together")
    d = Parameter("N.s/m", default=0, min=0, doc="damping of both spans together")
    stretch = Variable("m", doc="how far the rim of a leads that of b", state="prefer")
    f = Variable("N", doc="pull: the difference of the spans' tensions")
    energy = Variable("J", doc="elastic energy")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield self.stretch == self.radius_a * self.a.phi - self.radius_b * self.b.phi
        yield self.f == self.c * self.stretch + self.d * der(self.stretch)
        yield self.a.tau == self.radius_a * self.f
        yield self.b.tau == -self.radius_b * self.f
        yield self.energy == self.c * self.stretch**2 / 2
        yield self.loss_power == self.d * der(self.stretch) ** 2
