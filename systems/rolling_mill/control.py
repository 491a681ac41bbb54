"""The mill with its excitation regulator, and the forcing of its field ahead of a bite."""

from __future__ import annotations

import math
from typing import Any

from acausal import Component, Equations, Parameter, Variable, connect, der, pi, time, where
from components.blocks import Timer
from components.control import ExcitationControl, Tuning, modulus_optimum
from components.mill import BilletSequencer
from systems.rolling_mill.plant import MillPlant


class RollingMill(MillPlant):
    """A PI holds the d current at zero, except while the field is forced: by the clock, or by a billet sequencer."""

    E = Variable("1", doc="field voltage wanted, as the open-circuit voltage that it gives, per unit")
    level = Parameter("1", default=1, doc="demagnetising d current wanted while forcing, per unit; 0 for no forcing")
    lead_time = Parameter("s", default=4.55, min=0, doc="how long before the bite forcing begins")
    ramp_time = Parameter("s", default=1, min=1e-6, doc="time in which the set point reaches the level")
    integral_share = Parameter("1", default=0.22, min=1e-9, doc="integral gain over that of the modulus optimum")
    timer = Timer()

    def __init__(self, geared: bool = False, billets: int = 0, **values: Any) -> None:
        super().__init__(geared, billets)
        tuning = self._tuning()
        self.regulator = ExcitationControl(
            k=tuning.k,
            Ti=tuning.Ti / self.integral_share,
            E_max=self.E_max,
            V_field=self.V_field,
            I_base=self.rated_current,
            pole_pairs=self.motor.pole_pairs,
            guess={"pi.x_i": -1 / tuning.k},
        )
        if billets:
            detectors: dict[str, Any] = {"near_distance": self.table.near_distance, "spacing": self.table.spacing}
            self.sequencer = BilletSequencer(**detectors, lead_time=self.lead_time, P_bite=self.rated_power / 2)
        else:
            self.hold_time = Parameter("s", default=0.5, doc="how long after the bite forcing ends")
        Component.__init__(self, **values)

    def _tuning(self) -> Tuning:
        """On a stiff grid, the d current follows E with the gain 1/xd and the time constant T′d."""
        motor = self.motor
        main = 1.5 * motor.current_ratio**2 * motor.Lmd  # seen from the field's terminals
        synchronous = motor.Lls + motor.Lmd
        transient_time = (motor.Llf + main * motor.Lls / synchronous) / motor.Rf
        base_impedance = self.rated_voltage / (math.sqrt(3) * self.rated_current)
        return modulus_optimum(base_impedance / (2 * pi * self.grid.f * synchronous), transient_time, self.exciter.T)

    def equations(self) -> Equations:
        yield from super().equations()
        if self._billets:
            yield connect(self.table.far, self.sequencer.far)
            yield connect(self.table.near, self.sequencer.near)
            yield connect(self.meter.power, self.sequencer.power)
            yield connect(self.sequencer.forcing, self.timer.u)
        else:
            since_bite = time - self.bite_time
            yield self.timer.u == where((since_bite >= -self.lead_time) & (since_bite < self.hold_time), 1, 0)
        ramp = self.timer.y / self.ramp_time
        yield self.regulator.i_ref == -self.level * where(ramp < 1, ramp, 1)
        yield connect(self.motor.i, self.regulator.i)
        yield connect(self.motor.angle, self.regulator.phi)
        yield self.E == self.regulator.v_ref / self.V_field

    def initial_equations(self) -> Equations:
        yield from super().initial_equations()
        yield der(self.regulator.pi.x_i) == 0
