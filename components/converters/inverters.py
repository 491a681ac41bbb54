"""Inverters. All take three phase-voltage references at `v_ref` and feed the terminals `ac`."""

from __future__ import annotations

from functools import reduce
from typing import Any

from acausal import (
    Component,
    Discrete,
    Equations,
    Expr,
    Input,
    ModelError,
    Parameter,
    Variable,
    clip,
    floor,
    maximum,
    minimum,
    no_event,
    pre,
    sample,
    time,
    when,
    where,
)
from components.electrical import Pin

_MODULATIONS = ("space-vector", "carrier")
_EMPTY_LINK = 1e-6  # V; keeps the duty cycles finite


class VoltageFed(Component):
    """Base of inverters: what a controller and a machine see of them."""

    v_ref = Input("V", size=3, doc="instantaneous phase voltages wanted, against the load's star point")
    ac = Pin(size=3, doc="the three output terminals")
    power = Variable("W", doc="power given to the load")

    def equations(self) -> Equations:
        yield self.power == -(self.ac.v @ self.ac.i)


class IdealInverter(VoltageFed):
    """A controlled three-phase source with a grounded star point, for drives whose DC link does not matter."""

    source_power = Variable("W", doc="power given to the circuit")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.ac.v == self.v_ref
        yield self.source_power == self.power


class Inverter(VoltageFed):
    """A lossless two-level inverter: averaged, or with `switched=True` pulse by pulse.

    `modulation` is "space-vector", which reaches a peak phase voltage of v_dc/√3, or "carrier", which
    reaches v_dc/2. A switched inverter reads v_ref and v_dc at each peak and valley of its carrier.
    """

    p = Pin(doc="DC plus")
    n = Pin(doc="DC minus")
    f_carrier = Parameter("Hz", default=5000, min=1e-9, doc="switching frequency of each leg, if switched")
    v_dc = Variable("V", doc="voltage of p against n")
    i_dc = Variable("A", doc="current into p")
    legs = Variable("1", size=3, doc="1 where a terminal is on p, 0 on n; if averaged, the duty cycles")

    def __init__(self, switched: bool = False, modulation: str = "space-vector", **values: Any) -> None:
        if modulation not in _MODULATIONS:
            raise ModelError(f"An inverter's modulation is 'space-vector' or 'carrier', not {modulation!r}.")
        self._switched, self._modulation = switched, modulation
        if switched:
            self.duty = Discrete("1", size=3, doc="share of this half-period that each terminal spends on p")
            self.half_period = Discrete("1", doc="number of the carrier's half-period")
        super().__init__(**values)

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.v_dc == self.p.v - self.n.v
        yield self.ac.v == self.n.v + self.legs * self.v_dc
        yield self.i_dc == -(self.legs @ self.ac.i)
        yield self.p.i == self.i_dc
        yield self.p.i + self.n.i + sum(self.ac.i) == 0
        if self._switched:
            yield from self._pulses()
        else:
            yield self.legs == self._duty(self.v_dc)

    def _duty(self, v_dc: Expr) -> Expr:
        wanted: Expr = self.v_ref
        if self._modulation == "space-vector":
            # Centring the references shares the time equally between the two zero vectors.
            wanted = wanted - (reduce(maximum, wanted) + reduce(minimum, wanted)) / 2
        return clip(0.5 + wanted / maximum(v_dc, _EMPTY_LINK), 0, 1)

    def _pulses(self) -> Equations:
        halves = 2 * self.f_carrier * time
        yield when(
            sample(0.5 / self.f_carrier),
            {self.duty: self._duty(pre(self.v_dc)), self.half_period: no_event(floor(halves + 0.5))},
        )
        # The carrier is linear in time within a half-period, so each edge is a time event and needs no search.
        falling = self.half_period % 2
        carrier = falling + (1 - 2 * falling) * (halves - self.half_period)
        yield self.legs == where((self.duty >= 1) | ((self.duty > 0) & (self.duty > carrier)), 1, 0)
