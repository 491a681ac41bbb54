"""Between phase values and space vectors. All keep amplitudes: a vector's length is the peak phase value."""

from __future__ import annotations

from acausal import Component, Equations, Input, Output
from components.machines.space_vectors import from_frame, into_frame, phase_values, space_vector


class Clarke(Component):
    """From three phases to the stator's axes."""

    u = Input(size=3, doc="phase values")
    y = Output(size=2, doc="alpha and beta")
    zero = Output(doc="zero-sequence part")

    def equations(self) -> Equations:
        yield self.y == space_vector(self.u)
        yield self.zero == sum(self.u) / 3


class InverseClarke(Component):
    """From the stator's axes to three phases that sum to zero."""

    u = Input(size=2, doc="alpha and beta")
    y = Output(size=3, doc="phase values")

    def equations(self) -> Equations:
        yield self.y == phase_values(self.u)


class Park(Component):
    """From three phases to a turning frame."""

    u = Input(size=3, doc="phase values")
    angle = Input("rad", doc="electrical angle of the d axis against the first phase")
    y = Output(size=2, doc="d and q")

    def equations(self) -> Equations:
        yield self.y == into_frame(space_vector(self.u), self.angle)


class InversePark(Component):
    """From a turning frame to three phases that sum to zero."""

    u = Input(size=2, doc="d and q")
    angle = Input("rad", doc="electrical angle of the d axis against the first phase")
    y = Output(size=3, doc="phase values")

    def equations(self) -> Equations:
        yield self.y == phase_values(from_frame(self.u, self.angle))
