"""The DC link and its braking chopper."""

from __future__ import annotations

from acausal import Discrete, Equations, Parameter, Variable, pre, where
from components.electrical import Capacitor
from components.electrical.passive import Dissipating


class DCLink(Capacitor):
    """A link capacitor that starts charged. For a choke, put an Inductor between it and the bridge."""

    V0 = Parameter("V", default=0, doc="voltage at the start, unless a start value is given")
    v = Variable("V", guess=V0, state="prefer", doc="link voltage")


class BrakingChopper(Dissipating):
    """Puts a resistor across the link from when the voltage exceeds V_on until it falls below V_off."""

    R = Parameter("Ohm", min=1e-12, doc="braking resistance")
    V_on = Parameter("V", min=0, doc="voltage at which it switches on")
    V_off = Parameter("V", default=0.97 * V_on, min=0, max=V_on, doc="voltage at which it switches off")
    on = Discrete("1", doc="1 while the resistor is connected")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.on == where(self.v > where(pre(self.on) > 0, self.V_off, self.V_on), 1, 0)
        yield self.i == self.on / self.R * self.v
