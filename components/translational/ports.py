"""The flange, and the bases of parts that have two."""

from __future__ import annotations

from acausal import Component, Connector, Equations, Flow, Potential, Variable, der


class Flange(Connector):
    """A point that moves along a line."""

    s = Potential("m", doc="position")
    f = Flow("N", doc="force into the part")


def Support() -> Flange:
    """A flange that takes a part's reaction, and rests on the frame unless it is connected."""
    return Flange(unconnected={"s": 0}, doc="takes the reaction; on the frame unless connected")


class Compliant(Component):
    """Base of parts without mass that pass a force between two flanges."""

    a = Flange()
    b = Flange()
    s_rel = Variable("m", doc="distance from a to b", state="prefer")
    f = Variable("N", doc="tension: the force that pulls a forward and holds b back")

    def equations(self) -> Equations:
        yield self.s_rel == self.b.s - self.a.s
        yield self.b.f == self.f
        yield self.a.f == -self.f


class CompliantWithSpeed(Compliant):
    """Base of compliant parts whose force depends on their relative speed."""

    v_rel = Variable("m/s", doc="speed of b against a", state="avoid")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v_rel == der(self.s_rel)
