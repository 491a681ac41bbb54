"""What `equations` may yield besides equations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from acausal.errors import ModelError
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, Value, apply, lift, scalars
from acausal.language.source import Source, caller, refuse_if_discarded


@dataclass(eq=False)
class Statement:
    source: Source


@dataclass(eq=False)
class Connection(Statement):
    ends: tuple[Any, ...]


@dataclass(eq=False)
class When(Statement):
    condition: Expr
    assignments: list[tuple[Expr, Expr]]


@dataclass(eq=False)
class Requirement(Statement):
    condition: Expr
    message: str


@dataclass(eq=False)
class Call(Statement):
    condition: Expr
    begin: Callable[[], Callable[..., Any]]
    inputs: list[Expr]
    outputs: list[Expr]
    in_loop: str | None
    repeat: bool


@dataclass(eq=False)
class Unchecked(Statement):
    equation: Expr


Equations: TypeAlias = Iterable["Expr | Statement"]


def connect(*ends: Any) -> Statement:
    """Join ports (potentials equal, flows summing to zero), or feed inputs from an output."""
    if len(ends) < 2:
        raise ModelError(f"connect needs at least two ports or signals.\n  {caller()}")
    refuse_if_discarded("connection", "write system.connect(...) for a System")
    return Connection(caller(), ends)


def when(condition: Value, assignments: Mapping[Expr, Value]) -> Statement:
    """When the condition turns true, set discrete variables or restart states."""
    if not isinstance(assignments, Mapping):
        raise ModelError(f"when needs a dictionary: when(condition, {{variable: value}}).\n  {caller()}")
    pairs = [scalars(apply("assign", target, value)) for target, value in assignments.items()]
    flat = [(_target(pair.args[0]), pair.args[1]) for group in pairs for pair in group]
    statement = When(caller(), _condition(condition), flat)
    refuse_if_discarded("when")
    return statement


def require(condition: Value, message: str) -> Statement:
    """End the run with this message as soon as the condition is false."""
    refuse_if_discarded("require")
    return Requirement(caller(), _condition(condition), str(message))


def call(
    condition: Value,
    begin: Callable[[], Callable[..., Any]],
    inputs: Sequence[Value],
    outputs: Sequence[Expr],
    *,
    in_loop: str | None = None,
    repeat: bool = False,
) -> Statement:
    """When the condition turns true, set `outputs` from a Python function.

    `begin()` is called once per run, and returns that function, so each run can have a fresh state. The
    function takes the time and the values of `inputs`, and returns those of `outputs`. If it has a
    method `close`, that is called when the run ends. Calls that need each other's outputs at one instant
    get the earlier values, unless one has `in_loop`: the model is then refused, with that advice. With
    `repeat`, the call is made again and again, at the start too, for as long as the condition holds.
    """
    targets = [_target(output) for output in scalars(lift(outputs))]
    refuse_if_discarded("call")
    return Call(caller(), _condition(condition), begin, scalars(lift(inputs)), targets, in_loop, repeat)


def unchecked(equation: Expr) -> Statement:
    """The equation, exempt from the check of units."""
    refuse_if_discarded("equation")
    return Unchecked(caller(), lift(equation))


def _condition(condition: Value) -> Expr:
    expression = lift(condition)
    if expression.op == "vector":
        raise ModelError(
            "A single condition is needed here. Combine several with & or |; or, to act whenever any one turns "
            f"true, write a when for each.\n  {caller()}"
        )
    return expression


def _target(target: Expr) -> Expr:
    if not isinstance(target, Declaration) or target.kind == "parameter":
        raise ModelError(f"An event can set a variable, but no parameter or expression.\n  {caller()}")
    return target
