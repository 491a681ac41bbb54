"""An induction machine's T circuit from the per-unit Γ circuit that catalogues list."""

from __future__ import annotations

import math
from dataclasses import dataclass

from components.design._checks import require_fraction, require_positive, require_rising, require_whole
from components.design.circuits import InductionCircuit


@dataclass(frozen=True)
class CatalogueConversion:
    """The circuit, with the rated rms current of a winding, the base in ohms, and c1 = 1 + Lls/Lm."""

    circuit: InductionCircuit
    rated_current: float
    base_impedance: float
    c1: float


def from_catalogue(
    *,
    power: float,
    voltage: float,
    pole_pairs: int,
    efficiency: float,
    power_factor: float,
    Xm: float,
    R1: float,
    X1: float,
    R2: float,
    X2: float,
    frequency: float = 50,
) -> CatalogueConversion:
    """Convert a Γ circuit, whose magnetising branch lies at the terminals.

    `power` is the rated shaft power in watts, and `voltage` is rms per winding. The five
    impedances are per unit of rated voltage over rated current.
    """
    require_positive(power=power, voltage=voltage, frequency=frequency, Xm=Xm)
    require_whole(pole_pairs=pole_pairs)
    require_fraction(efficiency=efficiency, power_factor=power_factor, R1=R1, X1=X1, R2=R2, X2=X2)
    require_rising(X1=X1, Xm=Xm)
    current = power / (3 * voltage * efficiency * power_factor)
    ohm = voltage / current
    henry = ohm / (2 * math.pi * frequency)
    c1 = (1 + math.sqrt(1 + 4 * X1 / Xm)) / 2  # from c1 = 1 + (X1/c1)/Xm
    circuit = InductionCircuit(
        pole_pairs=pole_pairs,
        Rs=R1 / c1 * ohm,
        Rr=R2 / c1**2 * ohm,
        Lls=X1 / c1 * henry,
        Llr=X2 / c1**2 * henry,
        Lm=Xm * henry,
    )
    return CatalogueConversion(circuit, current, ohm, c1)
