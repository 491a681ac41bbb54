"""Parts that turn rotation at a into travel at b."""

from __future__ import annotations

from acausal import Component, Equations, Expr, Parameter, pi
from components import rotational
from components.translational.ports import Flange, Support


class Coupling(Component):
    """Base of rigid couplings without loss or inertia. For losses, put a LossyGear in front."""

    a = rotational.Flange()
    b = Flange()
    support_r = rotational.Support()
    support_t = Support()

    def _coupled(self, lever: Expr) -> Equations:
        """The law of a coupling in which b travels by `lever` for each radian of a."""
        yield self.b.s - self.support_t.s == lever * (self.a.phi - self.support_r.phi)
        yield self.a.tau + lever * self.b.f == 0
        yield self.a.tau + self.support_r.tau == 0
        yield self.b.f + self.support_t.f == 0


class IdealRollingWheel(Coupling):
    """A wheel that rolls without slip, or a pinion on a rack."""

    radius = Parameter("m", min=0, doc="rolling radius")

    def equations(self) -> Equations:
        return self._coupled(self.radius)


class Screw(Coupling):
    """A screw that moves its nut."""

    lead = Parameter("m", doc="travel in one turn; negative for a left-hand thread")

    def equations(self) -> Equations:
        return self._coupled(self.lead / (2 * pi))


class Drum(Coupling):
    """A drum that winds in a taut, rigid rope, on which the load at b hangs in `falls` parts."""

    radius = Parameter("m", min=0, doc="radius to the middle of the rope")
    falls = Parameter("1", default=1, min=1, doc="rope wound in over travel of the load")

    def equations(self) -> Equations:
        return self._coupled(self.radius / self.falls)
