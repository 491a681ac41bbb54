"""Opening a loop at a named signal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from acausal.analysis.linearization import Options, loop_gain
from acausal.analysis.matrices import product, solved
from acausal.analysis.point import Point
from acausal.errors import InputError
from acausal.linear.frequency import Margins, margins
from acausal.model import Model

if TYPE_CHECKING:
    from control import StateSpace


@dataclass(frozen=True)
class Loop:
    """A loop as seen from the place where it is opened. Negative feedback makes a positive `gain`."""

    gain: StateSpace  # L
    sensitivity: StateSpace  # 1 / (1 + L)
    closed_loop: StateSpace  # L / (1 + L)

    @property
    def margins(self) -> Margins:
        return margins(self.gain)


def open_loop(
    model: Model,
    signal: Sequence[str] | str,
    at: Point | None = None,
    *,
    opened: Sequence[str] | str = (),
    remove_advancing: bool = False,
    discrete: bool = False,
    pade: int = 3,
) -> Loop:
    """Cut a signal, or several at once, and linearise round the loop, at the point of the closed model.

    At a block's input only that input is cut; at an output, all that it feeds. Other loops stay closed,
    unless `opened` names a signal in them. The other options are those of `Model.linearize`.
    """
    import control

    scalars = model._executable.scalars
    if not (signals := scalars(signal)):
        raise InputError("Name the signal at which to open the loop.")
    gain = loop_gain(model._point(at), signals, Options(scalars(opened), remove_advancing, discrete, pade))
    identity = np.eye(len(signals))
    passed = solved(identity + gain.D, identity, "The loop has a direct gain of exactly 1, so it cannot be closed.")
    b, c = gain.B @ passed, passed @ gain.C
    a = product(-b, gain.C, gain.A)
    labels = {"inputs": gain.input_labels, "outputs": gain.output_labels, "states": gain.state_labels}
    sensitivity = control.StateSpace(a, b, -c, passed, gain.dt, **labels)
    return Loop(gain, sensitivity, control.StateSpace(a, b, c, passed @ gain.D, gain.dt, **labels))
