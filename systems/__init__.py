"""Complete drives with their scenarios, and the command line."""

from __future__ import annotations

import importlib

from acausal.errors import InputError, suggestion
from systems.definition import Drive, Linearization, Run, Scenario
from systems.energy import Balance, energy_balance
from systems.figures import Figure, Overlay
from systems.report.page import write_report

__all__ = [
    "NAMES",
    "Balance",
    "Drive",
    "Figure",
    "Linearization",
    "Overlay",
    "Run",
    "Scenario",
    "energy_balance",
    "get",
    "write_report",
]

NAMES = ("motor-start", "pool-pump", "conveyor", "skip-hoist", "rolling-mill", "gate-valve", "valve-bench")


def get(name: str) -> Drive:
    """The drive of this name. It is `DRIVE` in the module of the same name, with _ for -."""
    if name not in NAMES:
        raise InputError(
            f"There is no system {name!r}.{suggestion(name, NAMES)} A model of your own is named file.py:Name."
        )
    return importlib.import_module(f"systems.{name.replace('-', '_')}").DRIVE
