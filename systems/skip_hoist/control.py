"""The hoist with its brake sequence, motion diagram and position control."""

from __future__ import annotations

from typing import Any

from acausal import Component, Discrete, Equations, Expr, Output, Parameter, connect, pre, time, when, where
from components.control import RotorFluxControl, symmetric_optimum
from components.hoisting import BrakeSequencer, MotionDiagram
from systems.motors import PEAK_VOLTAGE, circuit_of
from systems.skip_hoist.plant import RATED_PAYLOAD, HoistPlant


class SkipHoist(HoistPlant):
    """The motor's angle follows the diagram. The controller knows the payload only by weighing the rope."""

    start_time = Parameter("s", default=0.5, min=0, doc="when the trip is asked for; it waits for the motor's flux")
    payload_max = Parameter("kg", default=1.3 * RATED_PAYLOAD, min=0, doc="payload above which the alarm is set")
    torque_max = Parameter("N.m", default=270, min=0, doc="limit of the motor's torque")
    diagram = MotionDiagram(
        distance=120, leave_length=3, creep_length=2, v_leave=0.95, v_run=4, v_creep=0.5, acceleration=1, T_jerk=1.5
    )
    start_angle = Discrete("rad", doc="angle of the motor at the start of the trip")
    alarm = Output("1", doc="1 if the skip is overloaded")

    def __init__(self, **values: Any) -> None:
        super().__init__(frame="input")
        motor, rope = self.motor, self.rope
        self.sequencer = BrakeSequencer(
            load_max=(self.skip.m + self.payload_max + rope.mu * rope.length) * rope.g,
            lever=self.drum.radius / self.gear.ratio,
        )
        # The speed loop is tuned on the rotor alone, softly enough for the drum to yield to the bounce and damp it.
        self.control = RotorFluxControl(
            "position",
            **circuit_of(motor),
            J=motor.J,
            flux_ref=0.95,
            i_max=211,
            v_max=PEAK_VOLTAGE,
            w_max=1.1 * self.diagram.v_run / self.sequencer.lever,
            speed_lag=0.02,
            signals=("tau_max", "tau_ff", "w_ff"),
        )
        # A position loop as fast as the bounce would feed it.
        self.control.position_loop.k = symmetric_optimum(1, self.control.speed_loop.T_filter, a=10).k
        Component.__init__(self, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        control, motor, sequencer = self.control, self.motor, self.sequencer
        yield connect(control.v_ref, self.inverter.v_ref)
        yield connect(control.angle, motor.frame_angle)
        yield connect(motor.i, control.i)
        yield connect(motor.speed, control.w)
        yield connect(motor.angle, control.phi)

        magnetised = control.flux > 0.99 * control.flux_ref
        yield sequencer.start == where((time >= self.start_time) & magnetised, 1, 0)
        yield connect(self.rope.tension, sequencer.load)
        yield connect(control.torque, sequencer.tau)
        yield connect(self.diagram.arrived, sequencer.arrived)
        yield connect(sequencer.release, self.brake.release)
        yield connect(sequencer.go, self.diagram.go)
        yield self.alarm == sequencer.alarm
        yield when(sequencer.release > 0.5, {self.start_angle: pre(motor.angle)})
        yield from self._set_points()

    def initial_equations(self) -> Equations:
        yield from super().initial_equations()
        yield self.start_angle == self.motor.angle

    def _set_points(self) -> Equations:
        control, diagram, rope = self.control, self.diagram, self.rope
        lever, weighed, enable = self.sequencer.lever, self.sequencer.weighed, self.sequencer.enable
        wound = diagram.s + self._stretch(diagram.s) - self._stretch(0 * diagram.s)
        yield control.phi_ref == self.start_angle + wound / lever
        # The lead cancels the speed loop's set-point filter.
        yield control.w_ff == (diagram.v + control.speed_loop.T_filter * diagram.a) / lever
        force = weighed * (1 + diagram.a / rope.g) - rope.mu * rope.g * diagram.s
        yield control.tau_ff == enable * (force * lever + control.J * diagram.a / lever)
        yield control.tau_max == enable * self.torque_max

    def _stretch(self, height: Expr) -> Expr:
        """The rope gives this back as it winds in: 4 to 10 cm, by which the skip would overrun."""
        rope = self.rope
        mean_tension = self.sequencer.weighed - rope.mu * rope.g * (rope.length + height) / 2
        return mean_tension * (rope.length - height) / rope.EA
