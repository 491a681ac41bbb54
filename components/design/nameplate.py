"""An induction machine's T circuit, fitted to its nameplate."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from acausal import InputError
from components.design._checks import require_fraction, require_positive, require_rising, require_whole
from components.design.circuits import InductionCircuit
from components.design.curves import InductionCurves

# The relative miss that counts as one unit in the fit. The circuit lacks the deep bars that shape the start,
# so those figures count little. It also lacks iron and friction losses: matching efficiency would put them into Rs.
_ALLOWED = {
    "rpm": 1e-4,
    "current": 0.01,
    "breakdown_torque": 0.005,
    "power_factor": 0.03,
    "part_load_power_factor": 0.06,
    "starting_current": 0.1,
    "starting_torque": 0.5,
}
# No nameplate splits the losses. Of those outside the rotor, the stator winding is assumed to have about half.
_STATOR_SHARE, _STATOR_SPREAD = 0.5, 1.1
# The figure that mainly decides each unknown, and the factor by which that may differ from its first guess.
_DECIDED_BY, _RANGE = ("efficiency", "rpm", "breakdown_torque", "power_factor"), 10
_WORST_MISS = {"breakdown_torque": 0.1, "current": 0.1, "power_factor": 0.15}


@dataclass(frozen=True)
class NameplateFit:
    """The fitted circuit, and by name the figures that were `given` and those that the circuit has `achieved`."""

    circuit: InductionCircuit
    given: Mapping[str, float]
    achieved: Mapping[str, float]

    @property
    def misses(self) -> dict[str, float]:
        """How far the circuit misses each figure, as a fraction of it."""
        return {name: self.achieved[name] / value - 1 for name, value in self.given.items()}

    def __str__(self) -> str:
        rows = (
            f"{name:24}{self.given[name]:10.4g}{self.achieved[name]:10.4g}{miss:+10.2%}"
            for name, miss in self.misses.items()
        )
        return "\n".join([f"{'':24}{'nameplate':>10}{'circuit':>10}{'miss':>10}", *rows])


def from_nameplate(
    *,
    power: float,
    voltage: float,
    rpm: float,
    efficiency: float,
    power_factor: float,
    breakdown_torque: float,
    current: float | None = None,
    starting_current: float | None = None,
    starting_torque: float | None = None,
    part_load_efficiency: float | None = None,
    part_load_power_factor: float | None = None,
    part_load: float = 0.75,
    frequency: float = 50,
    pole_pairs: int | None = None,
    stator_leakage_share: float = 0.5,
) -> NameplateFit:
    """Fit a circuit by weighted least squares. Rated speed, rated current and breakdown torque count most.

    Parameters
    ----------
    power
        Rated shaft power, in watts.
    voltage, current
        Rated values, rms per winding. The current follows from the other figures if it is not given.
    breakdown_torque, starting_torque, starting_current
        Multiples of the rated values.
    part_load_efficiency, part_load_power_factor
        At `part_load` times the rated torque.
    pole_pairs
        By default, the most that allow the rated speed.
    stator_leakage_share
        Lls/(Lls + Llr), which cannot be seen from the terminals.
    """
    from scipy.optimize import least_squares

    require_positive(power=power, voltage=voltage, rpm=rpm, frequency=frequency, breakdown_torque=breakdown_torque)
    require_fraction(efficiency=efficiency, power_factor=power_factor)
    require_fraction(part_load=part_load, stator_leakage_share=stator_leakage_share)
    pairs = max(1, math.floor(60 * frequency / rpm)) if pole_pairs is None else pole_pairs
    require_whole(pole_pairs=pairs)
    balanced_current = power / (3 * voltage * efficiency * power_factor)
    figures = {
        "rpm": rpm,
        "current": balanced_current if current is None else current,
        "breakdown_torque": breakdown_torque,
        "power_factor": power_factor,
        "efficiency": efficiency,
        "part_load_power_factor": part_load_power_factor,
        "part_load_efficiency": part_load_efficiency,
        "starting_current": starting_current,
        "starting_torque": starting_torque,
    }
    given = {name: value for name, value in figures.items() if value is not None}
    _refuse_the_impossible(given, 60 * frequency / pairs, balanced_current)
    rated_torque = power / (rpm * math.pi / 30)

    def fit_of(logarithms: np.ndarray) -> NameplateFit:
        Rs, Rr, leakage, Lm = np.exp(logarithms).tolist()
        Lls = stator_leakage_share * leakage
        circuit = InductionCircuit(pole_pairs=pairs, Rs=Rs, Rr=Rr, Lls=Lls, Llr=leakage - Lls, Lm=Lm)
        curves = InductionCurves(circuit, voltage, frequency)
        achieved = _figures(curves, rated_torque, given["current"], part_load)
        return NameplateFit(circuit, given, {name: float(achieved[name]) for name in given})

    guess = np.log(_first_guess(given, power, voltage, frequency, pairs))

    def residuals(logarithms: np.ndarray) -> list[float]:
        misses = fit_of(logarithms).misses
        weighted = (math.log1p(misses[name]) / allowed for name, allowed in _ALLOWED.items() if name in misses)
        return [*weighted, (logarithms[0] - guess[0]) / math.log(_STATOR_SPREAD)]

    solution = least_squares(residuals, guess, bounds=(guess - math.log(_RANGE), guess + math.log(_RANGE))).x
    fit = fit_of(solution)
    faults = [name for name, factor in zip(_DECIDED_BY, np.exp(abs(solution - guess))) if factor > 0.99 * _RANGE]
    faults += [name for name, limit in _WORST_MISS.items() if abs(fit.misses[name]) > limit]
    if faults:
        figures_at_fault = ", ".join(f"{name} = {value:g}" for name, value in given.items() if name in faults)
        raise InputError(f"No cage motor has {figures_at_fault} together with the other figures of this nameplate.")
    return fit


def _first_guess(given: Mapping[str, float], power: float, voltage: float, frequency: float, pairs: int) -> list[float]:
    """Rs, Rr, the total leakage and Lm, each roughly, from the figure that mainly decides it."""
    w, slip = 2 * math.pi * frequency, 1 - given["rpm"] * pairs / (60 * frequency)
    gap_power = power / (1 - slip)
    load = 3 * voltage**2 / gap_power  # Rr/slip, if the whole voltage reached the rotor
    return [
        _STATOR_SHARE * (power / given["efficiency"] - gap_power) / (3 * given["current"] ** 2),
        0.85 * load * slip,
        0.3 * load / given["breakdown_torque"] / w,
        voltage / given["current"] / math.sqrt(1 - given["power_factor"] ** 2) / w,
    ]


def _refuse_the_impossible(given: Mapping[str, float], synchronous_rpm: float, balanced_current: float) -> None:
    require_positive(**given)
    require_fraction(**{name: value for name, value in given.items() if name.startswith("part_load")})
    require_rising(**{"rpm": given["rpm"], "the synchronous speed": synchronous_rpm})
    for name in ("breakdown_torque", "starting_current"):
        if given.get(name, math.inf) <= 1:
            raise InputError(f"{name} is a multiple of the rated value and must be above 1, not {given[name]:g}.")
    if given["efficiency"] >= (most := given["rpm"] / synchronous_rpm):
        raise InputError(
            f"efficiency = {given['efficiency']:g} is impossible at rpm = {given['rpm']:g}: "
            f"the slip alone brings it down to {most:.4g}."
        )
    if abs(given["current"] / balanced_current - 1) > 0.15:
        raise InputError(
            f"current = {given['current']:g} does not fit the power, voltage, efficiency and power factor, which "
            f"need {balanced_current:.4g} A. Power is in watts; voltage and current are rms per winding, not per line."
        )


def _figures(curves: InductionCurves, rated_torque: float, rated_current: float, part_load: float) -> dict[str, float]:
    """What a nameplate would say of this circuit."""
    figures = {
        "breakdown_torque": curves.breakdown_torque / rated_torque,
        "starting_torque": curves.locked_rotor_torque / rated_torque,
        "starting_current": curves.current(0) / rated_current,
    }
    for prefix, load in (("part_load_", part_load), ("", 1)):
        # A trial circuit may be too weak for the load, or so resistive that it would turn backwards.
        speed = curves.speed(min(load * rated_torque, curves.breakdown_torque))
        speed = max(speed, 1e-3 * curves.synchronous_speed)
        figures[f"{prefix}power_factor"] = curves.power_factor(speed)
        figures[f"{prefix}efficiency"] = curves.torque(speed) * speed / curves.input_power(speed)
    return figures | {"rpm": speed * 30 / math.pi, "current": curves.current(speed)}
