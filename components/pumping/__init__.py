"""What a pump drive needs besides its hydraulics: a load law, and an estimate of the filter's state."""

from components.pumping.estimator import ClogEstimator
from components.pumping.loads import FanLoad

__all__ = ["ClogEstimator", "FanLoad"]
