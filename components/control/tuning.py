"""The modulus and the symmetric optimum. They take numbers, or parameters of a model."""

from __future__ import annotations

import math
import numbers
from typing import Any, NamedTuple

from acausal import Expr, InputError


class Tuning(NamedTuple):
    """A PI controller k·(1 + 1/(Ti·s)), and what its neighbours in a cascade need to know of it."""

    k: Any
    Ti: Any
    T_filter: Any  # of the set-point filter; zero if none is needed
    T_closed: Any  # the lag that stands for the closed loop, with its filter, in the next loop out


class CascadeTuning(NamedTuple):
    """The loops of a rotor-flux-oriented drive. Their gains are in V/A, A/Wb, A·s/rad and 1/s."""

    current: Tuning
    flux: Tuning
    speed: Tuning
    position: Tuning
    torque_constant: Any  # N·m per ampere of peak q current


def modulus_optimum(gain: Any, time_constant: Any, lag: Any) -> Tuning:
    """The PI for the plant gain/((time_constant·s + 1)·(lag·s + 1)), which then overshoots by 4.3 %."""
    _check(gain=gain, signed=True)
    _check(time_constant=time_constant, lag=lag)
    if not isinstance(time_constant - lag, Expr) and time_constant < lag:
        raise InputError(
            f"lag = {lag:g} s is longer than time_constant = {time_constant:g} s. The controller cancels the "
            "longer of the two, so give that as time_constant."
        )
    return _modulus(gain, time_constant, lag)


def symmetric_optimum(gain: Any, lag: Any, a: Any = 2) -> Tuning:
    """The PI for the plant gain/(s·(lag·s + 1)). It crosses over at 1/(a·lag), where its phase margin is largest.

    With a = 2 the loop overshoots by 43 %, or by 8.1 % behind its set-point filter. A larger `a` is calmer.
    """
    _check(gain=gain, signed=True)
    _check(lag=lag, a=a)
    if not isinstance(a, Expr) and a <= 1:
        raise InputError(f"a = {a:g} leaves no phase margin: it must be above 1.")
    Ti = a**2 * lag
    return Tuning(1 / (a * gain * lag), Ti, Ti, Ti)


def tune_rotor_flux_control(
    *,
    pole_pairs: Any,
    Rs: Any,
    Rr: Any,
    Lls: Any,
    Llr: Any,
    Lm: Any,
    J: Any,
    flux: Any,
    lag: Any,
    speed_lag: Any = None,
) -> CascadeTuning:
    """Tune current and flux by the modulus optimum, speed and position by the symmetric optimum.

    The circuit is the T circuit per phase, J the whole inertia at the motor and `flux` the peak rotor flux.
    `lag` sums the converter's lag and other small delays. The speed loop is tuned on `speed_lag`, which by
    default is that of the closed current loop, 2·lag.
    """
    _check(pole_pairs=pole_pairs, Rr=Rr, Lm=Lm, J=J, flux=flux, lag=lag)
    _check(Rs=Rs, Lls=Lls, Llr=Llr, zero=True)
    _check(**{"The leakage Lls + Llr": Lls + Llr})
    if not isinstance(pole_pairs, Expr) and pole_pairs % 1:
        raise InputError(f"pole_pairs must be a whole number, not {pole_pairs:g}.")
    coupling, rotor_time, leakage = rotor_flux_model(Rr, Lls, Llr, Lm)
    resistance = Rs + coupling**2 * Rr
    torque_constant = 1.5 * pole_pairs * coupling * flux
    current = _modulus(1 / resistance, leakage / resistance, lag)
    speed_lag = current.T_closed if speed_lag is None else speed_lag
    _check(speed_lag=speed_lag)
    speed = symmetric_optimum(torque_constant / J, speed_lag)
    flux_loop = _modulus(Lm, rotor_time, current.T_closed)
    return CascadeTuning(current, flux_loop, speed, symmetric_optimum(1, speed.T_closed), torque_constant)


def rotor_flux_model(Rr: Any, Lls: Any, Llr: Any, Lm: Any) -> tuple[Any, Any, Any]:
    """The rotor's coupling factor and time constant, and the transient inductance of the stator."""
    coupling = Lm / (Lm + Llr)
    return coupling, (Lm + Llr) / Rr, Lls + coupling * Llr


def _modulus(gain: Any, time_constant: Any, lag: Any) -> Tuning:
    return Tuning(time_constant / (2 * gain * lag), time_constant, 0, 2 * lag)


def _check(*, signed: bool = False, zero: bool = False, **figures: Any) -> None:
    """Parameters of a model have limits of their own, so only numbers are checked."""
    for name, value in figures.items():
        if isinstance(value, Expr):
            continue
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"{name} must be a finite number, not {value!r}.")
        if (value < 0 and not signed) or (value == 0 and not zero):
            wanted = "not be zero" if signed else "not be negative" if zero else "be above zero"
            raise InputError(f"{name} must {wanted}, but is {value:g}.")
