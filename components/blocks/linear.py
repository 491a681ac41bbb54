"""Linear blocks with states. All start at rest unless given `start=`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from acausal import Component, Equations, Expr, Input, ModelError, Output, Parameter, Variable, der, pi
from components.blocks.controller import Controller
from components.blocks.ports import SISO


class Integrator(SISO, Controller):
    """y = k/s · u."""

    k = Parameter(default=1, doc="gain")

    def law(self) -> Equations:
        yield der(self.y) == self.k * self.u


class FirstOrder(SISO, Controller):
    """y = k/(T·s + 1) · u."""

    k = Parameter(default=1, doc="gain")
    T = Parameter("s", min=1e-12, doc="time constant")

    def law(self) -> Equations:
        yield der(self.y) == (self.k * self.u - self.y) / self.resolvable(self.T)


class Derivative(SISO, Controller):
    """y = k·s/(T·s + 1) · u."""

    k = Parameter(default=1, doc="gain")
    T = Parameter("s", default=0.01, min=1e-12, doc="time constant of the filter")
    x = Variable(doc="filtered input")

    def law(self) -> Equations:
        rate = (self.u - self.x) / self.resolvable(self.T)
        yield der(self.x) == rate
        yield self.y == self.k * rate


class SecondOrder(SISO):
    """y = k/((s/w)² + 2·D·s/w + 1) · u."""

    k = Parameter(default=1, doc="gain")
    w = Parameter("rad/s", min=0, doc="natural frequency")
    D = Parameter("1", doc="damping ratio")
    yd = Variable(doc="rate of the output")

    def equations(self) -> Equations:
        yield der(self.y) == self.yd
        yield der(self.yd) == self.w * (self.w * (self.k * self.u - self.y) - 2 * self.D * self.yd)


class Notch(SISO):
    """y = (s² + 2·depth·D·w·s + w²)/(s² + 2·D·w·s + w²) · u, which keeps a resonance out of a loop."""

    w = Parameter("rad/s", min=0, doc="frequency that is suppressed")
    D = Parameter("1", default=0.5, min=0, doc="damping ratio, which sets the width")
    depth = Parameter("1", default=0, min=0, doc="gain at w")
    band = SecondOrder(w=w, D=D)

    def equations(self) -> Equations:
        yield self.band.u == self.u
        yield self.y == self.u - 2 * self.D * (1 - self.depth) * self.band.yd / self.w


class Rational(SISO):
    """Base of blocks that are a ratio of polynomials, whose coefficients are given from the highest power down."""

    def __init__(self, b: Sequence[Any], a: Sequence[Any], **values: Any) -> None:
        name = type(self).__name__
        if not all(hasattr(side, "__len__") and len(side) for side in (b, a)):
            raise ModelError(f"{name} needs two lists of coefficients, b above the line and a below it.")
        if len(b) > len(a):
            raise ModelError(f"{name} has more coefficients in b than in a, so it would have to see ahead.")
        if not isinstance(a[0], Expr) and a[0] == 0:
            raise ModelError(f"The first coefficient in a of {name} must not be zero.")
        self.b = Parameter(default=b, doc="numerator")
        self.a = Parameter(default=a, doc="denominator")
        if len(a) > 1:
            self.x = Variable(size=len(a) - 1, doc="states of the observer form; the first is y less its direct part")
        super().__init__(**values)

    def _observer_form(self, u: Expr, x: Sequence[Expr]) -> tuple[Expr, list[Expr]]:
        """The output and the states' advances. In this form the states keep the size of the output."""
        a = self.a
        b: list[Any] = [*[0] * (len(a) - len(self.b)), *self.b]
        states: list[Any] = [*x, 0]
        y = states[0] + b[0] / a[0] * u
        return y, [states[k] + (b[k] * u - a[k] * y) / a[0] for k in range(1, len(a))]


class TransferFunction(Rational):
    """y = b(s)/a(s) · u, with coefficients from the highest power down."""

    def equations(self) -> Equations:
        states = list(vars(self).get("x", ()))
        y, rates = self._observer_form(self.u, states)
        yield self.y == y
        yield from (der(state) == rate for state, rate in zip(states, rates))


class StateSpace(Component):
    """x′ = A·x + B·u and y = C·x + D·u. A single input or output is a scalar, several are a vector."""

    def __init__(self, A: ArrayLike, B: ArrayLike, C: ArrayLike, D: ArrayLike | None = None, **values: Any) -> None:
        try:
            a, b, c = (np.array(matrix, float, ndmin=2) for matrix in (A, B, C))
            d = np.zeros((len(c), b.shape[1])) if D is None else np.array(D, float, ndmin=2)
        except (TypeError, ValueError):
            raise ModelError("StateSpace needs matrices of numbers.") from None
        n, inputs, outputs = len(a), b.shape[1], len(c)
        for name, matrix, shape in zip("ABCD", (a, b, c, d), ((n, n), (n, inputs), (outputs, n), (outputs, inputs))):
            if matrix.shape != shape or not np.isfinite(matrix).all():
                raise ModelError(f"{name} of StateSpace must be {shape[0]} by {shape[1]} finite numbers: {matrix}.")
        self._matrices = np.hstack([a, b]), np.hstack([c, d])
        self.u = Input(size=inputs if inputs > 1 else None, doc="inputs")
        self.y = Output(size=outputs if outputs > 1 else None, doc="outputs")
        self.x = Variable(size=n, doc="states")
        super().__init__(**values)

    def equations(self) -> Equations:
        known = [*self.x, *(self.u if self.u.op == "vector" else [self.u])]
        rates, outputs = ([sum(k * x for k, x in zip(row, known) if k) for row in m.tolist()] for m in self._matrices)
        yield der(self.x) == rates
        yield self.y == (outputs if len(outputs) > 1 else outputs[0])


class Filter(SISO):
    """A low-pass or `high_pass` filter that is 3 dB down at f_cut: "butterworth", "bessel" or "critical_damping"."""

    f_cut = Parameter("Hz", min=1e-12, doc="cut-off frequency")

    def __init__(self, order: int = 2, kind: str = "butterworth", high_pass: bool = False, **values: Any) -> None:
        if not isinstance(order, int) or not 1 <= order <= 20:
            raise ModelError(f"The order of a Filter is a whole number from 1 to 20, not {order!r}.")
        poles = _prototype_poles(kind, order)
        poles, w = 1 / poles if high_pass else poles, 2 * pi * self.f_cut
        self.pairs = [SecondOrder(w=w * abs(p), D=-p.real / abs(p)) for p in poles if p.imag > 1e-9]
        self.lags = [FirstOrder(T=-1 / (w * p.real)) for p in poles if abs(p.imag) <= 1e-9]
        self._high_pass = high_pass
        super().__init__(**values)

    def equations(self) -> Equations:
        signal: Expr = self.u
        for pair in self.pairs:
            yield pair.u == signal
            signal = pair.u - pair.y - 2 * pair.D * pair.yd / pair.w if self._high_pass else pair.y
        for lag in self.lags:
            yield lag.u == signal
            signal = lag.u - lag.y if self._high_pass else lag.y
        yield self.y == signal


def _prototype_poles(kind: str, order: int) -> np.ndarray:
    if kind == "critical_damping":
        return np.full(order, -1 / np.sqrt(2 ** (1 / order) - 1))
    if kind not in ("butterworth", "bessel"):
        raise ModelError(f"A Filter is of the kind 'butterworth', 'bessel' or 'critical_damping', not {kind!r}.")
    from scipy import signal

    return (signal.buttap(order) if kind == "butterworth" else signal.besselap(order, norm="mag"))[1]
