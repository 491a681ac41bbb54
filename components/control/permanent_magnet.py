"""Vector control of the permanent-magnet machine."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Input, Parameter, clip, maximum, minimum, sqrt
from acausal.language.expressions import lift
from components.control.loops import TINY, CurrentController
from components.control.tuning import modulus_optimum
from components.control.vector import VectorControl
from components.machines.space_vectors import into_frame, space_vector


class PermanentMagnetControl(VectorControl):
    """Vector control of a permanent-magnet machine, which tunes itself from the machine's circuit.

    It takes the most torque per ampere, and weakens the field where the voltage runs out. `mode` is
    "torque", "speed" or "position". `signals=` may name v_max, tau_max, tau_ff and w_ff.
    """

    phi = Input("rad", doc="mechanical angle measured; zero where the magnets' axis lies on the first phase")
    Rs = Parameter("Ohm", min=TINY, doc="stator resistance per phase")
    Lmd = Parameter("H", min=TINY, doc="main inductance of the d axis")
    Lmq = Parameter("H", default=Lmd, min=TINY, doc="main inductance of the q axis")
    psi_pm = Parameter("Wb", min=TINY, doc="peak flux linkage of a phase with the magnets")

    def __init__(self, mode: str = "speed", **values: Any) -> None:
        tuning = modulus_optimum(1 / self.Rs, (self.Lls + lift([self.Lmd, self.Lmq])) / self.Rs, self.lag)
        self.current_loop = CurrentController(k=tuning.k, Ti=tuning.Ti)
        self.weakening.T.default = 12 * self.lag  # with no rotor flux to wait for, it can be quick
        super().__init__(mode, **values)

    def law(self) -> Equations:
        loop, psi = self.current_loop, self.psi_pm
        angle, w_frame = self.pole_pairs * self.phi, self.pole_pairs * self.w
        Ld, Lq = self.Lls + self.Lmd, self.Lls + self.Lmq
        yield loop.i == into_frame(space_vector(self.i), angle)
        i_d, i_q = loop.i
        yield self.torque == 1.5 * self.pole_pairs * (psi + (Ld - Lq) * i_d) * i_q

        # Taken from the measured q current, the best d current needs no quartic to be solved.
        best = 2 * (Ld - Lq) * i_q**2 / (psi + sqrt(psi**2 + (2 * (Ld - Lq) * i_q) ** 2))
        i_d_ref = clip(best - self.weakening.y / Ld, -self.i_max, self.i_max)
        torque_per_ampere = 1.5 * self.pole_pairs * maximum(psi + (Ld - Lq) * i_d_ref, psi / 10)
        yield from self._currents(i_d_ref, torque_per_ampere)

        yield loop.X == w_frame * [Ld, Lq]
        yield loop.v_ff == w_frame * [-Lq * i_q, psi + Ld * i_d]
        yield from self._voltages(angle, w_frame, minimum(psi, Ld * self.i_max))
