"""The holding brake, and the sequence that hands the load from it to the motor and back."""

from __future__ import annotations

from acausal import Component, Discrete, Equations, Input, Output, Parameter, Variable, der, pre, time, when, where
from components._friction import DryFriction
from components.rotational.friction import OnShaft

WAITING, PROVING, LIFTING, TRAVELLING, APPLYING, PARKED = range(6)
_CLEAR = 0.8  # share of the thruster's force at which it has overcome the springs


class HoldingBrake(OnShaft, DryFriction):
    """A brake that springs apply and a thruster lifts. It starts applied."""

    release = Input("1", default=0, doc="lifts the brake while above 0.5")
    tau_brake = Parameter("N.m", min=0, doc="sliding torque when fully applied")
    T = Parameter("s", default=0.05, min=1e-9, doc="time constant of the thruster")
    thrust = Variable("1", doc="force of the thruster over its full force; the shoes are clear above 0.8")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.T * der(self.thrust) == where(self.release > 0.5, 1, 0) - self.thrust
        friction = self.tau_brake * (1 - self.thrust / _CLEAR)
        yield from self._dry(self.w, self.tau, friction, friction, free=self.thrust >= _CLEAR)


class BrakeSequencer(Component):
    """One trip of a hoist: weigh, prove the motor's torque, lift the brake, travel, apply it, take the torque off.

    An overload at the start sets `alarm` for good, and the brake stays on. It also stays on for as long as the
    motor does not reach its holding torque.
    """

    start = Input("1", doc="begins the trip once above 0.5")
    load = Input("N", doc="rope force measured")
    tau = Input("N.m", doc="motor torque")
    arrived = Input("1", doc="ends the travel once above 0.5")
    enable = Output("1", doc="share of its torque that the motor is to give, from 0 to 1")
    release = Output("1", doc="1 to lift the brake")
    go = Output("1", doc="1 from the beginning of the travel on")
    alarm = Output("1", doc="1 after an overload")
    load_max = Parameter("N", min=0, doc="largest rope force with which a trip may begin")
    lever = Parameter("m", min=0, doc="motor torque over rope force")
    proof = Parameter("1", default=0.95, min=0, max=1, doc="share of the holding torque that lets the brake lift")
    T_torque = Parameter("s", default=0.3, min=1e-9, doc="time in which the torque is built up or taken off")
    T_lift = Parameter("s", default=0.5, min=0, doc="wait between lifting the brake and moving")
    T_apply = Parameter("s", default=0.5, min=0, doc="wait between applying the brake and taking the torque off")
    stage = Discrete("1", doc="0 waiting, 1 proving, 2 lifting the brake, 3 travelling, 4 applying it, 5 parked")
    since = Discrete("s", doc="when this stage began")
    weighed = Discrete("N", doc="rope force at the start of the trip")
    overloaded = Discrete("1", doc="the latch of the alarm")

    def equations(self) -> Equations:
        last, stage, elapsed = pre(self.stage), self.stage, time - pre(self.since)
        asked = (last == WAITING) & (self.start > 0.5)
        too_heavy = where(asked, self.load, 0) > self.load_max
        proven = where(last == PROVING, self.tau - self.proof * self.lever * pre(self.weighed), -1) >= 0
        moves_on = (
            (asked & ~too_heavy & (pre(self.overloaded) == 0))
            | (proven & (elapsed >= self.T_torque))
            | ((last == LIFTING) & (elapsed >= self.T_lift))
            | ((last == TRAVELLING) & (self.arrived > 0.5))
            | ((last == APPLYING) & (elapsed >= self.T_apply))
        )
        yield stage == last + where(moves_on, 1, 0)
        for entered in range(PROVING, PARKED + 1):
            yield when(stage >= entered, {self.since: time})
        yield self.overloaded == where(too_heavy, 1, pre(self.overloaded))
        yield when(stage >= PROVING, {self.weighed: pre(self.load)})

        ramp = where(time < self.since + self.T_torque, (time - self.since) / self.T_torque, 1)
        yield self.enable == where(stage <= PROVING, stage * ramp, where(stage == PARKED, 1 - ramp, 1))
        yield self.release == where((stage == LIFTING) | (stage == TRAVELLING), 1, 0)
        yield self.go == where(last >= TRAVELLING, 1, 0)
        yield self.alarm == self.overloaded

    def initial_equations(self) -> Equations:
        yield self.weighed == self.load
        yield self.since == time
