"""The mill stand."""

from __future__ import annotations

from acausal import Discrete, Equations, Input, Output, Parameter, Variable, der, pre, when, where
from components._contact import beyond_play, contact_damping
from components._friction import DryFriction
from components.rotational import Flange


class MillStand(DryFriction):
    """Rolls behind an elastic spindle. They bite when a billet arrives, and are loaded until its length has passed.

    The billet resists as dry friction does, so it can stall the rolls but never turns them.
    """

    a = Flange(doc="the driven end of the spindle")
    billet = Input("1", doc="rises above 0.5 as a billet reaches the rolls; the stand bites if it is empty")
    rolling_torque = Input("N.m", doc="torque that deforms the billet; not negative")
    rolling = Output("1", doc="1 while a billet is between the rolls")
    shaft_torque = Output("N.m", doc="torque in the spindle, positive when it drives the rolls forward")
    J = Parameter("kg.m2", min=1e-12, doc="moment of inertia of all that is behind the spindle")
    c = Parameter("N.m/rad", min=0, doc="stiffness of the spindle")
    d = Parameter("N.m.s/rad", default=0, min=0, doc="damping of the spindle")
    play = Parameter("rad", default=0, min=0, doc="total play of the spindle")
    eta = Parameter("1", default=1, min=1e-6, max=1, doc="efficiency: rolling torque over the torque that it takes")
    radius = Parameter("m", min=1e-12, doc="working radius of the rolls")
    length = Parameter("m", min=0, doc="length of a billet as it leaves the rolls")
    phi = Variable("rad", state="avoid", doc="angle of the rolls")
    w = Variable("rad/s", state="prefer", doc="speed of the rolls")
    phi_rel = Variable("rad", state="prefer", doc="angle by which a leads the rolls")
    tau = Variable("N.m", doc="torque with which billet and bearings hold the rolls back")
    bites = Discrete("1", doc="number of billets bitten")
    passes = Discrete("1", doc="number of billets that have left")
    phi_bite = Discrete("rad", doc="angle of the rolls at the last bite")
    energy = Variable("J", doc="kinetic and elastic energy")
    loss_power = Variable("W", doc="power turned into heat: in the billet, the bearings and the spindle")

    def equations(self) -> Equations:
        yield from self._passes()
        # Without play the spindle is a plain spring and damper, which raises no events.
        has_play, viscous = self.play > 0, self.d * der(self.phi_rel)
        twist = where(has_play, beyond_play(where(has_play, self.phi_rel, 1), self.play), self.phi_rel)
        damping = where(has_play, contact_damping(viscous, self.c * twist), viscous)
        yield self.phi_rel == self.a.phi - self.phi
        yield self.shaft_torque == self.c * twist + damping
        yield self.a.tau == self.shaft_torque
        yield der(self.phi) == self.w
        yield self.J * der(self.w) == self.shaft_torque - self.tau
        resistance = self.rolling_torque / self.eta
        yield from self._dry(self.w, self.tau, resistance, resistance, free=self.rolling < 0.5)
        yield self.energy == (self.J * self.w**2 + self.c * twist**2) / 2
        yield self.loss_power == self.tau * self.w + damping * der(self.phi_rel)

    def _passes(self) -> Equations:
        was_rolling = pre(self.bites) > pre(self.passes)
        angle = where(was_rolling, pre(self.phi_bite), pre(self.phi))
        yield when(self.billet > 0.5, {self.bites: pre(self.passes) + 1, self.phi_bite: angle})
        rolled = where(was_rolling, self.radius * abs(self.phi - pre(self.phi_bite)), -1)
        yield when(rolled >= self.length, {self.passes: pre(self.bites)})
        yield self.rolling == self.bites - self.passes

    def initial_equations(self) -> Equations:
        yield self.bites == where(self.billet > 0.5, 1, 0)
        yield self.phi_bite == self.phi
