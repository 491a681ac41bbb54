"""The take-up, and the closed loop of a conveyor."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from acausal import Component, Equations, ModelError, Parameter, Variable, clip, connect, der, maximum
from components import rotational
from components.conveying.sections import GRAVITY, ChainRun, ChainSection, Sprocket
from components.translational import Flange


class TakeUp(Component):
    """A wheel on a carriage, which a weight draws out to keep the chain taut. Its travel has no end stops."""

    a = Flange(doc="where the chain enters")
    b = Flange(doc="where the chain leaves")
    tension = Parameter("N", min=1e-6, doc="tension that it holds in both strands")
    m = Parameter("kg", default=2 * tension / GRAVITY, min=1e-9, doc="moving mass; by default that of the weight")
    travel = Variable("m", nominal=1e-3, doc="how far the carriage is drawn out; in a loop, half the chain's stretch")
    v = Variable("m/s", nominal=0.1, state="prefer", doc="speed of the carriage")
    energy = Variable("J", doc="kinetic and potential energy")

    def equations(self) -> Equations:
        yield 2 * self.travel == self.a.s - self.b.s
        yield der(self.travel) == self.v
        yield self.a.f + self.b.f == 0
        yield self.m * der(self.v) == 2 * (self.tension - self.b.f)
        yield self.energy == self.m * self.v**2 / 2 - 2 * self.tension * self.travel


class ChainLoop(Component):
    """An endless chain: the `take_up`, the `tight` sections, the `sprocket`, the `slack` sections, and round again.

    It starts at rest with no pull on the sprocket, if the friction of its runs can hold its slopes.
    """

    a = rotational.Flange(doc="the shaft of the sprocket")
    EA = Parameter("N", min=1e-6, doc="tension over strain, in every section")
    T_damping = Parameter("s", default=0.02, min=0, doc="damping over stiffness, in every section")
    peak = Parameter("1", default=1, min=1, doc="static over sliding friction, in every section")
    take_up = TakeUp()
    sprocket = Sprocket()

    def __init__(self, tight: Sequence[ChainSection], slack: Sequence[ChainSection], **values: Any) -> None:
        for side in (tight, slack):
            if not isinstance(side, Sequence) or not side or not all(isinstance(s, ChainSection) for s in side):
                raise ModelError("Each side of a ChainLoop is a list of one or more runs, turns and slopes.")
        self.tight, self.slack = list(tight), list(slack)
        if len(set(map(id, self._sections()))) < len(self._sections()):
            raise ModelError("One section is in a ChainLoop twice. Make a new one for each place.")
        for section in self._sections():
            section.EA, section.T_damping, section.peak = self.EA, self.T_damping, self.peak
        self._start_at_rest()
        super().__init__(**values)

    def _sections(self) -> list[ChainSection]:
        return [*self.tight, self.sprocket, *self.slack]

    def _start_at_rest(self) -> None:
        """Each run holds the same share of its rolling friction, so that together they carry the net weight."""
        sections = self._sections()
        friction = [s.mu * s.q * s.g * s.length if isinstance(s, ChainRun) else 0 for s in sections]
        share = clip(sum(s._weight() for s in sections) / maximum(sum(friction), 1e-9), -1, 1)
        tension = self.take_up.tension
        for section, held in zip(sections, friction):
            section.tension0 = maximum(tension, 0)
            tension = tension + section._weight() - share * held

    def equations(self) -> Equations:
        yield connect(self.a, self.sprocket.shaft)
        for before, after in pairwise([self.take_up, *self._sections(), self.take_up]):
            yield connect(before.b, after.a)
