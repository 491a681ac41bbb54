"""The conveyor on its constant-U/f converter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from acausal import Component, Equations, Input, Parameter, connect, hypot, pi, time, where
from components.control import VoltsPerHertz
from systems.conveyor.plant import ConveyorPlant
from systems.motors import FREQUENCY, VOLTAGE


class Conveyor(ConveyorPlant):
    """Constant U/f behind an S-shaped ramp. It runs to `frequency`, or through the `frequencies` that are given."""

    boost = Parameter("1", default=0, min=0, doc="voltage at zero frequency, over the stator's drop at no load")

    def __init__(
        self, supply: str = "ideal", chain: bool = True, frequencies: Sequence[float] = (), **values: Any
    ) -> None:
        # In the frame of the voltage a steady state is constant. Switching gains nothing from that.
        super().__init__(supply, chain, frame="input" if supply == "ideal" else "stator")
        self.control = control = VoltsPerHertz(V_nominal=VOLTAGE, f_nominal=FREQUENCY, ramp_time=4)
        impedance = hypot(self.motor.Rs, 2 * pi * control.f_nominal * (self.motor.Lls + self.motor.Lm))
        control.V_boost = self.boost * self.motor.Rs * control.V_nominal / impedance
        self._steps = len(frequencies)
        if frequencies:
            self.frequencies = Parameter("Hz", default=list(frequencies), doc="frequencies wanted, in turn")
            self.dwell = Parameter("s", default=10, min=1e-6, doc="time from each of them to the next")
        else:
            self.frequency = Input("Hz", default=FREQUENCY, doc="frequency wanted")
        Component.__init__(self, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        wanted = self.frequencies[0] if self._steps else self.frequency
        for step in range(1, self._steps):
            wanted = where(time >= step * self.dwell, self.frequencies[step], wanted)
        yield self.control.f_ref == wanted
        yield connect(self.control.v_ref, self.inverter.v_ref)
        if self._supply == "ideal":
            yield connect(self.control.angle, self.motor.frame_angle)
