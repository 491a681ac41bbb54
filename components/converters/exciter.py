"""The supply of a field winding."""

from __future__ import annotations

from acausal import Equations, Input, Parameter, clip, der
from components.electrical.sources import Source


class Exciter(Source):
    """A controlled DC source, which follows its limited reference through a lag. Its current may have either sign."""

    v_ref = Input("V", doc="field voltage wanted")
    T = Parameter("s", min=1e-12, doc="time constant of the lag")
    v_max = Parameter("V", doc="ceiling voltage")
    v_min = Parameter("V", default=0, max=v_max, doc="lowest voltage")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.T * der(self.v) == clip(self.v_ref, self.v_min, self.v_max) - self.v
