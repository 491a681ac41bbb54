"""Heat transfer.

These parts have no `energy` or `source_power`: a drive's balance has already counted their heat as `loss_power`.
"""

from components.thermal.elements import BodyRadiation, Convection, HeatCapacitor, ThermalConductor, ThermalResistor
from components.thermal.ports import HeatPort
from components.thermal.sensors import HeatFlowSensor, TemperatureSensor
from components.thermal.sources import FixedHeatFlow, FixedTemperature, PrescribedHeatFlow, PrescribedTemperature

__all__ = [
    "BodyRadiation",
    "Convection",
    "FixedHeatFlow",
    "FixedTemperature",
    "HeatCapacitor",
    "HeatFlowSensor",
    "HeatPort",
    "PrescribedHeatFlow",
    "PrescribedTemperature",
    "TemperatureSensor",
    "ThermalConductor",
    "ThermalResistor",
]
