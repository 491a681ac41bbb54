"""Three-phase circuits, on `Pin(size=3)`."""

from components.polyphase.passive import Capacitor, Inductor, MutualInductor, Resistor, VariableResistor
from components.polyphase.ports import Delta, Star, TwoPlug
from components.polyphase.sensors import CurrentSensor, PotentialSensor, PowerSensor, VoltageSensor
from components.polyphase.sources import Grid, SignalCurrent, SignalVoltage, SineCurrent, SineVoltage
from components.polyphase.switches import Contactor, IdealClosingSwitch, IdealDiode, IdealOpeningSwitch, IdealThyristor
from components.polyphase.transformers import IdealTransformer, Transformer

__all__ = [
    "Capacitor",
    "Contactor",
    "CurrentSensor",
    "Delta",
    "Grid",
    "IdealClosingSwitch",
    "IdealDiode",
    "IdealOpeningSwitch",
    "IdealThyristor",
    "IdealTransformer",
    "Inductor",
    "MutualInductor",
    "PotentialSensor",
    "PowerSensor",
    "Resistor",
    "SignalCurrent",
    "SignalVoltage",
    "SineCurrent",
    "SineVoltage",
    "Star",
    "Transformer",
    "TwoPlug",
    "VariableResistor",
    "VoltageSensor",
]
