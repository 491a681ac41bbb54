"""A synchronous machine's circuit from its reactances and time constants, by the classical relations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from acausal import InputError
from components.design._checks import require_not_negative, require_positive, require_rising, require_whole
from components.design.circuits import SynchronousCircuit


@dataclass(frozen=True)
class DataSheetConversion:
    """The circuit, and its `per_unit` values on `base_impedance`; xf, xkd and xkq include the main reactance.

    `field_current` and `field_voltage` give rated voltage on open circuit, without saturation: they are E = 1.
    """

    circuit: SynchronousCircuit
    per_unit: Mapping[str, float]
    base_impedance: float
    field_current: float
    field_voltage: float


def from_data_sheet(
    *,
    voltage: float,
    current: float,
    pole_pairs: int,
    Ra: float,
    Xl: float,
    Xd: float,
    Xq: float,
    Xd_transient: float,
    Xd_subtransient: float,
    Xq_subtransient: float,
    Td_transient: float | None = None,
    Td0_transient: float | None = None,
    Td_subtransient: float | None = None,
    Td0_subtransient: float | None = None,
    Tq_subtransient: float | None = None,
    Tq0_subtransient: float | None = None,
    field_current: float | None = None,
    field_resistance: float | None = None,
    frequency: float = 50,
) -> DataSheetConversion:
    """Convert a data sheet whose impedances are in ohms per winding.

    Parameters
    ----------
    voltage, current
        Rated values, rms per winding.
    Ra, Xl
        The stator's resistance and leakage reactance.
    Td_transient, Td_subtransient, Tq_subtransient
        Short-circuit time constants. In place of each, give the open-circuit one, with a 0 in its name.
    field_current, field_resistance
        One of these fixes the field's number of turns: the current that gives rated voltage on open circuit
        without saturation, or the resistance at its terminals. With neither, `current_ratio` is 1.
    """
    require_positive(voltage=voltage, current=current, frequency=frequency, Xl=Xl, Xd=Xd, Xq=Xq)
    require_positive(Xd_transient=Xd_transient, Xd_subtransient=Xd_subtransient, Xq_subtransient=Xq_subtransient)
    require_not_negative(Ra=Ra)
    require_whole(pole_pairs=pole_pairs)
    require_rising(Xl=Xl, Xd_subtransient=Xd_subtransient, Xd_transient=Xd_transient, Xd=Xd)
    require_rising(Xl=Xl, Xq_subtransient=Xq_subtransient, Xq=Xq)
    field_time = _open_circuit_time(Xd / Xd_transient, Td_transient=Td_transient, Td0_transient=Td0_transient)
    d_time = _open_circuit_time(
        Xd_transient / Xd_subtransient, Td_subtransient=Td_subtransient, Td0_subtransient=Td0_subtransient
    )
    q_time = _open_circuit_time(
        Xq / Xq_subtransient, Tq_subtransient=Tq_subtransient, Tq0_subtransient=Tq0_subtransient
    )
    require_rising(Td0_subtransient=d_time, Td0_transient=field_time)

    w, Xad, Xaq = 2 * math.pi * frequency, Xd - Xl, Xq - Xl
    Xlf, Rf = _rotor_branch(Xad, Xd_transient - Xl, w * field_time)
    Xlkd, Rkd = _rotor_branch(Xd_transient - Xl, Xd_subtransient - Xl, w * d_time)
    Xlkq, Rkq = _rotor_branch(Xaq, Xq_subtransient - Xl, w * q_time)
    magnetising = math.sqrt(2) * voltage / Xad
    ratio = _current_ratio(magnetising, Rf, field_current, field_resistance)
    to_terminals = 1.5 * ratio**2  # one winding takes the power of three
    circuit = SynchronousCircuit(
        pole_pairs=pole_pairs, Rs=Ra, Lls=Xl / w, Lmd=Xad / w, Lmq=Xaq / w, Rkd=Rkd, Rkq=Rkq, Llkd=Xlkd / w,
        Llkq=Xlkq / w, Rf=to_terminals * Rf, Llf=to_terminals * Xlf / w, current_ratio=ratio,
    )  # fmt: skip
    ohms = {
        "ra": Ra, "xl": Xl, "xad": Xad, "xaq": Xaq, "xf": Xad + Xlf, "xkd": Xad + Xlkd, "xkq": Xaq + Xlkq,
        "rf": Rf, "rkd": Rkd, "rkq": Rkq,
    }  # fmt: skip
    base = voltage / current
    per_unit = {name: value / base for name, value in ohms.items()}
    return DataSheetConversion(circuit, per_unit, base, magnetising / ratio, circuit.Rf * magnetising / ratio)


def _open_circuit_time(open_over_short: float, **pair: float | None) -> float:
    """From whichever is given of a short-circuit time constant and its open-circuit twin."""
    (short, open_), given = pair, {name: value for name, value in pair.items() if value is not None}
    if len(given) != 1:
        raise InputError(f"Give either {short} or {open_}.")
    require_positive(**given)
    return given[open_] if open_ in given else given[short] * open_over_short


def _rotor_branch(without: float, within: float, time_angle: float) -> tuple[float, float]:
    """Leakage reactance and resistance of a branch that lowers a reactance when it is put in parallel."""
    leakage = 1 / (1 / within - 1 / without)
    return leakage, (leakage + without) / time_angle


def _current_ratio(magnetising: float, referred_Rf: float, current: float | None, resistance: float | None) -> float:
    if current is not None and resistance is not None:
        raise InputError("Give field_current or field_resistance: with the time constants, each fixes the other.")
    if current is not None:
        require_positive(field_current=current)
        return magnetising / current
    if resistance is not None:
        require_positive(field_resistance=resistance)
        return math.sqrt(resistance / (1.5 * referred_Rf))
    return 1
