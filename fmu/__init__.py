"""FMUs out and in."""

from fmu.exporting import export
from fmu.importing import CurrentToVoltage, SpeedToTorque, TorqueToSpeed, VoltageToCurrent, cosimulate, load

__all__ = ["CurrentToVoltage", "SpeedToTorque", "TorqueToSpeed", "VoltageToCurrent", "cosimulate", "export", "load"]
