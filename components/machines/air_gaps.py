"""Air gaps: they hold the main flux, make the torque and choose the frame."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Expr, Input, ModelError, Parameter, Variable, pi, require, time, unchecked
from components.machines.saturation import MagnetisingCurve, Table, initial_slope
from components.machines.space_vectors import GapPort
from components.rotational.ports import Flange, Support


def add_frame_members(part: Component, frame: str) -> None:
    """Give a part the parameter or the input that this frame needs."""
    if frame == "supply":
        part.frequency = Parameter("Hz", default=50, doc="frequency at which the frame turns")
    elif frame == "input":
        part.frame_angle = Input("rad", doc="electrical angle of the frame against the stator; it must not jump")
    elif frame not in ("stator", "rotor"):
        raise ModelError(f"frame must be 'stator', 'rotor', 'supply' or 'input', not {frame!r}.")


class Gap(Component):
    """Base of air gaps. Any number of windings can be connected to either side."""

    stator = GapPort()
    rotor = GapPort()
    b = Flange(doc="the rotor")
    support = Support()
    pole_pairs = Parameter("1", min=1, doc="number of pole pairs")
    psi = Variable("Wb", size=2, doc="main flux linkage, peak")
    i = Variable("A", size=2, doc="magnetising current, peak")
    torque = Variable("N.m", doc="torque on the rotor")
    energy = Variable("J", doc="magnetic energy of the main flux")

    def _rotor_angle(self) -> Expr:
        return self.pole_pairs * (self.b.phi - self.support.phi)

    def _rotor_frame(self) -> Equations:
        yield self.rotor.angle == 0
        yield self.stator.angle == self._rotor_angle()

    def equations(self) -> Equations:
        yield self.stator.psi == self.psi
        yield self.rotor.psi == self.psi
        yield self.i == self.stator.i + self.rotor.i
        yield self.torque == 1.5 * self.pole_pairs * (self.psi[0] * self.stator.i[1] - self.psi[1] * self.stator.i[0])
        yield self.b.tau == -self.torque
        yield self.support.tau == self.torque
        yield require(self.pole_pairs % 1 == 0, "pole_pairs must be a whole number.")


class AirGap(Gap):
    """A uniform air gap.

    `frame` is "stator", "rotor", "supply" (turning at `frequency`) or "input" (at `frame_angle`).
    `saturation` takes the place of Lm, in rows (peak magnetising current, peak main flux linkage).
    """

    Lm = Parameter("H", min=0, doc="main inductance of the T circuit, per winding")

    def __init__(self, frame: str = "stator", saturation: Table | None = None, **values: Any) -> None:
        add_frame_members(self, frame)
        self._frame = frame
        self._curve = None if saturation is None else MagnetisingCurve(saturation)
        super().__init__(**initial_slope("Lm", saturation) | values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._rotor_frame() if self._frame == "rotor" else self._other_frame()
        if self._curve:
            yield unchecked(self.i == self._curve.current_per_flux(self.psi @ self.psi) * self.psi)
            yield unchecked(self.energy == 1.5 * self._curve.energy(self.psi @ self.psi))
        else:
            yield self.psi == self.Lm * self.i
            yield self.energy == 0.75 * (self.psi @ self.i)

    def _other_frame(self) -> Equations:
        if self._frame == "supply":
            yield self.stator.angle == 2 * pi * self.frequency * time
        else:
            yield self.stator.angle == (self.frame_angle if self._frame == "input" else 0)
        yield self.rotor.angle == self.stator.angle - self._rotor_angle()


class SalientAirGap(Gap):
    """An air gap that differs between the rotor's d and q axes. Its frame is the rotor's.

    `saturation` takes the place of Lmd, in rows (peak magnetising current, peak main flux linkage) of the d axis.
    """

    Lmd = Parameter("H", min=0, doc="main inductance of the d axis, per winding")
    Lmq = Parameter("H", min=0, doc="main inductance of the q axis, per winding")

    def __init__(self, saturation: Table | None = None, **values: Any) -> None:
        self._curve = None if saturation is None else MagnetisingCurve(saturation)
        super().__init__(**initial_slope("Lmd", saturation) | values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._rotor_frame()
        (psi_d, psi_q), (i_d, i_q) = self.psi, self.i
        yield psi_q == self.Lmq * i_q
        if self._curve:
            yield unchecked(i_d == self._curve.current_per_flux(psi_d**2) * psi_d)
            yield unchecked(self.energy == 1.5 * self._curve.energy(psi_d**2) + 0.75 * psi_q * i_q)
        else:
            yield psi_d == self.Lmd * i_d
            yield self.energy == 0.75 * (self.psi @ self.i)
