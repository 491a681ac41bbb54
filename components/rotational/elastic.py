"""Springs, dampers, shafts and play."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from acausal import Component, Equations, ModelError, Parameter, Variable, connect
from components._contact import beyond_play, contact_damping
from components.rotational.bodies import Inertia
from components.rotational.ports import Compliant, CompliantWithSpeed, Flange


class Spring(Compliant):
    """A linear torsion spring."""

    c = Parameter("N.m/rad", min=0, doc="stiffness")
    phi_rel0 = Parameter("rad", default=0, doc="angle at which it is relaxed")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.c * (self.phi_rel - self.phi_rel0)
        yield self.energy == self.c * (self.phi_rel - self.phi_rel0) ** 2 / 2


class Damper(CompliantWithSpeed):
    """A linear damper."""

    d = Parameter("N.m.s/rad", min=0, doc="damping")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.d * self.w_rel
        yield self.loss_power == self.d * self.w_rel**2


class SpringDamper(CompliantWithSpeed):
    """A spring and a damper in parallel."""

    c = Parameter("N.m/rad", min=0, doc="stiffness")
    d = Parameter("N.m.s/rad", min=0, doc="damping")
    phi_rel0 = Parameter("rad", default=0, doc="angle at which it is relaxed")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.tau == self.c * (self.phi_rel - self.phi_rel0) + self.d * self.w_rel
        yield self.energy == self.c * (self.phi_rel - self.phi_rel0) ** 2 / 2
        yield self.loss_power == self.d * self.w_rel**2


class ElastoBacklash(CompliantWithSpeed):
    """A spring and damper with play. The damping never exceeds the elastic torque, so flanks do not pull."""

    c = Parameter("N.m/rad", min=0, doc="stiffness")
    d = Parameter("N.m.s/rad", min=0, doc="damping")
    play = Parameter("rad", default=0, min=0, doc="total play")
    phi_rel0 = Parameter("rad", default=0, doc="angle at the middle of the play")
    twist = Variable("rad", doc="deflection beyond the play")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.twist == beyond_play(self.phi_rel - self.phi_rel0, self.play)
        elastic = self.c * self.twist
        damping = contact_damping(self.d * self.w_rel, elastic)
        yield self.tau == elastic + damping
        yield self.energy == elastic * self.twist / 2
        yield self.loss_power == damping * self.w_rel


class ElasticShaft(Component):
    """A uniform shaft in `segments` pieces, each a spring-damper with half its inertia at either end."""

    a = Flange()
    b = Flange()
    J = Parameter("kg.m2", min=0, doc="moment of inertia of the whole shaft")
    c = Parameter("N.m/rad", min=0, doc="stiffness from end to end")
    d = Parameter("N.m.s/rad", default=0, min=0, doc="damping from end to end")

    def __init__(self, segments: int = 1, **values: Any) -> None:
        if not isinstance(segments, int) or segments < 1:
            raise ModelError(f"A shaft needs a whole number of segments, at least 1, not {segments!r}.")
        shares = [0.5, *[1] * (segments - 1), 0.5]
        self.disks = [Inertia(J=self.J * share / segments) for share in shares]
        self.springs = [SpringDamper(c=self.c * segments, d=self.d * segments) for _ in range(segments)]
        super().__init__(**values)

    def equations(self) -> Equations:
        yield connect(self.a, self.disks[0].a)
        yield connect(self.disks[-1].b, self.b)
        for spring, (left, right) in zip(self.springs, pairwise(self.disks)):
            yield connect(left.b, spring.a)
            yield connect(spring.b, right.a)
