"""Ideal hydraulic sensors."""

from __future__ import annotations

from acausal import Component, Equations, Output
from components.hydraulic.ports import FluidPort, Passage


class PressureSensor(Component):
    """Measures a pressure."""

    a = FluidPort()
    p = Output("Pa", doc="pressure above the atmosphere, referred to height zero")

    def equations(self) -> Equations:
        yield self.a.V_flow == 0
        yield self.p == self.a.p


class VolumeFlowSensor(Passage):
    """Measures a flow."""

    V_flow = Output("m3/s", doc="volume flow from a to b")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.dp == 0
