"""Springs, dampers, contacts and play."""

from __future__ import annotations

from acausal import Equations, Parameter, Variable, maximum, unchecked, where
from components._contact import beyond_play, contact_damping
from components.translational.ports import Compliant, CompliantWithSpeed


class Spring(Compliant):
    """A linear spring."""

    c = Parameter("N/m", min=0, doc="stiffness")
    s_rel0 = Parameter("m", default=0, doc="length at which it is relaxed")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.c * (self.s_rel - self.s_rel0)
        yield self.energy == self.c * (self.s_rel - self.s_rel0) ** 2 / 2


class Damper(CompliantWithSpeed):
    """A linear damper."""

    d = Parameter("N.s/m", min=0, doc="damping")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.d * self.v_rel
        yield self.loss_power == self.d * self.v_rel**2


class SpringDamper(CompliantWithSpeed):
    """A spring and a damper in parallel."""

    c = Parameter("N/m", min=0, doc="stiffness")
    d = Parameter("N.s/m", min=0, doc="damping")
    s_rel0 = Parameter("m", default=0, doc="length at which it is relaxed")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.f == self.c * (self.s_rel - self.s_rel0) + self.d * self.v_rel
        yield self.energy == self.c * (self.s_rel - self.s_rel0) ** 2 / 2
        yield self.loss_power == self.d * self.v_rel**2


class ElastoGap(CompliantWithSpeed):
    """A contact that can lift off, such as an end stop. It pushes its ends apart, and never pulls."""

    c = Parameter("N/m", min=0, doc="stiffness; the elastic force is c times depth to the power n, in SI units")
    d = Parameter("N.s/m", min=0, doc="damping")
    s_rel0 = Parameter("m", default=0, doc="length at which it touches")
    n = Parameter("1", default=1, min=1, doc="exponent of the elastic force; 1.5 for a Hertz contact")
    depth = Variable("m", doc="how far it is pressed in")
    f_c = Variable("N", doc="elastic part of the force")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.depth == where(self.s_rel < self.s_rel0, self.s_rel0 - self.s_rel, 0)
        # While the instant of lifting off is searched for, the depth may be slightly negative.
        yield unchecked(self.f_c == -self.c * self.depth * maximum(self.depth, 1e-100) ** (self.n - 1))
        damping = contact_damping(self.d * self.v_rel, self.f_c)
        yield self.f == self.f_c + damping
        yield self.energy == -self.f_c * self.depth / (self.n + 1)
        yield self.loss_power == damping * self.v_rel


class ElastoBacklash(CompliantWithSpeed):
    """A spring and damper with play. The damping never exceeds the elastic force, so flanks do not pull."""

    c = Parameter("N/m", min=0, doc="stiffness")
    d = Parameter("N.s/m", min=0, doc="damping")
    play = Parameter("m", default=0, min=0, doc="total play")
    s_rel0 = Parameter("m", default=0, doc="length at the middle of the play")
    stretch = Variable("m", doc="deflection beyond the play")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.stretch == beyond_play(self.s_rel - self.s_rel0, self.play)
        damping = contact_damping(self.d * self.v_rel, self.c * self.stretch)
        yield self.f == self.c * self.stretch + damping
        yield self.energy == self.c * self.stretch**2 / 2
        yield self.loss_power == damping * self.v_rel
