"""What the vector controllers of all machines share: the cascade from position or speed down to voltage."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from acausal import (
    Equations,
    Expr,
    Input,
    ModelError,
    Output,
    Parameter,
    Variable,
    clip,
    connect,
    der,
    maximum,
    minimum,
)
from components.blocks import Controller
from components.blocks.ports import UNLIMITED
from components.control.loops import (
    TINY,
    CurrentController,
    FieldWeakening,
    PositionController,
    SpeedController,
    safe_root,
)
from components.control.tuning import symmetric_optimum
from components.machines.space_vectors import from_frame, phase_values

_BRAKING_SHARE = 0.5  # of the torque limit that positioning counts on; the rest is for the load and the speed loop


class VectorControl(Controller):
    """Base of vector controllers, for windings in star or the star equivalent of a delta.

    `mode` is "torque", "speed" or "position", with the set point tau_ref, w_ref or phi_ref. The position loop
    is proportional unless `position_integral` is set. `converter_lag` passes the voltage through the lag that
    the loops are tuned on; by default a continuous controller does, and a sampled one has its own delay instead.
    """

    _adjustable: ClassVar[tuple[str, ...]] = ("v_max", "tau_max", "tau_ff", "w_ff")
    current_loop: CurrentController
    i = Input("A", size=3, doc="line currents measured")
    w = Input("rad/s", doc="mechanical speed measured")
    v_ref = Output("V", size=3, doc="instantaneous phase voltages wanted")
    torque = Output("N.m", doc="estimate of the air-gap torque")
    pole_pairs = Parameter("1", min=1, doc="number of pole pairs")
    Rs = Parameter("Ohm", min=0, doc="stator resistance per phase")
    Lls = Parameter("H", min=0, doc="stator leakage inductance per phase")
    lag = Parameter("s", default=4e-4, min=TINY, doc="sum of the small lags and delays that the loops are tuned on")
    i_max = Parameter("A", min=0, doc="limit of the peak phase current")
    v_max = Parameter("V", min=0, doc="limit of the peak phase voltage")
    tau_max = Parameter("N.m", default=UNLIMITED, min=0, doc="limit of the torque, in both directions")
    tau_ff = Parameter("N.m", default=0, doc="torque fed forward, added before the limits")
    tau_limit = Variable("N.m", doc="torque that tau_max, the current and the voltage allow at present")
    weakening = FieldWeakening()

    def __init__(
        self,
        mode: str = "speed",
        *,
        position_integral: bool = False,
        converter_lag: bool | None = None,
        signals: Sequence[str] = (),
        **values: Any,
    ) -> None:
        if mode not in ("torque", "speed", "position"):
            raise ModelError(f"mode must be 'torque', 'speed' or 'position', not {mode!r}.")
        if mode != "position" and (position_integral or "w_ff" in signals):
            raise ModelError("position_integral and w_ff need mode='position'.")
        self._mode = mode
        # A reversal would overshoot the limit by 8.6 %. The loop overshoots by 6.7 % of this error instead.
        self.current_loop.error_max.default = 0.6 * self.i_max
        if mode == "torque":
            self.tau_ref = Input("N.m", doc="torque wanted")
        else:
            self._add_outer_loops(position_integral)
        if values.get("period") is None if converter_lag is None else converter_lag:
            self.v_lagged = Variable("V", size=2, doc="d and q voltages behind the converter's lag")
        super().__init__(signals=signals, **values)

    def _add_outer_loops(self, position_integral: bool) -> None:
        self.J = Parameter("kg.m2", min=TINY, doc="whole moment of inertia at the motor")
        self.speed_lag = Parameter("s", default=2 * self.lag, min=TINY, doc="lag that the speed loop is tuned on")
        speed = symmetric_optimum(1 / self.J, self.speed_lag)
        self.speed_loop = SpeedController(
            k=speed.k, Ti=speed.Ti, T_filter=speed.T_filter, signals=("tau_max", "tau_ff")
        )
        if self._mode == "speed":
            self.w_ref = Input("rad/s", doc="mechanical speed wanted")
            return
        self.phi_ref = Input("rad", doc="mechanical angle wanted")
        if "phi" not in vars(self):
            self.phi = Input("rad", doc="mechanical angle measured")
        self.w_max = Parameter("rad/s", min=0, doc="limit of the speed, in both directions")
        self.w_ff = Parameter("rad/s", default=0, doc="speed fed forward")
        position = symmetric_optimum(1, speed.T_closed)
        integral = {"Ti": position.Ti, "T_filter": position.T_filter} if position_integral else {}
        self.position_loop = PositionController(k=position.k, w_max=self.w_max, signals=("a_max", "w_ff"), **integral)

    def _currents(self, i_d: Expr, torque_per_ampere: Expr) -> Equations:
        """The d current comes first, and the outer loops may use what it leaves."""
        loop = self.current_loop
        # A q current that took more than 1/√2 of the voltage would cost more flux than it is worth.
        i_q_max = minimum(safe_root(self.i_max**2 - i_d**2), 0.5**0.5 * self.v_max / maximum(abs(loop.X[1]), TINY))
        yield self.tau_limit == clip(self.tau_max, 0, torque_per_ampere * i_q_max)
        if self._mode == "torque":
            torque = clip(self.tau_ref + self.tau_ff, -self.tau_limit, self.tau_limit)
        else:
            yield from self._outer_loops()
            torque = self.speed_loop.tau_ref
        yield loop.i_ref == [i_d, torque / torque_per_ampere]

    def _outer_loops(self) -> Equations:
        speed = self.speed_loop
        yield speed.w == self.w
        yield speed.tau_max == self.tau_limit
        yield speed.tau_ff == self.tau_ff
        if self._mode == "speed":
            yield speed.w_ref == self.w_ref
            return
        position = self.position_loop
        yield position.phi_ref == self.phi_ref
        yield position.phi == self.phi
        yield position.w_ff == self.w_ff
        yield position.a_max == _BRAKING_SHARE * self.tau_limit / self.J
        yield connect(position.w_ref, speed.w_ref)

    def _voltages(self, angle: Expr, w_frame: Expr, most_weakening: Expr) -> Equations:
        loop, weakening = self.current_loop, self.weakening
        yield loop.v_max == self.v_max
        yield connect(loop.v_steady, weakening.v)
        yield weakening.v_max == self.v_max
        yield weakening.w == w_frame
        yield weakening.most == most_weakening
        voltage: Expr = loop.v
        if "v_lagged" in vars(self):
            yield der(self.v_lagged) == (voltage - self.v_lagged) / self.resolvable(self.lag)
            voltage = self.v_lagged
        # The frame turns on while a sampled voltage waits and is held.
        yield self.v_ref == phase_values(from_frame(voltage, angle + w_frame * self.dead_time()))
