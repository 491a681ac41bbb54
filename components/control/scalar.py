"""Control by voltage and frequency alone."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Expr, Input, ModelError, Output, Parameter, cos, der, minimum, pi
from acausal.language.expressions import Value
from components.blocks import Controller, JerkLimiter


class VoltsPerHertz(Controller):
    """Voltage in proportion to frequency, with a boost that fades towards the rated point, and constant beyond it.

    Giving `ramp_time` puts an S-shaped ramp before it. A negative frequency reverses the phase order.
    """

    _interpolated = ("angle",)
    f_ref = Input("Hz", doc="frequency wanted")
    v_ref = Output("V", size=3, doc="instantaneous phase voltages wanted")
    f = Output("Hz", doc="frequency behind the ramp")
    angle = Output("rad", doc="electrical angle of the voltage, for the frame of the machine")
    V_nominal = Parameter("V", min=0, doc="rms phase voltage at f_nominal")
    f_nominal = Parameter("Hz", default=50, min=1e-12, doc="rated frequency")
    V_boost = Parameter("V", default=0, min=0, max=V_nominal, doc="rms phase voltage at zero frequency")
    exponent = Parameter("1", default=1, min=1, doc="1 for constant flux, 2 for pumps and fans")

    def __init__(self, *, ramp_time: Value | None = None, **values: Any) -> None:
        if ramp_time is not None:
            self.ramp_time = Parameter("s", default=ramp_time, min=1e-9, doc="time to f_nominal, without rounding")
            self.rounding_time = Parameter(
                "s", default=self.ramp_time / 5, min=1e-9, doc="duration of each bend; the ramp is longer by one"
            )
            slope = self.f_nominal / self.ramp_time
            self.ramp = JerkLimiter(rate_max=slope, jerk_max=slope / self.rounding_time)
        elif "rounding_time" in values:
            raise ModelError("rounding_time needs a ramp_time.")
        super().__init__(**values)

    def law(self) -> Equations:
        frequency: Expr = self.f_ref
        if "ramp" in vars(self):
            yield self.ramp.u == frequency
            frequency = self.ramp.y
        yield self.f == frequency
        yield der(self.angle) == 2 * pi * frequency
        share = minimum(abs(frequency) / self.f_nominal, 1) ** self.exponent
        peak = 2**0.5 * (self.V_boost + (self.V_nominal - self.V_boost) * share)
        yield self.v_ref == peak * cos(self.angle - [0, 2 * pi / 3, 4 * pi / 3])
