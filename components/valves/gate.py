"""The wedge gate valve."""

from __future__ import annotations

from typing import Any

from acausal import Component, Equations, Input, Output, Parameter, Variable, connect, maximum
from components._friction import DryFriction
from components.rotational import BearingFriction, ConstantTorque, ElastoBacklash, Flange, Inertia
from components.rotational.friction import OnShaft
from components.valves.types import ValveData


class Guides(OnShaft, DryFriction):
    """The packing, guides and seat faces of a wedge: friction whose dry part is a signal."""

    tau_c = Input("N.m", doc="dry friction while sliding")
    d = Parameter("N.m.s/rad", min=0, doc="viscous friction")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._dry(self.w, self.tau - self.d * self.w, self.tau_c, self.tau_c)


class Seat(Component):
    """The elastic side of a valve's seat: a spring on the frame that the wedge meets at phi_contact."""

    a = Flange()
    c = Parameter("N.m/rad", min=0, doc="stiffness")
    phi_contact = Parameter("rad", doc="angle of first contact")
    depth = Variable("rad", doc="angle past first contact")
    energy = Variable("J", doc="elastic energy")

    def equations(self) -> Equations:
        yield self.depth == maximum(self.a.phi - self.phi_contact, 0)
        yield self.a.tau == self.c * self.depth
        yield self.energy == self.c * self.depth**2 / 2


class WedgeGate(ValveData):
    """A gate valve as two masses with play between them: the nut, and the stem with its wedge.

    The seat pushes back and rubs in proportion to the wedge's depth. Where it rubs more than it pushes,
    the wedge locks itself. `valve_type` is "wedge" or "soft-seat", and `tau_deposits` fouls the seat.
    """

    a = Flange(doc="the stem nut, at zero when fully open; forward closes")
    stem_torque = Output("N.m", doc="torque between the two masses, positive in closing")
    travel = Output("m", doc="travel of the wedge from fully open")
    seat_depth = Output("m", doc="travel of the wedge past first contact with the seat")

    def __init__(self, valve_type: str = "wedge", **values: Any) -> None:
        self.nut = Inertia(J=self.J_nut)
        self.bearing = BearingFriction(tau_c=self.tau_nut, d=self.d_nut, peak=self.peak)
        self.stem = ElastoBacklash(c=self.c_stem, d=self.d_stem, play=self.play)
        self.wedge = Inertia(J=self.J_wedge)
        self.guides = Guides(d=self.d_wedge, peak=self.peak)
        self.seat = Seat(c=self.c_seat, phi_contact=self.seat_angle())
        self.weight = ConstantTorque(tau_constant=self._weight())
        super().__init__(valve_type, **values)

    def equations(self) -> Equations:
        yield connect(self.a, self.nut.a, self.bearing.a)
        yield connect(self.nut.b, self.stem.a)
        yield connect(self.stem.b, self.wedge.a)
        yield connect(self.wedge.b, self.guides.a, self.seat.a, self.weight.b)
        yield self.guides.tau_c == self._dry_friction(self.wedge.phi)
        yield self.stem_torque == -self.stem.tau
        yield self.travel == self._lever() * self.wedge.phi
        yield self.seat_depth == self._lever() * self.seat.depth
