"""Control of a synchronous machine's field."""

from __future__ import annotations

from typing import Any

from acausal import Equations, Input, ModelError, Output, Parameter
from components.blocks import Controller, LimPID
from components.control.loops import safe_root
from components.machines.space_vectors import into_frame, quarter_turn, space_vector


class ExcitationControl(Controller):
    """A PI that holds the d current by the field voltage, or with `hold="reactive_current"` the reactive current.

    It works per unit. Both currents are positive when they magnetise, so a negative set point forces the field.
    E is the field voltage, expressed as the open-circuit voltage that it would give.
    """

    i = Input("A", size=3, doc="line currents measured")
    i_ref = Input("1", default=0, doc="current wanted, per unit")
    v_ref = Output("V", doc="field voltage wanted")
    i_held = Output("1", doc="the current that is held, per unit")
    I_base = Parameter("A", min=1e-12, doc="rated rms line current")
    V_field = Parameter("V", min=0, doc="field voltage at E = 1")
    k = Parameter("1", min=0, doc="gain, in E for each unit of current")
    Ti = Parameter("s", min=1e-12, doc="integral time")
    E_max = Parameter("1", doc="ceiling of E")
    E_min = Parameter("1", default=0, max=E_max, doc="floor of E")
    pi = LimPID(k=-k, Ti=Ti, Ni=1, y_max=E_max, y_min=E_min)

    def __init__(self, hold: str = "d_current", **values: Any) -> None:
        if hold == "d_current":
            self.phi = Input("rad", doc="mechanical angle measured; zero where the d axis lies on the first phase")
            self.pole_pairs = Parameter("1", min=1, doc="number of pole pairs")
        elif hold == "reactive_current":
            self.v = Input("V", size=3, doc="phase voltages measured")
        else:
            raise ModelError(f"hold must be 'd_current' or 'reactive_current', not {hold!r}.")
        self._hold = hold
        super().__init__(**values)

    def law(self) -> Equations:
        current = space_vector(self.i) / (2**0.5 * self.I_base)
        if self._hold == "d_current":
            yield self.i_held == into_frame(current, self.pole_pairs * self.phi)[0]
        else:
            voltage = space_vector(self.v)
            yield self.i_held == quarter_turn(current) @ voltage / safe_root(voltage @ voltage)
        yield self.pi.u_s == self.i_ref
        yield self.pi.u_m == self.i_held
        yield self.v_ref == self.V_field * self.pi.y
