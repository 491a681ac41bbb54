"""Modes, zeros and steady gains."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from acausal.linear.channels import as_continuous, channel, finite_zeros, gain_at_rest, matrices, single

if TYPE_CHECKING:
    from control import StateSpace

_LEAST_SHARE_SHOWN = 0.1


@dataclass(frozen=True)
class Mode:
    """A real pole, or the upper one of a pair. The poles of a discrete system are given as log(z) / T."""

    pole: complex
    frequency: float  # undamped, in rad/s
    damping: float  # the ratio; NaN for a pole at zero
    participation: dict[str, float]  # each state's share, largest first; they add up to 1


class Modes(list[Mode]):
    """Modes by rising frequency. Printed, they make a table."""

    def __str__(self) -> str:
        lines = [f"{'pole':>26}{'rad/s':>11}{'Hz':>11}{'damping':>9}  states that take part"]
        for mode in self:
            pole = f"{mode.pole.real:.6g}" + (f" +- {mode.pole.imag:.6g}j" if mode.pole.imag else "")
            shares = list(mode.participation.items())[:4]
            states = ", ".join(f"{n} {s:.0%}" for k, (n, s) in enumerate(shares) if not k or s >= _LEAST_SHARE_SHOWN)
            damping = "-" if np.isnan(mode.damping) else f"{mode.damping:.4f}"
            lines.append(
                f"{pole:>26}{mode.frequency:>11.5g}{mode.frequency / (2 * np.pi):>11.5g}{damping:>9}  {states}"
            )
        return "\n".join(lines)


def modes(system: StateSpace) -> Modes:
    """The modes, with participation factors, which do not depend on the states' units."""
    from scipy.linalg import eig

    whole, found = matrices(system), Modes()
    if not len(whole.a):
        return found
    roots, left, right = eig(whole.a, left=True)
    rounding = 1e-13 * np.abs(whole.a).max() / (whole.period or 1)
    for k, pole in enumerate(as_continuous(roots, whole.period)):
        if roots[k].imag < 0:
            continue
        pole = complex(*(part if abs(part) > rounding else 0.0 for part in (pole.real, abs(pole.imag))))
        shares = np.abs(left[:, k] * right[:, k])
        if shares.sum() < 1e-10:  # a repeated pole with a single eigenvector
            shares = np.abs(left[:, k]) ** 2 + np.abs(right[:, k]) ** 2
        participation = {whole.states[j]: float(shares[j] / shares.sum()) for j in np.argsort(-shares, kind="stable")}
        damping = np.nan if not pole else 1.0 if np.isinf(pole.real) else -pole.real / abs(pole) + 0.0
        found.append(Mode(pole, abs(pole), damping, participation))
    found.sort(key=lambda mode: mode.frequency)
    return found


def zeros(system: StateSpace) -> np.ndarray:
    """The finite zeros of one response, without those that only cancel states off its path."""
    return np.sort_complex(finite_zeros(channel(single(system))))


def steady_gain(system: StateSpace) -> np.ndarray:
    """By output and input; infinite where the response integrates. States that only advance do not spoil it."""
    whole = matrices(system)
    return np.reshape([gain_at_rest(channel(whole, *place)) for place in np.ndindex(whole.d.shape)], whole.d.shape)
