"""Electric machines, and the parts that they are composed of."""

from components.machines.air_gaps import AirGap, SalientAirGap
from components.machines.induction import InductionMachine, SlipRingMachine
from components.machines.rotors import CageRotor, DamperCage, ExcitationWinding, PermanentMagnet
from components.machines.space_vectors import GapPort
from components.machines.three_phase import Stator, WoundRotor

__all__ = [
    "AirGap",
    "CageRotor",
    "DamperCage",
    "ExcitationWinding",
    "GapPort",
    "InductionMachine",
    "PermanentMagnet",
    "SalientAirGap",
    "SlipRingMachine",
    "Stator",
    "WoundRotor",
]
