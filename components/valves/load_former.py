"""The load former, which makes the drive of a test bench play a valve."""

from __future__ import annotations

from acausal import Discrete, Equations, Input, Output, Parameter, Variable, clip, der, maximum, pre, where
from components._contact import beyond_play
from components.valves.types import ValveData

_LEAST_DAMPING = 1e-3  # N·m·s/rad


class LoadFormer(ValveData):
    """The set points with which a position-controlled drive loads an actuator as a gate valve would.

    It follows a wedge without mass through play, stem, friction and seat. The drive is told to stay where
    that wedge is, with no more torque than the valve would take. The valve's inertias are not
    played. `valve_type` is "wedge" or "soft-seat".
    """

    phi = Input("rad", doc="output angle of the actuator, zero when fully open")
    w = Input("rad/s", doc="output speed of the actuator")
    phi_ref = Output("rad", doc="angle wanted of the load motor")
    tau_max = Output("N.m", doc="torque limit of the load motor")
    ratio = Parameter("1", default=1, min=1e-9, doc="speed of the load motor over that of the actuator's output")
    ahead = Variable("rad", doc="angle of the nut against the wedge")
    stem_torque = Variable("N.m", doc="torque that the stem would carry, positive in closing")
    sliding = Discrete("1", doc="1 while the wedge would slide, 0 while it would stick")

    def equations(self) -> Equations:
        wedge = self.phi - self.ahead
        elastic = self.c_stem * beyond_play(self.ahead, self.play)
        push, friction = elastic + self._weight() - self.c_seat * self._in_seat(wedge), self._dry_friction(wedge)
        yield self.sliding == where(abs(push) > where(pre(self.sliding) > 0, 1, self.peak) * friction, 1, 0)
        # With no mass, the dampers alone set how fast the wedge gives way.
        excess = self.sliding * (push - clip(push, -friction, friction))
        w_wedge = excess / maximum(self.d_stem + self.d_wedge, _LEAST_DAMPING)
        yield der(self.ahead) == self.w - w_wedge
        yield self.stem_torque == elastic - excess + self.d_wedge * w_wedge
        yield self.phi_ref == self.ratio * wedge
        yield self.tau_max == (abs(self.stem_torque) + self.tau_nut + self.d_nut * abs(self.w)) / self.ratio
