"""DC machines. Their commutators are ideal, and the armature does not act back on the field."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Expr, Input, Output, Parameter, Variable, connect, der, unchecked
from components.electrical.ports import OnePort, Pin
from components.machines.bases import Machine
from components.machines.heating import Winding, add_iron_resistance
from components.machines.saturation import MagnetisingCurve, Table, initial_slope
from components.rotational.ports import Flange, Support


class Armature(Winding, OnePort):
    """A commutated winding in a field. `R_iron` adds iron loss, as a resistance across the induced voltage."""

    b = Flange(doc="the rotor")
    support = Support()
    k = Input("V.s/rad", doc="the field, as induced voltage per speed")
    R = Parameter("Ohm", min=0, doc="resistance")
    L = Parameter("H", min=0, doc="inductance")
    induced = Variable("V", doc="voltage that the rotation induces")

    def __init__(self, R_iron: Expr | float | None = None, **values: Any) -> None:
        self._iron = add_iron_resistance(self, R_iron) is not None
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from Winding.equations(self)
        yield from OnePort.equations(self)
        R = self._warm(self.R)
        iron_current = self.induced / self.R_iron if self._iron else 0 * self.i
        yield self.induced == self.k * der(self.b.phi - self.support.phi)
        yield self.v == R * self.i + self.L * der(self.i) + self.induced
        yield self.b.tau == -self.k * (self.i - iron_current)
        yield self.b.tau + self.support.tau == 0
        yield self.energy == self.L * self.i**2 / 2
        yield self.loss_power == R * self.i**2 + self.induced * iron_current


class DCFieldWinding(Winding, OnePort):
    """The field winding of a DC machine. `saturation` takes the place of Laf, in rows (field current, k)."""

    R = Parameter("Ohm", min=0, doc="resistance")
    L = Parameter("H", min=0, doc="unsaturated inductance, leakage included")
    sigma = Parameter("1", default=0, min=0, max=1, doc="the part of L that is leakage, and does not saturate")
    Laf = Parameter("H", min=1e-12, doc="unsaturated k per ampere of field current")
    k = Output("V.s/rad", doc="the field, as the armature's induced voltage per speed")
    psi = Variable("Wb", doc="flux linkage")

    def __init__(self, saturation: Table | None = None, **values: Any) -> None:
        self._curve = None if saturation is None else MagnetisingCurve(saturation)
        super().__init__(**initial_slope("Laf", saturation) | values)

    def equations(self) -> Equations:
        yield from Winding.equations(self)
        yield from OnePort.equations(self)
        R = self._warm(self.R)
        yield self.v == R * self.i + der(self.psi)
        yield self.loss_power == R * self.i**2
        if self._curve:
            leakage, turns = self.sigma * self.L, (1 - self.sigma) * self.L / self._curve.unsaturated
            yield unchecked(self.i == self._curve.current_per_flux(self.k**2) * self.k)
            yield unchecked(self.psi == leakage * self.i + turns * self.k)
            yield unchecked(self.energy == leakage * self.i**2 / 2 + turns * self._curve.energy(self.k**2))
        else:
            yield self.k == self.Laf * self.i
            yield self.psi == self.L * self.i
            yield self.energy == self.psi * self.i / 2


class DCMachine(Machine):
    """Base of machines with an `Armature`."""

    p = Pin()
    n = Pin()
    Ra = Parameter("Ohm", min=0, doc="armature resistance")
    La = Parameter("H", min=0, doc="armature inductance")
    current = Output("A", doc="armature current, into p")
    voltage = Output("V", doc="voltage of p against n")

    def __init__(self, *, R_iron: Expr | float | None = None, thermal: bool = False, **values: Any) -> None:
        self.armature = Armature(add_iron_resistance(self, R_iron), thermal=thermal, R=self.Ra, L=self.La)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._driven_by(self.armature.b, self.armature.support)
        yield connect(self.p, self.armature.p)
        yield self.current == self.armature.i
        yield self.voltage == self.p.v - self.n.v


class PermanentMagnetDCMachine(DCMachine):
    """A DC machine with a constant field. Its options are `R_iron`, `friction` and `thermal`."""

    k = Parameter("V.s/rad", doc="induced voltage per speed, and torque per ampere")

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.armature.n, self.n)
        yield self.armature.k == self.k


class WoundFieldDCMachine(DCMachine):
    """Base of DC machines with a `DCFieldWinding`, whose option `saturation` they take."""

    Re = Parameter("Ohm", min=0, doc="field resistance")
    Le = Parameter("H", min=0, doc="unsaturated field inductance")
    Laf = Parameter("H", min=1e-12, doc="induced voltage per speed and field ampere; unused with a saturation table")

    def __init__(self, *, saturation: Table | None = None, thermal: bool = False, **values: Any) -> None:
        self.field = DCFieldWinding(saturation, thermal=thermal, R=self.Re, L=self.Le, Laf=self.Laf)
        super().__init__(thermal=thermal, **initial_slope("Laf", saturation) | values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.field.k, self.armature.k)


class SeparatelyExcitedDCMachine(WoundFieldDCMachine):
    """A DC machine whose field has terminals of its own; across the armature they make a shunt machine.

    Its options are `saturation`, `R_iron`, `friction` and `thermal`.
    """

    field_p = Pin(doc="start of the field winding")
    field_n = Pin(doc="end of the field winding")

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.armature.n, self.n)
        yield connect(self.field_p, self.field.p)
        yield connect(self.field_n, self.field.n)


class SeriesDCMachine(WoundFieldDCMachine):
    """A DC machine whose field carries the armature current. It has the options of `SeparatelyExcitedDCMachine`."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.armature.n, self.field.p)
        yield connect(self.field.n, self.n)
