"""The pin, and the base of parts that have two."""

from __future__ import annotations

from acausal import Component, Connector, Equations, Expr, Flow, Potential, Variable


class Pin(Connector):
    """An electrical terminal. `Pin(size=3)` is a three-phase one."""

    v = Potential("V", doc="potential")
    i = Flow("A", doc="current into the part")


class OnePort(Component):
    """Base of parts through which one current flows from p to n."""

    p = Pin()
    n = Pin()
    v: Expr = Variable("V", doc="voltage of p against n")
    i: Expr = Variable("A", doc="current from p to n")

    def equations(self) -> Equations:
        yield self.v == self.p.v - self.n.v
        yield self.p.i == self.i
        yield self.n.i == -self.i
