"""Studies of how a model's runs depend on its parameters: sweeps, sensitivities and fits."""

from acausal.studies.fitting import Fit, FitWarning, fit
from acausal.studies.sensitivity import Sensitivities, sensitivities
from acausal.studies.sweeping import sweep

__all__ = ["Fit", "FitWarning", "Sensitivities", "fit", "sensitivities", "sweep"]
