"""Synchronous machines. They work in the rotor's frame, whose d axis starts on the first winding's."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Output, Parameter, atan2, connect
from components.electrical.ports import Pin
from components.machines.air_gaps import SalientAirGap
from components.machines.bases import ThreePhaseMachine
from components.machines.rotors import DamperCage, ExcitationWinding, PermanentMagnet
from components.machines.saturation import Table, initial_slope


class SalientMachine(ThreePhaseMachine):
    """Base of machines with a `SalientAirGap`. Giving Rkd and Llkd adds a `DamperCage`."""

    Lmd = Parameter("H", min=0, doc="unsaturated main inductance of the d axis, per winding")
    Lmq = Parameter("H", default=Lmd, min=0, doc="main inductance of the q axis, per winding")
    load_angle = Output("rad", doc="electrical angle by which the voltage leads the q axis; positive as a motor")

    def __init__(self, *, saturation: Table | None = None, thermal: bool = False, **values: Any) -> None:
        self.gap = SalientAirGap(saturation, pole_pairs=self.pole_pairs, Lmd=self.Lmd, Lmq=self.Lmq)
        self._damped = not values.keys().isdisjoint(("Rkd", "Rkq", "Llkd", "Llkq"))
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

    psi_pm = Parameter("Wb", min=0, doc="peak flux linkage of a winding with the magnets, before saturation")

    def __init__(self, **values: Any) -> None:
        self.magnet = PermanentMagnet(current=self.psi_pm / self.Lmd)
        super().__init__(**values)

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
