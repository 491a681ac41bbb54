"""Blocks that act at the ticks of a clock."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from acausal import (
    Component,
    Discrete,
    Equations,
    Expr,
    Input,
    ModelError,
    Output,
    Parameter,
    call,
    clip,
    floor,
    pre,
    sample,
    time,
    when,
    where,
)
from acausal.language.expressions import scalars
from components.blocks.linear import Rational
from components.blocks.ports import SISO


class Clocked(Component):
    """Base of blocks that act at start_time + k·period."""

    period = Parameter("s", min=1e-12, doc="time between samples")
    start_time = Parameter("s", default=0, doc="time of the first sample")

    def _tick(self) -> Expr:
        """The condition that is true at each sample."""
        return sample(self.period, self.start_time)


class ZeroOrderHold(SISO, Clocked):
    """Sample and hold."""

    def equations(self) -> Equations:
        yield when(self._tick(), {self.y: self.u})


class UnitDelay(SISO, Clocked):
    """Puts out the sample before the last."""

    y_start = Parameter(default=0, doc="output until the second sample")
    held = Discrete(start=y_start, doc="last sample")

    def equations(self) -> Equations:
        yield when(self._tick(), {self.held: self.u, self.y: pre(self.held)})

    def initial_equations(self) -> Equations:
        yield self.y == self.y_start


class DiscreteTransferFunction(Rational, Clocked):
    """y = b(z)/a(z) · u, with coefficients from the highest power down."""

    def equations(self) -> Equations:
        states = list(vars(self).get("x", ()))
        y, advanced = self._observer_form(self.u, [pre(state) for state in states])
        yield when(self._tick(), {self.y: y, **dict(zip(states, advanced))})


class Quantizer(SISO):
    """The input, rounded to whole steps. Each change is an event."""

    step = Parameter(min=1e-300, doc="resolution")

    def equations(self) -> Equations:
        yield self.y == self.step * floor(self.u / self.step + 0.5)


class PWM(SISO, Clocked):
    """Pulses of height 1, at the start of each period or `centred` in it. u is the duty cycle, read at its start."""

    duty = Discrete("1", doc="duty cycle of this period, from 0 to 1")
    began = Discrete("s", doc="start of this period")

    def __init__(self, centred: bool = False, **values: Any) -> None:
        self._centred = centred
        super().__init__(**values)

    def equations(self) -> Equations:
        yield when(self._tick(), {self.duty: clip(self.u, 0, 1), self.began: time})
        rise = self.began + (1 - self.duty) * self.period / 2 if self._centred else self.began
        within = time < rise + self.duty * self.period
        if self._centred:
            within &= time >= rise
        yield self.y == where((within & (self.duty > 0)) | (self.duty >= 1), 1, 0)


class PythonBlock(Clocked):
    """Calls `function(time, *inputs)` once at each sample, and holds what it returns.

    `inputs` and `outputs` are counts, which make u and y (vectors if above 1), or lists of names for the
    signals. Each run works on its own deep copy of a callable object, whose `close` is called at the end
    if it has one. What a plain function keeps in globals or a closure is not copied.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        inputs: int | Sequence[str] = 1,
        outputs: int | Sequence[str] = 1,
        **values: Any,
    ) -> None:
        if not callable(function) or isinstance(function, type):
            raise ModelError(f"PythonBlock needs a function, or an object that can be called, not {function!r}.")
        self._begin = partial(copy.deepcopy, function)
        self._inputs, self._outputs = (
            self._declare_signals(Input, "u", inputs),
            self._declare_signals(Output, "y", outputs),
        )
        super().__init__(**values)

    def _declare_signals(self, kind: type[Input | Output], name: str, wanted: int | Sequence[str]) -> list[Expr]:
        sizes: list[tuple[str, int | None]]
        if isinstance(wanted, int) and wanted >= 0:
            sizes = [(name, wanted if wanted > 1 else None)] if wanted else []
        elif isinstance(wanted, (list, tuple)):
            sizes = [(each, None) for each in wanted]
        else:
            raise ModelError(f"The signals of a PythonBlock are given by a count or a list of names, not {wanted!r}.")
        for each, size in sizes:
            if not isinstance(each, str) or not each.isidentifier() or each.startswith("_") or each in dir(self):
                raise ModelError(f"{each!r} cannot name a signal of a PythonBlock: it is taken, or not a plain name.")
            setattr(self, each, kind(size=size, doc=f"{kind.__name__.lower()} of the function"))
        return [scalar for each, _ in sizes for scalar in scalars(getattr(self, each))]

    def equations(self) -> Equations:
        yield call(self._tick(), self._begin, self._inputs, self._outputs)
