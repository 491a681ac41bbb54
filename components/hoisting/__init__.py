"""Hoists: a rope that winds in, a skip, a holding brake with its sequence, and the diagram of a trip."""

from components.hoisting.brakes import BrakeSequencer, HoldingBrake
from components.hoisting.diagram import MotionDiagram
from components.hoisting.ropes import HoistRope, Skip

__all__ = ["BrakeSequencer", "HoistRope", "HoldingBrake", "MotionDiagram", "Skip"]
