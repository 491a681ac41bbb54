"""Drive control: transforms, U/f, vector and excitation control, and the rules that tune them."""

from components.control.excitation import ExcitationControl
from components.control.induction import FluxObserver, RotorFluxControl
from components.control.loops import CurrentController, FieldWeakening, PositionController, SpeedController
from components.control.permanent_magnet import PermanentMagnetControl
from components.control.scalar import VoltsPerHertz
from components.control.transforms import Clarke, InverseClarke, InversePark, Park
from components.control.tuning import CascadeTuning, Tuning, modulus_optimum, symmetric_optimum, tune_rotor_flux_control

__all__ = [
    "CascadeTuning",
    "Clarke",
    "CurrentController",
    "ExcitationControl",
    "FieldWeakening",
    "FluxObserver",
    "InverseClarke",
    "InversePark",
    "Park",
    "PermanentMagnetControl",
    "PositionController",
    "RotorFluxControl",
    "SpeedController",
    "Tuning",
    "VoltsPerHertz",
    "modulus_optimum",
    "symmetric_optimum",
    "tune_rotor_flux_control",
]
