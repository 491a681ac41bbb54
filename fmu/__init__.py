"""FMUs out and in."""

from fmu.exporting.archive import export
from fmu.importing.adaptors import CurrentToVoltage, SpeedToTorque, TorqueToSpeed, VoltageToCurrent
from fmu.importing.cosimulation import cosimulate
from fmu.importing.loading import load

__all__ = ["CurrentToVoltage", "SpeedToTorque", "TorqueToSpeed", "VoltageToCurrent", "cosimulate", "export", "load"]
