"""Synchronous machines. They work in the rotor's frame, whose d axis starts on the first winding's."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Output, Parameter, atan2, connect
from components.electrical.ports import Pin
from components.machines.air_gaps import SalientAirGap
from components.machines.bases import ThreePhaseMachine
from components.machines.rotors import DamperCage, ExcitationWinding, PermanentMagnet
from components.machines.saturation import MagnetisingCurve, Table, initial_slope


def _has_damper(values: dict[str, Any]) -> bool:
    return not values.keys().isdisjoint(("Rkd", "Rkq", "Llkd", "Llkq"))


class SalientMachine(ThreePhaseMachine):
    """Base of machines with a `SalientAirGap`. Giving Rkd and Llkd adds a `DamperCage`."""

    Lmd = Parameter("H", min=0, doc="main inductance of the d axis, per winding; unused with a saturation table")
    Lmq = Parameter("H", default=Lmd, min=0, doc="main inductance of the q axis, per winding")
    load_angle = Output("rad", doc="electrical angle by which the voltage leads the q axis; positive as a motor")

    def __init__(self, *, saturation: Table | None = None, thermal: bool = False, **values: Any) -> None:
        self.gap = SalientAirGap(saturation, pole_pairs=self.pole_pairs, Lmd=self.Lmd, Lmq=self.Lmq)
        self._damped = _has_damper(values)
        if self._damped:
            referred = "per phase, referred to a stator winding"
            self.Rkd = Parameter("Ohm", min=0, doc=f"d-axis damper resistance {referred}")
            self.Rkq = Parameter("Ohm", default=self.Rkd, min=0, doc=f"q-axis damper resistance {referred}")
            self.Llkd = Parameter("H", min=0, doc=f"d-axis damper leakage inductance {referred}")
            self.Llkq = Parameter("H", default=self.Llkd, min=0, doc=f"q-axis damper leakage inductance {referred}")
            self.damper = DamperCage(thermal, Rd=self.Rkd, Rq=self.Rkq, Lld=self.Llkd, Llq=self.Llkq)
        super().__init__(thermal=thermal, **initial_slope("Lmd", saturation) | values)

    def equations(self) -> Equations:
        yield from super().equations()
        v_d, v_q = self.stator.v_dq
        yield self.load_angle == atan2(-v_d, v_q)
        if self._damped:
            yield connect(self.gap.rotor, self.damper.gap)


class ReluctanceMachine(SalientMachine):
    """A synchronous reluctance machine. Giving Rkd and Llkd adds a damper cage, on which it can start.

    Its options are `connection`, `saturation`, `R_iron`, `friction` and `thermal`.
    """

    Lmq = Parameter("H", min=0, doc="main inductance of the q axis, per winding; below Lmd")


class PermanentMagnetMachine(SalientMachine):
    """A synchronous machine with a `PermanentMagnet`. It has the options of `ReluctanceMachine`."""

    psi_pm = Parameter("Wb", min=0, doc="peak flux linkage of a winding with the magnets, on open circuit")

    def __init__(self, *, saturation: Table | None = None, **values: Any) -> None:
        per_flux = 1 / self.Lmd if saturation is None else MagnetisingCurve(saturation).current_per_flux(self.psi_pm**2)
        self.magnet = PermanentMagnet(current=per_flux * self.psi_pm)
        # Fluxes are the states. Unless told otherwise, the windings start with the magnets' flux and so no current.
        fluxes = ["stator.psi", "gap.psi", *(["damper.psi"] if _has_damper(values) else [])]
        guess = {name: [self.psi_pm, 0] for name in fluxes} | dict(values.pop("guess", None) or {})
        super().__init__(saturation=saturation, guess=guess, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.gap.rotor, self.magnet.gap)


class SynchronousMachine(SalientMachine):
    """A synchronous machine with an `ExcitationWinding`. It has the options of `ReluctanceMachine`."""

    field_p = Pin(doc="start of the field winding")
    field_n = Pin(doc="end of the field winding")
    Rf = Parameter("Ohm", min=0, doc="field resistance, at the field's terminals")
    Llf = Parameter("H", min=0, doc="field leakage inductance, at the field's terminals")
    current_ratio = Parameter("1", min=0, doc="peak stator current that magnetises as much as 1 A in the field")

    def __init__(self, *, thermal: bool = False, **values: Any) -> None:
        self.field = ExcitationWinding(thermal, R=self.Rf, Ll=self.Llf, current_ratio=self.current_ratio)
        super().__init__(thermal=thermal, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.gap.rotor, self.field.gap)
        yield connect(self.field_p, self.field.p)
        yield connect(self.field_n, self.field.n)
