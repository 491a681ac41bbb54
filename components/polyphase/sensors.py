"""Ideal three-phase sensors."""

from __future__ import annotations

from acausal import Equations, Output, sqrt
from components import electrical
from components.electrical import Pin
from components.polyphase.ports import TwoPlug


class PotentialSensor(electrical.PotentialSensor):
    """Measures three potentials."""

    p = Pin(size=3)
    phi = Output("V", size=3, doc="potentials")


class VoltageSensor(TwoPlug, electrical.VoltageSensor):
    """Measures three voltages."""

    v = Output("V", size=3, doc="voltages of p against n")


class CurrentSensor(TwoPlug, electrical.CurrentSensor):
    """Measures the currents in three lines."""

    i = Output("A", size=3, doc="currents from p to n")


class PowerSensor(CurrentSensor):
    """Measures what three lines pass from p to n. A neutral, if one carries current, is taken to be at ground."""

    power = Output("W", doc="instantaneous active power")
    reactive_power = Output("V.A", doc="instantaneous reactive power, positive into an inductive load")

    def equations(self) -> Equations:
        yield from super().equations()
        v = self.p.v
        yield self.power == v @ self.i
        yield self.reactive_power == self.i @ [v[1] - v[2], v[2] - v[0], v[0] - v[1]] / sqrt(3)
