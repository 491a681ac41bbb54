"""The loops that vector controllers are made of."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Expr, Input, Output, Parameter, Variable, clip, connect, der, maximum, minimum, sqrt
from acausal.language.expressions import Value
from components.blocks import Controller, FirstOrder, LimPID
from components.blocks.ports import UNLIMITED
from components.machines.space_vectors import quarter_turn

TINY = 1e-12


def safe_root(square: Expr) -> Expr:
    """A root whose derivative stays finite at zero."""
    return sqrt(maximum(square, TINY))


class CurrentController(Controller):
    """PI control of the d and q currents, with feed-forward, a limit on the voltage's length, and anti-windup."""

    i_ref = Input("A", size=2, doc="d and q currents wanted, peak")
    i = Input("A", size=2, doc="d and q currents measured, peak")
    v_ff = Input("V", size=2, doc="feed-forward that decouples the axes")
    v_max = Input("V", doc="limit of the peak phase voltage")
    X = Input("Ohm", size=2, default=0, doc="d and q reactances at the present speed, for v_steady")
    v = Output("V", size=2, doc="d and q voltages, peak")
    v_steady = Output("V", doc="length of the voltage that i_ref would need when steady")
    k = Parameter("V/A", size=2, min=TINY, doc="gains of the d and q axes")
    Ti = Parameter("s", size=2, min=TINY, doc="integral times of the d and q axes")
    error_max = Parameter("A", default=UNLIMITED, min=0, doc="largest error that is acted on, which limits the slope")
    v_i = Variable("V", size=2, doc="integral parts")

    def law(self) -> Equations:
        steady, error = self.v_ff + self.v_i, self.i_ref - self.i
        wanted = steady + self.k * clip(error, -self.error_max, self.error_max)
        # A negative d voltage, as in a motor, is served first, or the flux would rise just as the voltage runs out.
        # A positive one is scaled with the whole vector, or a generator's q current would run away.
        scaled = wanted[0] * minimum(1, self.v_max / safe_root(wanted @ wanted))
        v_d = minimum(scaled, maximum(wanted[0], -(0.5**0.5) * self.v_max))
        v_q_max = safe_root(self.v_max**2 - v_d**2)
        yield self.v == [v_d, clip(wanted[1], -v_q_max, v_q_max)]
        # This integrates the error that the limited voltage stands for.
        yield der(self.v_i) == (self.v - steady) / self.resolvable(self.Ti)
        needed = steady + quarter_turn(self.X * error)
        yield self.v_steady == safe_root(needed @ needed)


class FieldWeakening(Controller):
    """Takes flux away until the steady voltage leaves the current loops a reserve."""

    v = Input("V", doc="steady peak phase voltage")
    v_max = Input("V", doc="limit of the peak phase voltage")
    w = Input("rad/s", doc="electrical speed of the flux")
    most = Input("Wb", doc="the most that may be taken")
    y = Output("Wb", doc="flux taken away")
    reserve = Parameter("1", default=0.05, min=0, max=0.9, doc="share of v_max that is kept for control")
    T = Parameter("s", default=0.02, min=TINY, doc="time constant of the voltage loop")

    def law(self) -> Equations:
        # Below the speed at which the flux alone reaches the limit, weakening would gain little.
        speed = maximum(abs(self.w), maximum(self.v_max, TINY) / maximum(self.most, TINY))
        excess = (self.v - (1 - self.reserve) * self.v_max) / speed
        # Resting at zero is the normal case, and written so, does not count as a saturated limiter.
        change = maximum(minimum(self.y + excess, self.most) - self.y, -self.y)
        yield der(self.y) == change / self.resolvable(self.T)


class OuterLoop(Controller):
    """Base of loops with a limited `pi` and a set-point filter, which T_filter=None leaves out."""

    pi: LimPID

    def __init__(self, T_filter: Value | None, **values: Any) -> None:
        if T_filter is not None:
            self.T_filter = Parameter("s", default=T_filter, min=TINY, doc="time constant of the set-point filter")
            self.filter = FirstOrder(T=self.T_filter)
        super().__init__(**values)

    def _close(self, wanted: Expr, measured: Expr, output: Expr) -> Equations:
        if "filter" in vars(self):
            yield connect(wanted, self.filter.u)
            wanted = self.filter.y
        yield self.pi.u_s == wanted
        yield self.pi.u_m == measured
        yield output == self.pi.y


class SpeedController(OuterLoop):
    """PI control of speed by a limited torque. `signals=` may name tau_max and tau_ff."""

    _adjustable = ("tau_max", "tau_ff")
    w_ref = Input("rad/s", doc="speed wanted")
    w = Input("rad/s", doc="speed measured")
    tau_ref = Output("N.m", doc="torque wanted")
    k = Parameter("N.m.s/rad", min=0, doc="gain")
    Ti = Parameter("s", min=TINY, doc="integral time")
    tau_max = Parameter("N.m", default=UNLIMITED, min=0, doc="limit of the torque, in both directions")
    tau_ff = Parameter("N.m", default=0, doc="torque fed forward")
    pi = LimPID(k=k, Ti=Ti, signals=("y_max", "u_ff"))

    def __init__(self, *, T_filter: Value | None = None, **values: Any) -> None:
        super().__init__(T_filter, **values)

    def law(self) -> Equations:
        yield from self._close(self.w_ref, self.w, self.tau_ref)
        yield self.pi.y_max == self.tau_max
        yield self.pi.u_ff == self.tau_ff


class PositionController(OuterLoop):
    """P control of an angle, or PI if `Ti` is given. `signals=` may name w_max, a_max and w_ff.

    Far from its target it asks for no more speed than a_max can take away in the distance that is left.
    """

    _adjustable = ("w_max", "a_max", "w_ff")
    phi_ref = Input("rad", doc="angle wanted")
    phi = Input("rad", doc="angle measured")
    w_ref = Output("rad/s", doc="speed wanted")
    k = Parameter("1/s", min=TINY, doc="gain")
    w_max = Parameter("rad/s", default=UNLIMITED, min=0, doc="limit of the speed, in both directions")
    a_max = Parameter("rad/s2", default=UNLIMITED, min=0, doc="deceleration that can be counted on")
    w_ff = Parameter("rad/s", default=0, doc="speed fed forward")

    def __init__(self, *, Ti: Value | None = None, T_filter: Value | None = None, **values: Any) -> None:
        if Ti is not None:
            self.Ti = Parameter("s", default=Ti, min=TINY, doc="integral time")
        self.pi = LimPID(k=self.k, Ti=vars(self).get("Ti"), signals=("y_max", "y_min", "u_ff"))
        super().__init__(T_filter, **values)

    def law(self) -> Equations:
        yield from self._close(self.phi_ref, self.phi, self.w_ref)
        yield self.pi.u_ff == self.w_ff
        # The braking parabola that touches the line k·error. A moving target's own speed comes on top.
        touching = (self.a_max / self.k) ** 2
        approach = safe_root(maximum(2 * self.a_max * abs(self.pi.u_s - self.phi) - touching, touching))
        yield self.pi.y_max == clip(self.w_ff + approach, -self.w_max, self.w_max)
        yield self.pi.y_min == clip(self.w_ff - approach, -self.w_max, self.w_max)
