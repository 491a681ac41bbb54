"""Single-phase circuits."""

from components.electrical.passive import Capacitor, Ground, Inductor, Resistor
from components.electrical.ports import OnePort, Pin
from components.electrical.sources import (
    ConstantCurrent,
    ConstantVoltage,
    SignalCurrent,
    SignalVoltage,
    SineCurrent,
    SineVoltage,
    StepVoltage,
)
from components.electrical.switches import IdealClosingSwitch

__all__ = [
    "Capacitor",
    "ConstantCurrent",
    "ConstantVoltage",
    "Ground",
    "IdealClosingSwitch",
    "Inductor",
    "OnePort",
    "Pin",
    "Resistor",
    "SignalCurrent",
    "SignalVoltage",
    "SineCurrent",
    "SineVoltage",
    "StepVoltage",
]
