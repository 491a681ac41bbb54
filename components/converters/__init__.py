"""Power converters: bridges, the DC link, inverters, voltage regulators and the exciter."""

from components.converters.bridges import DiodeBridge, ThyristorBridge
from components.converters.exciter import Exciter
from components.converters.inverters import IdealInverter, Inverter
from components.converters.link import BrakingChopper, DCLink
from components.converters.regulators import SoftStarter, ThyristorRegulator

__all__ = [
    "BrakingChopper",
    "DCLink",
    "DiodeBridge",
    "Exciter",
    "IdealInverter",
    "Inverter",
    "SoftStarter",
    "ThyristorBridge",
    "ThyristorRegulator",
]
