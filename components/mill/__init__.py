"""Rolling mills: the stand, the table that feeds it, and the sequencer that forces the motor's field."""

from components.mill.billets import BilletSequencer, RollerTable
from components.mill.stand import MillStand

__all__ = ["BilletSequencer", "MillStand", "RollerTable"]
