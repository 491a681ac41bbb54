"""Three-phase circuits, on `Pin(size=3)`."""

from components.polyphase.passive import Capacitor, Inductor, Resistor
from components.polyphase.ports import Delta, Star, TwoPlug
from components.polyphase.sources import SignalCurrent, SignalVoltage, SineCurrent, SineVoltage
from components.polyphase.switches import IdealClosingSwitch

__all__ = [
    "Capacitor",
    "Delta",
    "IdealClosingSwitch",
    "Inductor",
    "Resistor",
    "SignalCurrent",
    "SignalVoltage",
    "SineCurrent",
    "SineVoltage",
    "Star",
    "TwoPlug",
]
