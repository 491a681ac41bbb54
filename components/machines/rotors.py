"""What a rotor can carry: cages, a field winding and magnets. Each works in any frame."""

from __future__ import annotations

from acausal import Component, Equations, Parameter, Variable, der
from acausal.language.expressions import lift
from components.electrical.ports import OnePort
from components.machines.heating import Winding
from components.machines.space_vectors import GapPort, from_frame, into_frame, quarter_turn


class CageRotor(Winding):
    """A symmetrical squirrel cage. Two of them on one air gap make a double cage."""

    gap = GapPort()
    R = Parameter("Ohm", min=0, doc="resistance per phase, referred to a stator winding")
    Ll = Parameter("H", min=0, doc="leakage inductance per phase, referred to a stator winding")
    i_dq = Variable("A", size=2, doc="current in the air gap's frame, peak, referred to the stator")
    psi = Variable("Wb", size=2, state="prefer", doc="flux linkage in the air gap's frame, peak")

    def equations(self) -> Equations:
        yield from super().equations()
        R = self._warm(self.R)
        yield self.gap.i == -self.i_dq
        yield self.psi == self.Ll * self.i_dq + self.gap.psi
        yield der(self.psi) == -R * self.i_dq - der(self.gap.angle) * quarter_turn(self.psi)
        yield self.energy == 0.75 * self.Ll * (self.i_dq @ self.i_dq)
        yield self.loss_power == 1.5 * R * (self.i_dq @ self.i_dq)


class DamperCage(Winding):
    """A cage that differs between the rotor's d and q axes."""

    gap = GapPort()
    Rd = Parameter("Ohm", min=0, doc="d-axis resistance per phase, referred to a stator winding")
    Rq = Parameter("Ohm", default=Rd, min=0, doc="q-axis resistance per phase, referred to a stator winding")
    Lld = Parameter("H", min=0, doc="d-axis leakage inductance per phase, referred to a stator winding")
    Llq = Parameter("H", default=Lld, min=0, doc="q-axis leakage inductance per phase, referred to a stator winding")
    i_dq = Variable("A", size=2, doc="current in the rotor's axes, peak, referred to the stator")
    psi = Variable("Wb", size=2, state="prefer", doc="flux linkage in the rotor's axes, peak")

    def equations(self) -> Equations:
        yield from super().equations()
        drop = self._warm(lift([self.Rd, self.Rq])) * self.i_dq
        leakage = lift([self.Lld, self.Llq]) * self.i_dq
        yield self.gap.i == -into_frame(self.i_dq, self.gap.angle)
        yield self.psi == leakage + from_frame(self.gap.psi, self.gap.angle)
        yield der(self.psi) == -drop
        yield self.energy == 0.75 * (leakage @ self.i_dq)
        yield self.loss_power == 1.5 * (drop @ self.i_dq)


class ExcitationWinding(Winding, OnePort):
    """A field winding on the d axis. Its values are those at its own terminals."""

    gap = GapPort()
    R = Parameter("Ohm", min=0, doc="resistance at the terminals")
    Ll = Parameter("H", min=0, doc="leakage inductance at the terminals")
    current_ratio = Parameter("1", min=0, doc="peak stator current that magnetises as much as 1 A in this winding")
    psi = Variable("Wb", state="prefer", doc="flux linkage at the terminals")

    def equations(self) -> Equations:
        yield from Winding.equations(self)
        yield from OnePort.equations(self)
        R, axis = self._warm(self.R), into_frame(lift([1, 0]), self.gap.angle)
        yield self.gap.i == -self.current_ratio * self.i * axis
        yield self.psi == self.Ll * self.i + 1.5 * self.current_ratio * (self.gap.psi @ axis)
        yield self.v == R * self.i + der(self.psi)
        yield self.energy == self.Ll * self.i**2 / 2
        yield self.loss_power == R * self.i**2


class PermanentMagnet(Component):
    """Magnets on the d axis, as a constant magnetising current.

    Windings start with no flux. Beside magnets, give them `start={"i_dq": 0}` so that they start with no current.
    """

    gap = GapPort()
    current = Parameter("A", min=0, doc="peak stator current that magnetises as much as the magnets")
    energy = Variable("J", doc="energy of the magnets in the main flux, up to a constant")

    def equations(self) -> Equations:
        yield self.gap.i == -self.current * into_frame(lift([1, 0]), self.gap.angle)
        yield self.energy == 1.5 * (self.gap.psi @ self.gap.i)
