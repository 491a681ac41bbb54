"""Pumps."""

from __future__ import annotations

from acausal import Equations, Parameter, Variable, der
from components.hydraulic.ports import Liquid, Passage, signed_square
from components.rotational.ports import Flange, Support


class CentrifugalPump(Passage, Liquid):
    """A pump from a to b that obeys the affinity laws. Its inertia is not included.

    With n and q as speed and flow over their nominal values, the head is
    head_shutoff·n² − (head_shutoff − head_nominal)·q·|q|, and the shaft power is
    P_shutoff·|n|³ + (P_nominal − P_shutoff)·n²·q. Like a radial impeller, it pumps the same way when turned backward.
    """

    shaft = Flange()
    support = Support()
    w_nominal = Parameter("rad/s", min=1e-12, doc="nominal speed")
    V_flow_nominal = Parameter("m3/s", min=1e-15, doc="nominal flow")
    head_nominal = Parameter("m", min=0, doc="head at nominal speed and flow")
    head_shutoff = Parameter("m", min=head_nominal, doc="head at nominal speed and no flow")
    P_nominal = Parameter("W", min=0, doc="shaft power at nominal speed and flow")
    P_shutoff = Parameter("W", default=P_nominal / 2, min=0, doc="shaft power at nominal speed and no flow")
    w = Variable("rad/s", doc="speed against the support", state="avoid")
    tau = Variable("N.m", doc="torque taken from the shaft")
    head = Variable("m", doc="head of b above a")
    shaft_power = Variable("W", doc="power taken from the shaft")
    loss_power = Variable("W", doc="power turned into heat")

    def equations(self) -> Equations:
        yield from super().equations()
        n, q = self.w / self.w_nominal, self.V_flow / self.V_flow_nominal
        yield self.w == der(self.shaft.phi - self.support.phi)
        yield self.head == self.head_shutoff * n**2 - (self.head_shutoff - self.head_nominal) * signed_square(q)
        yield self.dp == -self.rho * self.g * self.head
        yield self.tau == n * (self.P_shutoff * abs(n) + (self.P_nominal - self.P_shutoff) * q) / self.w_nominal
        yield self.shaft.tau == self.tau
        yield self.support.tau == -self.tau
        yield self.shaft_power == self.tau * self.w
        yield self.loss_power == self.shaft_power + self.dp * self.V_flow
