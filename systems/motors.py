"""The three cage motors that the drives share. `InductionMachine(**PUMP)` builds one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from components.design import InductionCircuit
from components.machines import InductionMachine

__all__ = ["CONVEYOR", "FREQUENCY", "HOIST", "PEAK_VOLTAGE", "PUMP", "VOLTAGE", "CageMotor", "circuit_of"]

VOLTAGE = 220.0  # rated, rms per phase; all three are in star
PEAK_VOLTAGE = math.sqrt(2) * VOLTAGE
FREQUENCY = 50.0


@dataclass(frozen=True, kw_only=True)
class CageMotor(InductionCircuit):
    """A T circuit, and the rotor's moment of inertia."""

    J: float


def circuit_of(motor: InductionMachine) -> dict[str, Any]:
    """The parameters from which a vector controller tunes itself."""
    return {name: getattr(motor, name) for name in ("pole_pairs", "Rs", "Rr", "Lls", "Llr", "Lm")}


# 5.5 kW
PUMP = CageMotor(pole_pairs=1, Rs=0.79, Rr=0.77, Lls=0.0043, Llr=0.00579, Lm=0.15, J=0.0145)
# 4A112MA8, 2.2 kW
CONVEYOR = CageMotor(pole_pairs=4, Rs=3.35, Rr=2.79, Lls=0.0118, Llr=0.018, Lm=0.172, J=0.017)
# 4A225M2, 55 kW. Its study prints Lm = 0.031, having divided by 1.5 once too often; this Lm matches its reactance.
HOIST = CageMotor(pole_pairs=1, Rs=0.0567, Rr=0.0409, Lls=0.0006388, Llr=0.000822, Lm=0.04643, J=0.25)
