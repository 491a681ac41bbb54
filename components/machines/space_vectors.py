"""Space vectors, which keep amplitudes, and the port through which windings meet in an air gap."""

from __future__ import annotations

import math

from acausal import Connector, Expr, Flow, Potential, cos, sin
from acausal.language.expressions import lift

_ROOT3 = math.sqrt(3)


class GapPort(Connector):
    """One side of an air gap. All windings on it link the same main flux, and their currents add up.

    Vectors are peak values, referred to one stator winding, in the frame that the air gap has chosen.
    """

    psi = Potential("Wb", size=2, doc="main flux linkage, peak")
    i = Flow("A", size=2, doc="magnetising current into the part, peak")
    angle = Potential("rad", state="avoid", doc="electrical angle of the frame against this side's first winding")


def space_vector(phases: Expr) -> Expr:
    a, b, c = phases
    return lift([(2 * a - b - c) / 3, (b - c) / _ROOT3])


def phase_values(vector: Expr) -> Expr:
    x, y = vector
    return lift([x, _ROOT3 / 2 * y - x / 2, -_ROOT3 / 2 * y - x / 2])


def quarter_turn(vector: Expr) -> Expr:
    """The vector times j."""
    return lift([-vector[1], vector[0]])


def from_frame(vector: Expr, angle: Expr) -> Expr:
    """A vector of the frame at this angle, in the axes that the angle is measured from."""
    return cos(angle) * vector + sin(angle) * quarter_turn(vector)


def into_frame(vector: Expr, angle: Expr) -> Expr:
    return cos(angle) * vector - sin(angle) * quarter_turn(vector)
