"""Ideal sensors, which do not affect what they measure."""

from __future__ import annotations

from acausal import Component, Equations, Output
from components.electrical.ports import OnePort, Pin


class PotentialSensor(Component):
    """Measures a potential."""

    p = Pin()
    phi = Output("V", doc="potential")

    def equations(self) -> Equations:
        yield self.p.i == 0
        yield self.phi == self.p.v


class VoltageSensor(OnePort):
    """Measures the voltage between two pins."""

    v = Output("V", doc="voltage of p against n")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == 0


class CurrentSensor(OnePort):
    """Measures the current in a wire."""

    i = Output("A", doc="current from p to n")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v == 0


class PowerSensor(Component):
    """A wattmeter: the current from pc to nc, times the voltage of pv against nv."""

    pc = Pin()
    nc = Pin()
    pv = Pin()
    nv = Pin()
    power = Output("W", doc="instantaneous power")

    def equations(self) -> Equations:
        yield self.pc.v == self.nc.v
        yield self.pc.i + self.nc.i == 0
        yield self.pv.i == 0
        yield self.nv.i == 0
        yield self.power == (self.pv.v - self.nv.v) * self.pc.i
