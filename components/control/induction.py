"""Rotor-flux-oriented control of the induction machine."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Input, Output, Parameter, connect, der, maximum
from components.blocks import Controller, LimPID
from components.control.loops import TINY, CurrentController
from components.control.tuning import rotor_flux_model, tune_rotor_flux_control
from components.control.vector import VectorControl
from components.machines.space_vectors import into_frame, quarter_turn, space_vector


class FluxObserver(Controller):
    """The rotor flux from the stator currents and the speed, by the rotor's equation. It works down to standstill."""

    _interpolated = ("angle",)
    i = Input("A", size=3, doc="line currents measured")
    w = Input("rad/s", doc="mechanical speed measured")
    flux = Output("Wb", doc="peak rotor flux linkage")
    angle = Output("rad", doc="electrical angle of the rotor flux; it is not wrapped")
    w_flux = Output("rad/s", doc="electrical speed of the rotor flux")
    i_dq = Output("A", size=2, doc="currents along and across the flux, peak")
    pole_pairs = Parameter("1", min=1, doc="number of pole pairs")
    Lm = Parameter("H", min=TINY, doc="main inductance of the T circuit")
    Tr = Parameter("s", min=TINY, doc="rotor time constant, (Lm + Llr)/Rr")
    flux_min = Parameter("Wb", default=0.01, min=TINY, doc="smallest flux that the slip is computed with")

    def law(self) -> Equations:
        i_d, i_q = self.i_dq
        yield self.i_dq == into_frame(space_vector(self.i), self.angle)
        yield der(self.flux) == (self.Lm * i_d - self.flux) / self.Tr
        yield self.w_flux == self.pole_pairs * self.w + self.Lm * i_q / (self.Tr * maximum(self.flux, self.flux_min))
        yield der(self.angle) == self.w_flux


class RotorFluxControl(VectorControl):
    """Vector control of an induction machine, which tunes itself from the machine's circuit.

    It has flux and current loops, decoupling, limits, anti-windup and field weakening, under the loops that
    `mode` asks for: "torque", "speed" or "position". `signals=` may name flux_ref, v_max, tau_max, tau_ff and w_ff.
    """

    _adjustable = (*VectorControl._adjustable, "flux_ref")
    _interpolated = ("angle",)
    angle = Output("rad", doc="electrical angle of the rotor flux, for the frame of the machine")
    flux = Output("Wb", doc="estimate of the peak rotor flux linkage")
    Rr = Parameter("Ohm", min=TINY, doc="rotor resistance per phase, referred to the stator")
    Llr = Parameter("H", min=0, doc="rotor leakage inductance per phase, referred to the stator")
    Lm = Parameter("H", min=TINY, doc="main inductance of the T circuit")
    flux_ref = Parameter("Wb", min=0, doc="peak rotor flux linkage wanted, before weakening")
    decoupling = Parameter("1", default=1, min=0, max=1, doc="1 to decouple the axes, 0 not to")

    def __init__(self, mode: str = "speed", **values: Any) -> None:
        circuit = {name: getattr(self, name) for name in ("pole_pairs", "Rs", "Rr", "Lls", "Llr", "Lm", "lag")}
        # The speed loop asks for torque, so neither it nor these two depend on the flux.
        current, flux, *_ = tune_rotor_flux_control(**circuit, J=1, flux=1)
        self.observer = FluxObserver(
            pole_pairs=self.pole_pairs, Lm=self.Lm, Tr=flux.Ti, flux_min=self.Lm * self.i_max / 500 + TINY
        )
        self.flux_loop = LimPID(k=flux.k, Ti=flux.Ti, Ni=1, y_max=self.i_max, y_min=-self.i_max / 4)
        self.current_loop = CurrentController(k=current.k, Ti=current.Ti)
        super().__init__(mode, **values)

    def law(self) -> Equations:
        observer, loop = self.observer, self.current_loop
        coupling, rotor_time, leakage = rotor_flux_model(self.Rr, self.Lls, self.Llr, self.Lm)
        yield observer.i == self.i
        yield observer.w == self.w
        yield self.angle == observer.angle
        yield self.flux == observer.flux
        yield self.torque == 1.5 * self.pole_pairs * coupling * observer.flux * observer.i_dq[1]

        yield self.flux_loop.u_s == self.flux_ref - self.weakening.y
        yield connect(observer.flux, self.flux_loop.u_m)
        torque_per_ampere = 1.5 * self.pole_pairs * coupling * maximum(observer.flux, observer.flux_min)
        yield from self._currents(self.flux_loop.y, torque_per_ampere)

        yield connect(observer.i_dq, loop.i)
        induced = coupling * observer.flux * [-1 / rotor_time, self.pole_pairs * self.w]
        yield loop.X == observer.w_flux * leakage
        yield loop.v_ff == self.decoupling * (quarter_turn(loop.X * observer.i_dq) + induced)
        yield from self._voltages(observer.angle, observer.w_flux, 0.9 * self.flux_ref)
