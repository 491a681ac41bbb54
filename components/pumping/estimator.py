"""The state of a filter, from what a drive knows anyway."""

from __future__ import annotations

from acausal import Equations, Input, Output, Parameter, Variable, clip, der, maximum, where
from components.blocks import Controller

_LEAST_FLOW = 0.01  # over the nominal flow; keeps the estimate finite


class ClogEstimator(Controller):
    """Estimates a `Filter`'s clog from the torque and speed of the `CentrifugalPump` in its closed circuit.

    The pump's power curve gives the flow, and its head curve the head. What the rest of the circuit does not
    take of that head is the filter's. The estimate is held while the pump is slow or its speed is changing.
    """

    tau = Input("N.m", doc="motor torque")
    w = Input("rad/s", doc="pump speed")
    head_rest = Input("m", doc="head that pipes and valves would lose at the nominal flow")
    clog = Output("1", start=1, doc="loss of the filter over that of the clean one")
    V_flow = Output("m3/s", doc="estimate of the flow")
    w_nominal = Parameter("rad/s", min=1e-12, doc="nominal speed")
    V_flow_nominal = Parameter("m3/s", min=1e-15, doc="nominal flow")
    head_nominal = Parameter("m", min=0, doc="pump's head at nominal speed and flow")
    head_shutoff = Parameter("m", min=head_nominal, doc="pump's head at nominal speed and no flow")
    P_nominal = Parameter("W", min=1e-9, doc="shaft power at nominal speed and flow")
    P_shutoff = Parameter(
        "W", default=P_nominal / 2, min=0, max=0.999 * P_nominal, doc="with no flow; a flat power curve tells no flow"
    )
    head_filter = Parameter("m", min=1e-9, doc="head that the clean filter loses at the nominal flow")
    J = Parameter("kg.m2", default=0, min=0, doc="moment of inertia that tau accelerates")
    T = Parameter("s", default=0.1, min=1e-9, doc="time constant of the filters on the inputs and on the estimate")
    w_min = Parameter("rad/s", default=0.2 * w_nominal, min=1e-12, doc="speed below which the estimate is held")
    a_max = Parameter("rad/s2", default=0.002 * w_nominal / T, min=0, doc="acceleration above which it is held")
    clog_max = Parameter("1", default=100, min=1, doc="largest estimate")
    w_filtered = Variable("rad/s", doc="filtered speed")
    tau_filtered = Variable("N.m", doc="filtered torque")
    unrest = Variable("rad2/s4", doc="recent mean square of the acceleration")

    def law(self) -> Equations:
        lag = self.resolvable(self.T)
        acceleration = (self.w - self.w_filtered) / lag
        yield der(self.w_filtered) == acceleration
        yield der(self.tau_filtered) == (self.tau - self.tau_filtered) / lag

        n = maximum(self.w_filtered, self.w_min) / self.w_nominal
        power = (self.tau_filtered - self.J * acceleration) * n * self.w_nominal
        q = maximum((power / n**2 - self.P_shutoff * n) / (self.P_nominal - self.P_shutoff), 0)
        yield self.V_flow == q * self.V_flow_nominal
        head = self.head_shutoff * n**2 - (self.head_shutoff - self.head_nominal) * q**2
        clog = clip((head / maximum(q, _LEAST_FLOW) ** 2 - self.head_rest) / self.head_filter, 0, self.clog_max)
        # The liquid lags the pump, so a speed that merely passes through a peak must not count as steady.
        yield der(self.unrest) == (acceleration**2 - self.unrest) / lag
        is_steady = (self.w_filtered > self.w_min) & (self.unrest < self.a_max**2)
        yield der(self.clog) == where(is_steady, (clog - self.clog) / lag, 0)
