"""The pool pump with its vector control, flow loop and clog estimator."""

from __future__ import annotations

import math
from typing import Any

from acausal import Component, Equations, Input, ModelError, Output, clip, connect, exp, pi
from components.blocks import FirstOrder, LimPID, Ramp, Step
from components.control import RotorFluxControl, modulus_optimum
from components.pumping import ClogEstimator
from systems.motors import circuit_of
from systems.pool_pump.plant import HOUR, PoolPlant

_RANGE = math.log(100)  # of the valve's area, which changes by equal percentages along its travel


class PoolPump(PoolPlant):
    """The motor is magnetised, and then its set point is scaled up by `ramp` and `step`.

    `flow_by` is "speed" or "valve" for a flow loop that acts on the one or the other. If `digital`, the
    controllers are sampled at each peak and valley of the inverter's carrier.
    """

    ramp = Ramp(start_time=0.2, duration=1)
    step = Step(height=0, start_time=1)

    def __init__(self, load: str = "pool", digital: bool = False, flow_by: str | None = None, **values: Any) -> None:
        if flow_by not in (None, "speed", "valve") or (flow_by and load != "pool"):
            raise ModelError(f"flow_by must be None or, with load='pool', 'speed' or 'valve', not {flow_by!r}.")
        # In the frame of the flux, a steady state is constant. Pulses are constant in the stator's.
        super().__init__(load, digital, frame="stator" if digital else "input")
        self._flow_by = flow_by
        period = 0.5 / self.inverter.f_carrier if digital else None
        self.control = RotorFluxControl(
            **circuit_of(self.motor),
            J=self.motor.J + self.impeller.J,
            flux_ref=0.949,
            i_max=32.4,
            v_max=311.1,
            period=period,
        )
        if flow_by != "speed":
            self.speed_ref = Input("rad/s", default=self.rated_speed, doc="speed wanted, once ramp and step are over")
        if flow_by:
            self._add_flow_loop(period)
        if load == "pool":
            names = ("w_nominal", "V_flow_nominal", "head_nominal", "head_shutoff", "P_nominal", "P_shutoff")
            curves = {name: getattr(self.pump, name) for name in names}
            self.estimator = ClogEstimator(
                **curves, head_filter=self.filter.head_nominal, J=self.control.J, period=period
            )
            self.clog_estimate = Output("1", doc="clog, as the drive estimates it from its torque and speed")
        Component.__init__(self, **values)

    def _add_flow_loop(self, period: Any) -> None:
        self.flow_ref = Input("m3/s", default=105 / HOUR, doc="flow wanted")
        self.meter = FirstOrder(T=0.1)
        pipe, pump = self.pipe, self.pump
        column_time = pipe.length / (pi / 4 * pipe.diameter**2) * self.rated_flow / (2 * pipe.g * pump.head_shutoff)
        if self._flow_by == "speed":
            # The column is slower at low flow, which the longer lag allows for.
            tuning = modulus_optimum(self.rated_flow / self.rated_speed, column_time, 4 * self.meter.T)
            self.flow_loop = LimPID(
                k=tuning.k, Ti=tuning.Ti, y_min=0, y_max=1.1 * self.rated_speed, signals=["u_ff"], period=period
            )
        else:
            # This is the most gain that the valve can have.
            tuning = modulus_optimum(self.rated_flow * _RANGE, column_time, self.meter.T)
            self.flow_loop = LimPID(k=tuning.k, Ti=tuning.Ti, y_min=0, y_max=1, u_ff=1, period=period)

    def equations(self) -> Equations:
        yield from super().equations()
        control, motor, share = self.control, self.motor, self.ramp.y + self.step.y
        yield connect(motor.i, control.i)
        yield connect(motor.speed, control.w)
        yield connect(control.v_ref, self.inverter.v_ref)
        if not self._digital:
            yield connect(control.angle, motor.frame_angle)
        if self._flow_by:
            yield self.meter.u == self.flow
            yield connect(self.meter.y, self.flow_loop.u_m)
        if self._flow_by == "speed":
            yield self.flow_loop.u_s == share * self.flow_ref
            yield self.flow_loop.u_ff == self.flow_loop.u_s * self.rated_speed / self.rated_flow
            yield connect(self.flow_loop.y, control.w_ref)
        else:
            yield control.w_ref == share * self.speed_ref
        if self._flow_by == "valve":
            yield self.flow_loop.u_s == self.flow_ref
            yield self.valve.opening == exp(_RANGE * (self.flow_loop.y - 1))
        if self._load == "pool":
            yield from self._estimate()

    def _estimate(self) -> Equations:
        estimator, valve = self.estimator, self.valve
        yield connect(self.control.torque, estimator.tau)
        yield connect(self.motor.speed, estimator.w)
        area = clip(valve.opening, valve.leakage, 1)
        yield estimator.head_rest == self.pipe.head_nominal + valve.head_nominal / area**2
        yield self.clog_estimate == estimator.clog
