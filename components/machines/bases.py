"""What machines share: the shaft with its inertia and bearings, and the three-phase stator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from acausal import Component, Equations, Expr, ModelError, Output, Parameter, connect, der, hypot
from components.electrical.ports import Pin
from components.machines.air_gaps import Gap
from components.machines.heating import add_iron_resistance
from components.machines.three_phase import Stator, add_winding_ends
from components.rotational import BearingFriction, Flange, Inertia, Support


class Machine(Component):
    """Base of machines. `friction` adds bearings, and holds the arguments of their `BearingFriction`."""

    b = Flange(doc="the shaft")
    support = Support()
    J = Parameter("kg.m2", min=0, doc="moment of inertia of the rotor")
    inertia = Inertia(J=J)
    angle = Output("rad", state="avoid", doc="mechanical angle of the shaft against the support")
    speed = Output("rad/s", state="avoid", doc="mechanical speed of the shaft against the support")
    torque = Output("N.m", doc="air-gap torque")

    def __init__(self, friction: Mapping[str, Any] | None = None, **values: Any) -> None:
        self._has_bearings = friction is not None
        if friction is not None:
            if not isinstance(friction, Mapping):
                raise ModelError(f"friction takes a dictionary, such as {{'tau_c': 0.2, 'd': 1e-3}}, not {friction!r}.")
            self.friction = BearingFriction(**friction)
        super().__init__(**values)

    def _driven_by(self, rotor: Flange, stator: Flange) -> Equations:
        """Join the two flanges of the part that makes the torque to the shaft and the support."""
        yield connect(rotor, self.inertia.a)
        yield connect(stator, self.support)
        yield self.torque == -rotor.tau

    def equations(self) -> Equations:
        yield connect(self.inertia.b, self.b)
        yield self.angle == self.b.phi - self.support.phi
        yield self.speed == self.inertia.w - der(self.support.phi)
        if self._has_bearings:
            yield connect(self.friction.a, self.b)
            yield connect(self.friction.support, self.support)


class ThreePhaseMachine(Machine):
    """Base of machines with a `Stator` on an air gap `gap`. `connection` and `R_iron` are the stator's options."""

    gap: Gap
    p = Pin(size=3, doc="lines")
    pole_pairs = Parameter("1", min=1, doc="number of pole pairs")
    Rs = Parameter("Ohm", min=0, doc="stator resistance per winding")
    Lls = Parameter("H", min=0, doc="stator leakage inductance per winding")
    i = Output("A", size=3, doc="instantaneous line currents")
    current = Output("A", doc="length of the stator current vector: the peak current of a winding")
    voltage = Output("V", doc="length of the stator voltage vector: the peak voltage of a winding")

    def __init__(
        self, connection: str = "star", R_iron: Expr | float | None = None, thermal: bool = False, **values: Any
    ) -> None:
        add_winding_ends(self, connection)
        self._connection = connection
        self.stator = Stator(connection, add_iron_resistance(self, R_iron), thermal=thermal, R=self.Rs, Ll=self.Lls)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._driven_by(self.gap.b, self.gap.support)
        yield connect(self.p, self.stator.p)
        if self._connection == "star":
            yield connect(self.star_point, self.stator.star_point)
        elif self._connection == "open_end":
            yield connect(self.n, self.stator.n)
        yield connect(self.stator.gap, self.gap.stator)
        yield self.i == self.p.i
        yield self.current == hypot(*self.stator.i_dq)
        yield self.voltage == hypot(*self.stator.v_ab)
