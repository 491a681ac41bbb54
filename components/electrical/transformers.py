"""Coupled inductors and transformers."""

from __future__ import annotations

from acausal import Component, Equations, Parameter, Variable, der, sqrt
from components.electrical.ports import Pin


class TwoPort(Component):
    """Base of parts with two windings. These are insulated from each other, so each side needs a ground."""

    p1 = Pin()
    n1 = Pin()
    p2 = Pin()
    n2 = Pin()
    v1 = Variable("V", doc="voltage of p1 against n1")
    v2 = Variable("V", doc="voltage of p2 against n2")
    i1 = Variable("A", doc="current from p1 to n1")
    i2 = Variable("A", doc="current from p2 to n2")

    def equations(self) -> Equations:
        for p, n, v, i in ((self.p1, self.n1, self.v1, self.i1), (self.p2, self.n2, self.v2, self.i2)):
            yield v == p.v - n.v
            yield p.i == i
            yield n.i == -i


class Transformer(TwoPort):
    """Two coupled inductors."""

    L1 = Parameter("H", min=0, doc="self inductance of the primary")
    L2 = Parameter("H", min=0, doc="self inductance of the secondary")
    M = Parameter("H", min=-sqrt(L1 * L2), max=sqrt(L1 * L2), doc="mutual inductance")
    energy = Variable("J", doc="magnetic energy")

    def equations(self) -> Equations:
        yield from super().equations()
        flux1, flux2 = self.L1 * self.i1 + self.M * self.i2, self.M * self.i1 + self.L2 * self.i2
        yield self.v1 == der(flux1)
        yield self.v2 == der(flux2)
        yield self.energy == (flux1 * self.i1 + flux2 * self.i2) / 2


class IdealTransformer(TwoPort):
    """A transformer without leakage, loss or magnetising current."""

    n = Parameter("1", doc="turns of the primary over turns of the secondary")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v1 == self.n * self.v2
        yield self.i2 == -self.n * self.i1
