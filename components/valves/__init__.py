"""Pipeline valves: the wedge gate, the torque switch, and the load former of a test bench."""

from components.valves.gate import WedgeGate
from components.valves.load_former import LoadFormer
from components.valves.switch import TorqueSwitch
from components.valves.types import VALVE_TYPES, ValveData

__all__ = ["VALVE_TYPES", "LoadFormer", "TorqueSwitch", "ValveData", "WedgeGate"]
