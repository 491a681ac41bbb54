"""Pumps and fans as a bare law of torque over speed."""

from __future__ import annotations

from acausal import Equations, Parameter, maximum
from components._friction import DryFriction
from components.rotational.sources import TorqueLaw


class FanLoad(TorqueLaw, DryFriction):
    """A load of tau_nominal·(dry_share + (1 − dry_share)·n^exponent), with n as speed over w_nominal.

    It brakes in both directions, and its dry share holds the shaft at rest.
    """

    tau_nominal = Parameter("N.m", max=0, doc="torque at w_nominal; negative, as for every load")
    w_nominal = Parameter("rad/s", min=1e-12, doc="nominal speed")
    dry_share = Parameter(
        "1", default=0, min=0, max=1, doc="share of tau_nominal that is friction of seals and bearings"
    )
    exponent = Parameter("1", default=2, min=1, doc="power of the speed with which the rest grows")

    def equations(self) -> Equations:
        yield from super().equations()
        n, friction = self.w / self.w_nominal, -self.tau_nominal * self.dry_share
        # A general power has no derivative at zero.
        fluid = -self.tau_nominal * (1 - self.dry_share) * n * maximum(abs(n), 1e-100) ** (self.exponent - 1)
        yield from self._dry(self.w, -self.tau - fluid, friction, friction)
