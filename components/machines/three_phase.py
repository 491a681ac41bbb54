"""Three-phase windings with real terminals: the stator, and the wound rotor."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Expr, ModelError, Parameter, Variable, der
from acausal.language.expressions import lift
from components.electrical.ports import Pin
from components.machines.heating import Winding, add_iron_resistance
from components.machines.space_vectors import GapPort, from_frame, into_frame, phase_values, quarter_turn, space_vector


def add_winding_ends(part: Component, connection: str) -> None:
    """Give a part the terminals that this connection has besides p."""
    if connection == "star":
        part.star_point = Pin(unconnected={}, doc="star point; it floats unless connected")
    elif connection == "open_end":
        part.n = Pin(size=3, doc="ends of the windings")
    elif connection != "delta":
        raise ModelError(f"connection must be 'star', 'delta' or 'open_end', not {connection!r}.")


class Stator(Winding):
    """A symmetrical three-phase winding.

    `connection` is "star" (with a pin `star_point`), "delta" (winding k from line k to line k + 1) or
    "open_end" (with the windings' ends at `n`). `R_iron` adds iron loss, as a resistance per winding
    across the voltage that its whole flux induces.
    """

    p = Pin(size=3, doc="lines")
    gap = GapPort()
    R = Parameter("Ohm", min=0, doc="resistance per winding, referred to the stator")
    Ll = Parameter("H", min=0, doc="leakage inductance per winding, referred to the stator")
    L0 = Parameter("H", default=Ll, min=0, doc="zero-sequence inductance per winding, referred to the stator")
    v = Variable("V", size=3, doc="instantaneous voltage across each winding")
    i = Variable("A", size=3, doc="instantaneous current in each winding")
    v_ab = Variable("V", size=2, doc="voltage vector in the winding's own axes, peak")
    i_ab = Variable("A", size=2, doc="current vector in the winding's own axes, peak")
    i0 = Variable("A", doc="zero-sequence current: the mean of the windings' currents")
    v_dq = Variable("V", size=2, doc="voltage vector in the air gap's frame, peak, referred to the stator")
    i_dq = Variable("A", size=2, doc="current vector in the air gap's frame, peak, referred to the stator")
    psi = Variable("Wb", size=2, state="prefer", doc="flux linkage in the air gap's frame, peak")

    def __init__(self, connection: str = "star", R_iron: Expr | float | None = None, **values: Any) -> None:
        add_winding_ends(self, connection)
        self._connection = connection
        self._iron = add_iron_resistance(self, R_iron) is not None
        super().__init__(**values)

    def _turns_ratio(self) -> Expr | float:
        return 1

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._terminals()
        R, angle, magnetising = self._warm(self.R), self.gap.angle, -self.gap.i
        ratio = self._turns_ratio()
        v, i, i0 = ratio * self.v_ab, self.i_ab / ratio, self.i0 / ratio
        induced = v - R * i
        yield self.psi == self.Ll * magnetising + self.gap.psi
        yield der(self.psi) == into_frame(induced, angle) - der(angle) * quarter_turn(self.psi)
        yield self.v_dq == into_frame(v, angle)
        copper_loss = R * (1.5 * (self.i_dq @ self.i_dq) + 3 * i0**2)
        if self._iron:
            yield self.i_ab == ratio * (from_frame(magnetising, angle) + induced / self.R_iron)
            yield self.i_dq == into_frame(i, angle)
            yield self.loss_power == copper_loss + 1.5 * (induced @ induced) / self.R_iron
        else:
            yield self.i_ab == ratio * from_frame(magnetising, angle)
            yield self.i_dq == magnetising
            yield self.loss_power == copper_loss
        yield self.energy == 0.75 * self.Ll * (magnetising @ magnetising) + 1.5 * self.L0 * i0**2

    def _terminals(self) -> Equations:
        lines = self.p.v
        yield self.i == phase_values(self.i_ab) + self.i0
        if self._connection == "delta":
            yield self.v == lines - lift([lines[1], lines[2], lines[0]])
            yield self.p.i == self.i - lift([self.i[2], self.i[0], self.i[1]])
            yield self.v_ab == space_vector(self.v)
            yield self.i0 == 0  # nothing can drive a current round the delta
            return
        yield self.p.i == self.i
        if self._connection == "star":
            # The star point drops out of the vector. Leaving it out here saves an algebraic loop.
            yield self.v_ab == space_vector(lines)
            yield self.v == lines - self.star_point.v
            yield self.star_point.i == -3 * self.i0
            v0 = sum(lines) / 3 - self.star_point.v
        else:
            yield self.v_ab == space_vector(self.v)
            yield self.v == lines - self.n.v
            yield self.n.i == -self.i
            v0 = sum(self.v) / 3
        yield self._turns_ratio() ** 2 * v0 == self._warm(self.R) * self.i0 + self.L0 * der(self.i0)


class WoundRotor(Stator):
    """A three-phase rotor winding whose lines are slip rings. It takes the options of `Stator`."""

    turns_ratio = Parameter("1", default=1, min=1e-12, doc="effective turns of a stator over a rotor winding")

    def _turns_ratio(self) -> Expr:
        return self.turns_ratio
