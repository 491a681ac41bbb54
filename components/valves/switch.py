"""The torque switch of a valve actuator."""

from __future__ import annotations

from acausal import Component, Discrete, Equations, Input, Output, Parameter, pre, time, when, where


class TorqueSwitch(Component):
    """Stops an actuator at a set torque, and stays tripped until the command is taken away or reversed.

    Only the setting of the commanded direction acts, so a valve that was closed hard can be opened.
    """

    tau = Input("N.m", doc="torque measured, positive in closing")
    command = Input("1", default=1, doc="1 to close, -1 to open, 0 to stop")
    run = Output("1", doc="1 while the motor is to be fed, otherwise 0")
    tau_close = Parameter("N.m", min=0, doc="torque at which closing stops")
    tau_open = Parameter("N.m", default=tau_close, min=0, doc="size of the torque at which opening stops")
    tripped = Discrete("1", doc="1 once it has tripped in closing, -1 in opening, otherwise 0")
    trip_time = Discrete("s", doc="when it last tripped")

    def equations(self) -> Equations:
        closing, opening = self.command > 0.5, self.command < -0.5
        stops_closing = closing & ((self.tau >= self.tau_close) | (pre(self.tripped) > 0))
        stops_opening = opening & ((self.tau <= -self.tau_open) | (pre(self.tripped) < 0))
        yield self.tripped == where(stops_closing, 1, where(stops_opening, -1, 0))
        yield self.run == where((closing | opening) & (self.tripped == 0), 1, 0)
        yield when(self.tripped != 0, {self.trip_time: time})
