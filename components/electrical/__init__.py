"""Single-phase circuits."""

from components.electrical.passive import Capacitor, Conductor, Ground, Inductor, Resistor, VariableResistor
from components.electrical.ports import OnePort, Pin
from components.electrical.sensors import CurrentSensor, PotentialSensor, PowerSensor, VoltageSensor
from components.electrical.sources import (
    ConstantCurrent,
    ConstantVoltage,
    SignalCurrent,
    SignalVoltage,
    SineCurrent,
    SineVoltage,
    StepVoltage,
)
from components.electrical.switches import Contactor, IdealClosingSwitch, IdealDiode, IdealOpeningSwitch, IdealThyristor
from components.electrical.transformers import IdealTransformer, Transformer, TwoPort

__all__ = [
    "Capacitor",
    "Conductor",
    "ConstantCurrent",
    "ConstantVoltage",
    "Contactor",
    "CurrentSensor",
    "Ground",
    "IdealClosingSwitch",
    "IdealDiode",
    "IdealOpeningSwitch",
    "IdealThyristor",
    "IdealTransformer",
    "Inductor",
    "OnePort",
    "Pin",
    "PotentialSensor",
    "PowerSensor",
    "Resistor",
    "SignalCurrent",
    "SignalVoltage",
    "SineCurrent",
    "SineVoltage",
    "StepVoltage",
    "Transformer",
    "TwoPort",
    "VariableResistor",
    "VoltageSensor",
]
