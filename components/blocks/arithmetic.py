"""Blocks without memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from acausal import Equations, Expr, Input, ModelError, Parameter, maximum, minimum, sign
from components.blocks.ports import SI2SO, SISO, SO


class Gain(SISO):
    """y = k·u."""

    k = Parameter(doc="gain")

    def equations(self) -> Equations:
        yield self.y == self.k * self.u


class Add(SI2SO):
    """y = k1·u1 + k2·u2."""

    k1 = Parameter(default=1, doc="gain of u1")
    k2 = Parameter(default=1, doc="gain of u2")

    def equations(self) -> Equations:
        yield self.y == self.k1 * self.u1 + self.k2 * self.u2


class Sum(SO):
    """The weighted sum of a vector, with one input for each gain in k."""

    def __init__(self, k: Sequence[Any], **values: Any) -> None:
        if not hasattr(k, "__len__") or not len(k):
            raise ModelError(f"Sum needs a list with one gain for each input, not {k!r}.")
        self.k = Parameter(default=k, doc="gains")
        self.u = Input(size=len(k), doc="inputs")
        super().__init__(**values)

    def equations(self) -> Equations:
        yield self.y == self.k @ self.u


class Feedback(SI2SO):
    """y = u1 − u2."""

    def equations(self) -> Equations:
        yield self.y == self.u1 - self.u2


class Product(SI2SO):
    """y = u1·u2."""

    def equations(self) -> Equations:
        yield self.y == self.u1 * self.u2


class Division(SI2SO):
    """y = u1/u2."""

    def equations(self) -> Equations:
        yield self.y == self.u1 / self.u2


class Min(SI2SO):
    """The smaller input."""

    def equations(self) -> Equations:
        yield self.y == minimum(self.u1, self.u2)


class Max(SI2SO):
    """The larger input."""

    def equations(self) -> Equations:
        yield self.y == maximum(self.u1, self.u2)


class Abs(SISO):
    """The size of the input."""

    def equations(self) -> Equations:
        yield self.y == abs(self.u)


class Sign(SISO):
    """−1, 0 or 1."""

    def equations(self) -> Equations:
        yield self.y == sign(self.u)


class Function(SISO):
    """y = function(u), for a formula such as `sqrt` or `lambda u: u**2`. It is compiled with the model."""

    def __init__(self, function: Callable[[Expr], Any], **values: Any) -> None:
        if not callable(function):
            raise ModelError(f"Function needs a function of the input, not {function!r}.")
        self._function = function
        super().__init__(**values)

    def equations(self) -> Equations:
        yield self.y == self._function(self.u)
