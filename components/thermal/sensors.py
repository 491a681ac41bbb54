"""Ideal thermal sensors."""

from __future__ import annotations

from acausal import Component, Equations, Output
from components.thermal.elements import HeatPath
from components.thermal.ports import HeatPort


class TemperatureSensor(Component):
    """Measures a temperature."""

    port = HeatPort()
    T = Output("K", doc="temperature")

    def equations(self) -> Equations:
        yield self.port.Q_flow == 0
        yield self.T == self.port.T


class HeatFlowSensor(HeatPath):
    """Measures a heat flow."""

    Q_flow = Output("W", doc="heat flow from a to b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.dT == 0
