"""The base of three-phase parts, and their connections."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Variable, connect
from components.electrical.ports import OnePort, Pin


class TwoPlug(OnePort):
    """Base of parts through which three currents flow from p to n."""

    p = Pin(size=3)
    n = Pin(size=3)
    v: Expr = Variable("V", size=3, doc="voltages of p against n")
    i: Expr = Variable("A", size=3, doc="currents from p to n")


class Star(Component):
    """Joins three phases in the single pin n, which may be left open."""

    p = Pin(size=3)
    n = Pin(unconnected={})

    def equations(self) -> Equations:
        yield connect(*self.p, self.n)


class Delta(Component):
    """Joins windings in a ring. With p on their starts and n on their ends, winding k runs from line k to k + 1."""

    p = Pin(size=3)
    n = Pin(size=3)

    def equations(self) -> Equations:
        for k in range(3):
            yield connect(self.n[k], self.p[(k + 1) % 3])
