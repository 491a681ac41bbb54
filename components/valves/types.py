"""The data of a gate valve and the law of its seat, which the valve and its load former share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from acausal import Component, Expr, ModelError, Parameter, clip, maximum, pi
from acausal.errors import suggestion

# What each type changes in the defaults, which are those of a steel wedge in a steel seat.
VALVE_TYPES: Mapping[str, Mapping[str, float]] = {"wedge": {}, "soft-seat": {"c_seat": 1000, "seat_friction": 1500}}


class ValveData(Component):
    """Base of parts that know a gate valve. `valve_type` is "wedge" or "soft-seat".

    All is referred to the stem nut. Angles count from fully open, and are positive in closing.
    """

    lead = Parameter("m", default=0.01, min=1e-9, doc="travel in one turn of the nut")
    stroke = Parameter("m", default=0.3, min=0, doc="travel from fully open to first contact with the seat")
    J_nut = Parameter("kg.m2", default=0.5, min=0, doc="moment of inertia of the nut")
    J_wedge = Parameter("kg.m2", default=0.05, min=1e-9, doc="moment of inertia of stem and wedge, their mass included")
    tau_nut = Parameter("N.m", default=20, min=0, doc="sliding friction of the nut")
    d_nut = Parameter("N.m.s/rad", default=1, min=0, doc="viscous friction of the nut")
    c_stem = Parameter("N.m/rad", default=2e4, min=0, doc="stiffness between nut and wedge")
    d_stem = Parameter("N.m.s/rad", default=20, min=0, doc="damping between nut and wedge")
    play = Parameter("rad", default=0.1, min=0, doc="total play between nut and wedge")
    tau_wedge = Parameter("N.m", default=200, min=0, doc="sliding friction of stem and wedge, clear of the seat")
    d_wedge = Parameter("N.m.s/rad", default=2, min=0, doc="viscous friction of stem and wedge")
    peak = Parameter("1", default=1.2, min=1, doc="static over sliding friction")
    m = Parameter("kg", default=400, min=0, doc="mass whose weight helps closing")
    g = Parameter("m/s2", default=9.81, doc="gravity along the closing stem")
    c_seat = Parameter("N.m/rad", default=2000, min=0, doc="push of the seat, per angle past first contact")
    seat_friction = Parameter("N.m/rad", default=8000, min=0, doc="friction of the seat, per angle past first contact")
    tau_deposits = Parameter("N.m", default=0, min=0, doc="friction that deposits add once they are crushed")
    deposit_depth = Parameter("m", default=2e-3, min=1e-9, doc="travel before the seat over which that builds up")

    def __init__(self, valve_type: str = "wedge", **values: Any) -> None:
        if valve_type not in VALVE_TYPES:
            raise ModelError(f"There is no valve type {valve_type!r}.{suggestion(str(valve_type), VALVE_TYPES)}")
        super().__init__(**{**VALVE_TYPES[valve_type], **values})

    def _lever(self) -> Expr:
        """The travel in one radian."""
        return self.lead / (2 * pi)

    def seat_angle(self) -> Expr:
        """The angle of the wedge at first contact."""
        return self.stroke / self._lever()

    def _weight(self) -> Expr:
        return self.m * self.g * self._lever()

    def _in_seat(self, phi: Expr) -> Expr:
        return maximum(phi - self.seat_angle(), 0)

    def _dry_friction(self, phi: Expr) -> Expr:
        crushed = clip(1 + (phi * self._lever() - self.stroke) / self.deposit_depth, 0, 1)
        return self.tau_wedge + self.seat_friction * self._in_seat(phi) + self.tau_deposits * crushed
