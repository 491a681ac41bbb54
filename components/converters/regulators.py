"""Thyristor voltage regulators."""

from __future__ import annotations

from acausal import Discrete, Equations, Expr, Input, Parameter, Variable, clip, pi, time, when
from components.converters._firing import PhaseControlled
from components.polyphase.switches import LatchingPoles

# Without a neutral a current needs two gates at once, and this is the last angle at which two lines can drive one.
_END_OF_GATE = 7 * pi / 6


class ThyristorRegulator(LatchingPoles, PhaseControlled):
    """Two antiparallel thyristors in each line, from the supply at p to the load at n.

    For a motor, `inductive=True` is exact and much faster.
    """

    alpha: Expr = Input("rad", doc="firing delay after the zero of the phase voltage; 0 gives the full voltage")

    def equations(self) -> Equations:
        yield from super().equations()
        begun = self.sixths_since(clip(self.alpha, 0, _END_OF_GATE))
        yield from self.latches(*self.gates(begun, self.sixths_since(_END_OF_GATE)))


class SoftStarter(ThyristorRegulator):
    """A thyristor regulator whose firing delay ramps down to zero, from each time that it is enabled."""

    alpha_start = Parameter("rad", default=pi / 2, min=0, max=pi, doc="firing delay at first")
    T_ramp = Parameter("s", default=1, min=1e-9, doc="time to full voltage")
    alpha = Variable("rad", doc="firing delay after the zero of the phase voltage")
    enabled_at = Discrete("s", doc="time at which the ramp began")

    def equations(self) -> Equations:
        yield from super().equations()
        yield when(self.enable > 0.5, {self.enabled_at: time})
        yield self.alpha == self.alpha_start * clip(1 - (time - self.enabled_at) / self.T_ramp, 0, 1)

    def initial_equations(self) -> Equations:
        yield self.enabled_at == time
