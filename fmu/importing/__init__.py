"""Other tools' FMUs as parts of a model, and co-simulation."""

from fmu.importing.adaptors import CurrentToVoltage, SpeedToTorque, TorqueToSpeed, VoltageToCurrent
from fmu.importing.cosimulation import cosimulate
from fmu.importing.loading import load

__all__ = ["CurrentToVoltage", "SpeedToTorque", "TorqueToSpeed", "VoltageToCurrent", "cosimulate", "load"]
