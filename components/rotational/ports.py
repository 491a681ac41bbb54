"""The flange, and the bases of parts that have two."""

from __future__ import annotations

from acausal import Component, Connector, Equations, Flow, Potential, Variable, der


class Flange(Connector):
    """A rigid shaft end."""

    phi = Potential("rad", doc="angle")
    tau = Flow("N.m", doc="torque into the part")


def Support() -> Flange:
    """A flange that takes a part's reaction, and rests on the frame unless it is connected."""
    return Flange(unconnected={"phi": 0}, doc="takes the reaction; on the frame unless connected")


class Compliant(Component):
    """Base of parts without inertia that pass a torque between two flanges."""

    a = Flange()
    b = Flange()
    phi_rel = Variable("rad", doc="angle of b against a", state="prefer")
    tau = Variable("N.m", doc="torque that turns a forward and holds b back")

    def equations(self) -> Equations:
        yield self.phi_rel == self.b.phi - self.a.phi
        yield self.b.tau == self.tau
        yield self.a.tau == -self.tau


class CompliantWithSpeed(Compliant):
    """Base of compliant parts whose torque depends on their relative speed."""

    w_rel = Variable("rad/s", doc="speed of b against a", state="avoid")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.w_rel == der(self.phi_rel)
