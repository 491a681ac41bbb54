"""Circuits of an incompressible liquid: pumps, pipes, valves and basins."""

from components.hydraulic.losses import CheckValve, Filter, Pipe, Valve
from components.hydraulic.ports import FluidPort, Passage
from components.hydraulic.pumps import CentrifugalPump
from components.hydraulic.sensors import PressureSensor, VolumeFlowSensor
from components.hydraulic.vessels import Basin, Reservoir, VolumeFlow

__all__ = [
    "Basin",
    "CentrifugalPump",
    "CheckValve",
    "Filter",
    "FluidPort",
    "Passage",
    "Pipe",
    "PressureSensor",
    "Reservoir",
    "Valve",
    "VolumeFlow",
    "VolumeFlowSensor",
]
