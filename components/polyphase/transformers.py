"""Three-phase transformers."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from acausal import Component, Equations, ModelError, Parameter, Variable, cos, der, pi
from components import electrical
from components.electrical import Pin
from components.electrical._phases import over_phases


class IdealTransformer(electrical.IdealTransformer):
    """Three ideal single-phase transformers, with the ends of all windings brought out."""

    p1 = Pin(size=3)
    n1 = Pin(size=3)
    p2 = Pin(size=3)
    n2 = Pin(size=3)
    v1 = Variable("V", size=3, doc="voltages of p1 against n1")
    v2 = Variable("V", size=3, doc="voltages of p2 against n2")
    i1 = Variable("A", size=3, doc="currents from p1 to n1")
    i2 = Variable("A", size=3, doc="currents from p2 to n2")


class Transformer(Component):
    """A supply transformer with leakage and copper loss, and no magnetising current.

    `group` is "Yy0", "Dy11", "Dy5", "Yd1", "Dd0" and so on: the secondary lags by that number times 30°.
    The primary takes no zero-sequence current. `neutral` is the secondary's star point, or for a delta the
    mean of its potentials; the secondary side needs a ground there or elsewhere.
    """

    primary = Pin(size=3)
    secondary = Pin(size=3)
    neutral = Pin()
    n = Parameter("1", min=1e-12, doc="primary over secondary line voltage, at no load")
    R = Parameter("Ohm", default=0, min=0, doc="short-circuit resistance per phase of a star, seen from the secondary")
    L = Parameter("H", min=0, doc="short-circuit inductance per phase of a star, seen from the secondary")
    i = Variable("A", size=3, doc="currents out of the secondary")
    energy = Variable("J", doc="magnetic energy")
    loss_power = Variable("W", doc="power turned into heat")

    def __init__(self, group: str = "Dy11", **values: Any) -> None:
        match = re.fullmatch(r"([YD])([yd])(\d|1[01])", str(group))
        if not match or (match[1].lower() != match[2]) != int(match[3]) % 2:
            raise ModelError(
                f"{group!r} is no vector group. Yy and Dd take an even number from 0 to 10, "
                "and Dy and Yd an odd one from 1 to 11, as in 'Dy11'."
            )
        self._lag = int(match[3]) * pi / 6
        super().__init__(**values)

    def equations(self) -> Equations:
        # Turns the space vector back by the lag, and drops the zero sequence.
        turn = np.array([[2 / 3 * cos(self._lag + (k - j) * 2 * pi / 3) for j in range(3)] for k in range(3)]).round(15)
        induced = turn @ self.primary.v / self.n
        yield self.secondary.v - self.neutral.v == induced - self.R * self.i - self.L * der(self.i)
        yield self.secondary.i == -self.i
        yield self.neutral.i == sum(self.i)
        yield self.primary.i[:2] == turn.T[:2] @ self.i / self.n
        yield over_phases(self.primary.i) == 0
        yield self.energy == self.L * (self.i @ self.i) / 2
        yield self.loss_power == self.R * (self.i @ self.i)
