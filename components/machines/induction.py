"""Induction machines."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Output, Parameter, connect, hypot
from components.electrical.ports import Pin
from components.machines.air_gaps import AirGap, add_frame_members
from components.machines.bases import ThreePhaseMachine
from components.machines.rotors import CageRotor
from components.machines.saturation import Table, initial_slope
from components.machines.three_phase import WoundRotor


class AsynchronousMachine(ThreePhaseMachine):
    """Base of machines with an `AirGap` and a symmetrical `rotor`. `frame` and `saturation` are the gap's options."""

    rotor: CageRotor | WoundRotor
    Rr = Parameter("Ohm", min=0, doc="rotor resistance per phase, referred to a stator winding")
    Llr = Parameter("H", min=0, doc="rotor leakage inductance per phase, referred to a stator winding")
    Lm = Parameter("H", min=0, doc="main inductance of the T circuit, per winding; unused with a saturation table")
    flux = Output("Wb", doc="length of the rotor flux vector: peak linkage, referred to a stator winding")

    def __init__(self, frame: str = "stator", saturation: Table | None = None, **values: Any) -> None:
        add_frame_members(self, frame)
        self._frame = frame
        self.gap = AirGap(frame, saturation, pole_pairs=self.pole_pairs, Lm=self.Lm)
        if frame == "supply":
            self.gap.frequency = self.frequency
        super().__init__(**initial_slope("Lm", saturation) | values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.gap.rotor, self.rotor.gap)
        yield self.flux == hypot(*self.rotor.psi)
        if self._frame == "input":
            yield connect(self.frame_angle, self.gap.frame_angle)


class InductionMachine(AsynchronousMachine):
    """A squirrel-cage induction machine: a `Stator`, an `AirGap` and a `CageRotor`.

    Its options are `connection`, `frame`, `saturation`, `R_iron`, `friction` and `thermal`.
    """

    def __init__(self, *, thermal: bool = False, **values: Any) -> None:
        self.rotor = CageRotor(thermal, R=self.Rr, Ll=self.Llr)
        super().__init__(thermal=thermal, **values)


class SlipRingMachine(AsynchronousMachine):
    """An induction machine with a `WoundRotor` in star. It has the options of `InductionMachine`."""

    rings = Pin(size=3, doc="slip rings; the rotor circuit needs a ground of its own")
    turns_ratio = Parameter("1", default=1, min=1e-12, doc="effective turns of a stator over a rotor winding")

    def __init__(self, *, thermal: bool = False, **values: Any) -> None:
        self.rotor = WoundRotor(thermal=thermal, R=self.Rr, Ll=self.Llr, turns_ratio=self.turns_ratio)
        super().__init__(thermal=thermal, **values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield connect(self.rings, self.rotor.p)
