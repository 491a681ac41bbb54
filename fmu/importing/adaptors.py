"""Parts that join an FMU's signals to a shaft or to pins. Each pair, with its signals connected, is a rigid link."""

from __future__ import annotations

from typing import Any

from acausal import Component, Connector, Equations, Flow, Input, Output, Parameter, Potential, Variable, der


class _Flange(Connector):
    """A shaft end, which fits the library's."""

    phi = Potential("rad", doc="angle")
    tau = Flow("N.m", doc="torque into the part")


class _Pin(Connector):
    """An electrical terminal, which fits the library's."""

    v = Potential("V", doc="potential")
    i = Flow("A", doc="current into the part")


class TorqueToSpeed(Component):
    """Drives the shaft at `a` with a torque signal, and reports how it moves. It belongs on an inertia."""

    a = _Flange()
    tau = Input("N.m", doc="torque that drives the shaft forward")
    phi = Output("rad", doc="angle")
    w = Output("rad/s", doc="speed")
    source_power = Variable("W", doc="power into the shaft")

    def equations(self) -> Equations:
        yield self.a.tau == -self.tau
        yield self.phi == self.a.phi
        yield self.w == der(self.phi)
        yield self.source_power == self.tau * self.w


class SpeedToTorque(Component):
    """Turns the shaft at `a` as a speed signal says, and reports the torque with which the shaft answers.

    It belongs on a spring or a damper. An inertia needs an acceleration, which a held signal does not have:
    give a `lag` then, through which the shaft follows the signal.
    """

    a = _Flange()
    w = Input("rad/s", doc="speed")
    tau = Output("N.m", doc="torque with which the shaft drives the other side forward")
    phi = Variable("rad", doc="angle")
    source_power = Variable("W", doc="power into the shaft")

    def __init__(self, lag: Any = None, **values: Any) -> None:
        self._lags = lag is not None
        if self._lags:
            self.lag = Parameter("s", lag, min=0, doc="time constant with which the shaft follows")
            self.w_shaft = Variable("rad/s", doc="speed of the shaft")
        super().__init__(**values)

    def equations(self) -> Equations:
        speed = self.w_shaft if self._lags else self.w
        if self._lags:
            yield self.lag * der(speed) == self.w - speed
        yield self.phi == self.a.phi
        yield der(self.phi) == speed
        yield self.tau == self.a.tau
        yield self.source_power == -self.tau * speed


class _Terminals(Component):
    """Base of the electrical adaptors."""

    p = _Pin()
    n = _Pin(unconnected={"v": 0}, doc="the return; at zero potential unless connected")
    source_power = Variable("W", doc="power into the circuit")

    def equations(self) -> Equations:
        yield self.v == self.p.v - self.n.v
        yield self.p.i + self.n.i == 0
        yield self.source_power == -self.v * self.p.i


class VoltageToCurrent(_Terminals):
    """Applies a voltage signal to a circuit, and reports the current drawn. It belongs on an inductor or resistor."""

    v = Input("V", doc="voltage of p against n")
    i = Output("A", doc="current that the circuit draws from p")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == -self.p.i


class CurrentToVoltage(_Terminals):
    """Draws a current signal from a circuit, and reports the voltage. It belongs on a capacitor or resistor."""

    i = Input("A", doc="current drawn from the circuit into p")
    v = Output("V", doc="voltage of p against n")

    def equations(self) -> Equations:
        yield from super().equations()
        yield self.i == self.p.i
