"""Torque and current of an induction machine against speed, in the steady state."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from acausal import InputError
from components.design._checks import require_not_negative, require_positive, require_whole
from components.design.circuits import InductionCircuit


@dataclass(frozen=True)
class InductionCurves:
    """A T circuit on a sine supply of `voltage`, rms per winding. Speeds are mechanical, and may be arrays."""

    circuit: InductionCircuit
    voltage: float
    frequency: float = 50

    def __post_init__(self) -> None:
        c = self.circuit
        if not isinstance(c, InductionCircuit):
            raise InputError(f"circuit must be an InductionCircuit, not a {type(c).__name__}.")
        require_whole(pole_pairs=c.pole_pairs)
        require_not_negative(Rs=c.Rs, Lls=c.Lls, Llr=c.Llr)
        require_positive(voltage=self.voltage, frequency=self.frequency, Rr=c.Rr, Lm=c.Lm)
        require_positive(**{"Lls + Llr": c.Lls + c.Llr})

    def at_frequency(self, frequency: float, boost: float = 0) -> InductionCurves:
        """The curves at constant U/f, from `boost` volts at zero. Above this supply's frequency the voltage stays."""
        require_positive(frequency=frequency)
        require_not_negative(boost=boost)
        share = min(frequency / self.frequency, 1)
        return replace(self, voltage=boost + share * (self.voltage - boost), frequency=frequency)

    @property
    def synchronous_speed(self) -> float:
        return self._w / self.circuit.pole_pairs

    def slip(self, speed: ArrayLike) -> Any:
        return 1 - np.asarray(speed, float) / self.synchronous_speed

    def torque(self, speed: ArrayLike) -> Any:
        """The air-gap torque."""
        slip, (scale, series) = self.slip(speed), self._seen_from_rotor()
        return scale * self.circuit.Rr * slip / abs(series * slip + self.circuit.Rr) ** 2

    def current(self, speed: ArrayLike) -> Any:
        """The rms current of a stator winding."""
        return self.voltage / abs(self._impedance(speed))

    def power_factor(self, speed: ArrayLike) -> Any:
        """cos φ, which is negative while the machine feeds the supply."""
        return np.cos(np.angle(self._impedance(speed)))

    def input_power(self, speed: ArrayLike) -> Any:
        """The active power of all three phases."""
        return 3 * self.voltage * self.current(speed) * self.power_factor(speed)

    def speed(self, torque: float) -> float:
        """The stable speed under a load torque, which is negative for a generator."""
        scale, series = self._seen_from_rotor()
        least = -scale / (2 * (abs(series) - series.real))
        if not least <= torque <= self.breakdown_torque:
            raise InputError(
                f"torque = {torque:g} is beyond the breakdown torques, {least:g} and {self.breakdown_torque:g} N.m."
            )
        half = scale / 2 - torque * series.real
        slip = torque * self.circuit.Rr / (half + math.sqrt(max(half**2 - (torque * abs(series)) ** 2, 0)))
        return self.synchronous_speed * (1 - slip)

    @property
    def breakdown_slip(self) -> float:
        return self.circuit.Rr / abs(self._seen_from_rotor()[1])

    @property
    def breakdown_torque(self) -> float:
        """The largest torque as a motor."""
        return float(self.torque(self.synchronous_speed * (1 - self.breakdown_slip)))

    @property
    def locked_rotor_torque(self) -> float:
        return float(self.torque(0))

    @property
    def kloss_breakdown_slip(self) -> float:
        """The textbook value, which moves the main inductance to the terminals."""
        return self.circuit.Rr / self._short_circuit_impedance

    @property
    def kloss_breakdown_torque(self) -> float:
        """The textbook value, which moves the main inductance to the terminals and so comes out high."""
        return 1.5 * self.voltage**2 / self.synchronous_speed / (self.circuit.Rs + self._short_circuit_impedance)

    def kloss_torque(self, speed: ArrayLike) -> Any:
        """Kloss's formula, in the form that allows for the stator's resistance."""
        x, a = self.slip(speed) / self.kloss_breakdown_slip, self.circuit.Rs / self._short_circuit_impedance
        return 2 * self.kloss_breakdown_torque * (1 + a) * x / (x**2 + 2 * a * x + 1)

    @property
    def _w(self) -> float:
        return 2 * math.pi * self.frequency

    @property
    def _short_circuit_impedance(self) -> float:
        return math.hypot(self.circuit.Rs, self._w * (self.circuit.Lls + self.circuit.Llr))

    def _impedance(self, speed: ArrayLike) -> Any:
        c, w, slip = self.circuit, self._w, self.slip(speed)
        return c.Rs + 1j * w * c.Ls + slip * (w * c.Lm) ** 2 / (c.Rr + 1j * slip * w * c.Lr)

    def _seen_from_rotor(self) -> tuple[float, complex]:
        """Thévenin's equivalent: 3·U² over the synchronous speed, and the impedance in series with Rr/slip."""
        c, jw = self.circuit, 1j * self._w
        divider = jw * c.Lm / (c.Rs + jw * c.Ls)
        return 3 * abs(divider * self.voltage) ** 2 / self.synchronous_speed, divider * (c.Rs + jw * c.Lls) + jw * c.Llr
