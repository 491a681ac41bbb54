"""Electric machines, and the parts that they are composed of."""

from components.machines.air_gaps import AirGap, SalientAirGap
from components.machines.direct_current import (
    Armature,
    DCFieldWinding,
    PermanentMagnetDCMachine,
    SeparatelyExcitedDCMachine,
    SeriesDCMachine,
)
from components.machines.induction import InductionMachine, SlipRingMachine
from components.machines.rotors import CageRotor, DamperCage, ExcitationWinding, PermanentMagnet
from components.machines.space_vectors import GapPort
from components.machines.synchronous import PermanentMagnetMachine, ReluctanceMachine, SynchronousMachine
from components.machines.three_phase import Stator, WoundRotor

__all__ = [
    "AirGap",
    "Armature",
    "CageRotor",
    "DCFieldWinding",
    "DamperCage",
    "ExcitationWinding",
    "GapPort",
    "InductionMachine",
    "PermanentMagnet",
    "PermanentMagnetDCMachine",
    "PermanentMagnetMachine",
    "ReluctanceMachine",
    "SalientAirGap",
    "SeparatelyExcitedDCMachine",
    "SeriesDCMachine",
    "SlipRingMachine",
    "Stator",
    "SynchronousMachine",
    "WoundRotor",
]
