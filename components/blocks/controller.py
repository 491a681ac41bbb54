"""The one mechanism that turns a continuous law into a sampled one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Self

from acausal import (
    Component,
    Discrete,
    Equations,
    Expr,
    Input,
    ModelError,
    Output,
    Parameter,
    Variable,
    der,
    maximum,
    pre,
    sample,
    time,
    when,
    where,
)
from acausal.language.expressions import Value, fold, scalars
from acausal.language.structure import members


class Controller(Component):
    """Base of parts whose `law` runs continuously or, given `period=`, as on a processor.

    A sampled controller reads its inputs at each sample, advances each state of its law (written
    `der(x) == rate`) by the forward Euler rule, and puts out the results one sample later. Controllers
    inside it run on its clock and add no delay. `signals=` names parameters that are to be inputs instead.
    """

    _adjustable: ClassVar[tuple[str, ...]] = ()
    _interpolated: ClassVar[tuple[str, ...]] = ()  # outputs that must not jump, such as the angle of a frame
    _clock: tuple[Expr, Expr] | None = None  # the period, and whether a sample has been taken
    _is_outermost = False

    def __init__(self, *, period: Value | None = None, signals: Sequence[str] = (), **values: Any) -> None:
        for name in [signals] if isinstance(signals, str) else signals:
            self._make_input(name)
        if period is not None:
            self._add_sampling(period)
        super().__init__(**values)

    def law(self) -> Equations:
        """Yield the equations of the continuous controller."""
        return ()

    def resolvable(self, time_constant: Value, periods: float = 1) -> Any:
        """The time constant, but no shorter than so many periods, below which Euler's rule would ring."""
        return time_constant if self._clock is None else maximum(time_constant, periods * self._clock[0])

    def dead_time(self) -> Any:
        """The mean age of the output: one period of computing and half a period of holding, or zero."""
        return 0 * time if self._clock is None else 1.5 * self._clock[0]  # a bare 0 would fail the check of units

    def equations(self) -> Equations:
        if self._clock is None:
            yield from self.law()
            return
        period, running = self._clock
        updates: dict[Expr, Value] = {}
        for statement in self._statements():
            if found := _state_and_rate(statement):
                state, rate = found
                updates[state] = pre(state) + where(pre(running), period * pre(rate), 0)
            else:
                yield statement
        if self._is_outermost:
            updates[running] = 1
            for name, signal, inner in self._inner_signals():
                if isinstance(signal, Input):
                    updates[inner] = signal
                elif name in self._interpolated:
                    slope = getattr(self, f"{name}_slope")
                    updates[slope] = (inner - signal) / period
                    yield der(signal) == slope
                else:
                    updates[signal] = where(pre(running), pre(inner), pre(signal))
        if updates:
            yield when(sample(period), updates)

    def initial_equations(self) -> Equations:
        if self._is_outermost:
            states = {found[0] for found in map(_state_and_rate, self._statements()) if found}
            for _, signal, inner in self._inner_signals():
                for outside, inside in zip(scalars(signal), scalars(inner)):
                    if isinstance(signal, Input) or inside in states:
                        yield inside == outside

    def _make_input(self, name: str) -> None:
        if name not in self._adjustable:
            choices = ", ".join(self._adjustable) or "none"
            raise ModelError(f"{name!r} of {type(self).__name__} cannot be a signal. Those that can: {choices}.")
        parameter = vars(self)[name]
        vars(self)[name] = Input(parameter.unit, doc=parameter.doc)

    def _add_sampling(self, period: Value) -> None:
        self.period = Parameter("s", default=period, min=1e-12, doc="time between samples")
        self.running = Discrete("1", doc="1 once the first sample has been taken")
        for name, signal in list(members(self)):
            size = len(signal) if isinstance(signal, Expr) and signal.op == "vector" else None
            if isinstance(signal, Input):
                setattr(self, f"{name}_sampled", Discrete(signal.unit, size=size, doc=f"{name} at the last sample"))
            elif isinstance(signal, Output):
                setattr(self, f"{name}_next", Variable(signal.unit, size=size, doc=f"{name} from the next sample on"))
        for name in self._interpolated:
            setattr(self, f"{name}_slope", Discrete(doc=f"rate at which {name} moves to its next value"))
        self._is_outermost = True
        self._clock = (self.period, self.running)
        for part in _controllers_in(self):
            part._clock = self._clock

    def _inner_signals(self) -> Iterator[tuple[str, Expr, Expr]]:
        for name, signal in members(self):
            if self._is_outermost and isinstance(signal, (Input, Output)):
                yield name, signal, getattr(self, f"{name}_sampled" if isinstance(signal, Input) else f"{name}_next")

    def _inside(self) -> Self:
        """The controller as its processor sees it: sampled inputs, and outputs that are not yet sent."""
        view = object.__new__(type(self))
        vars(view).update(vars(self), **{name: inner for name, _, inner in self._inner_signals()})
        return view

    def _statements(self) -> Iterator[Any]:
        for statement in self._inside().law():
            yield from scalars(statement) if isinstance(statement, Expr) else [statement]


def _state_and_rate(statement: Any) -> tuple[Expr, Expr] | None:
    """The two parts of an equation `der(x) == rate`."""
    if not isinstance(statement, Expr) or statement.op != "eq" or not _has_derivative(statement):
        return None
    for left, right in (statement.args, statement.args[::-1]):
        if left.op == "der" and isinstance(left.args[0], (Variable, Output)) and not _has_derivative(right):
            return left.args[0], right
    raise ModelError(f"A sampled controller needs its derivatives written as der(x) == rate.\n  {statement.data}")


def _has_derivative(expression: Expr) -> bool:
    return fold(expression, lambda node, inside: node.op == "der" or any(inside), {})


def _controllers_in(part: Component) -> Iterator[Controller]:
    """The controllers at any depth that have no clock of their own."""
    for _, member in members(part):
        for item in member if isinstance(member, (list, tuple)) else [member]:
            if isinstance(item, Component) and not getattr(item, "_is_outermost", False):
                if isinstance(item, Controller):
                    yield item
                yield from _controllers_in(item)
