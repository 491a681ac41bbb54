"""Six-pulse bridges."""

from __future__ import annotations

from typing import Any, ClassVar

from acausal import Component, Equations, Input, Parameter, Variable, clip, connect, pi, where
from components import polyphase
from components.converters._firing import PhaseControlled
from components.electrical import Pin


class Bridge(Component):
    """Base of six-pulse bridges. `inductive=True` suits one with inductance in each line, and is not stiff."""

    _valves: ClassVar[type[polyphase.IdealDiode | polyphase.IdealThyristor]] = polyphase.IdealDiode

    ac = Pin(size=3, doc="the three lines")
    p = Pin(doc="DC plus")
    n = Pin(doc="DC minus")
    Ron = Parameter("Ohm", default=1e-3, min=0, doc="resistance of a conducting valve")
    Goff = Parameter("S", default=1e-5, min=0, doc="conductance of a blocking valve")
    Vknee = Parameter("V", default=0, min=0, doc="forward threshold voltage of a valve")
    v_dc = Variable("V", doc="voltage of p against n")
    i_dc = Variable("A", doc="current out of p")

    def __init__(self, inductive: bool = False, **values: Any) -> None:
        self.upper = self._valves(inductive, Ron=self.Ron, Goff=self.Goff, Vknee=self.Vknee)
        self.lower = self._valves(inductive, Ron=self.Ron, Goff=self.Goff, Vknee=self.Vknee)
        super().__init__(**values)

    def equations(self) -> Equations:
        yield connect(self.ac, self.upper.p, self.lower.n)
        yield connect(self.p, *self.upper.n)
        yield connect(self.n, *self.lower.p)
        yield self.v_dc == self.p.v - self.n.v
        yield self.i_dc == -self.p.i


class DiodeBridge(Bridge):
    """A six-pulse diode rectifier. Its mean voltage is 1.35 times the rms line voltage."""


class ThyristorBridge(Bridge, PhaseControlled):
    """A six-pulse thyristor bridge. With continuous current, its mean voltage is cos(alpha) times a diode bridge's.

    Each gate stays on for 120°, so the bridge also starts, and runs with gaps in its current.
    """

    _valves = polyphase.IdealThyristor

    alpha = Input("rad", doc="firing delay after the natural commutation")
    alpha_max = Parameter("rad", default=5 * pi / 6, min=0, max=pi, doc="limit that leaves time to commutate")

    def equations(self) -> Equations:
        yield from super().equations()
        begun = self._sixths_since(pi / 6 + clip(self.alpha, 0, self.alpha_max))
        for valves, gates in zip((self.upper, self.lower), self._gates(begun, begun - 2)):
            yield valves.fire == where(gates, 1, 0)
