"""Mathematics on expressions. Given plain numbers, these functions return plain numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from acausal.errors import ModelError
from acausal.language.expressions import Expr, Operation, Value, apply, lift, scalars, total
from acausal.language.source import caller

pi = math.pi
time = Operation("time")


def _is_symbolic(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return any(map(_is_symbolic, value))
    return isinstance(value, Expr) or (isinstance(value, np.ndarray) and value.dtype == object)


def _function(name: str, numeric: Callable[..., Any], doc: str) -> Callable[..., Any]:
    arity = getattr(numeric, "nin", 1)

    def function(*operands: Value) -> Any:
        if len(operands) != arity:
            raise TypeError(f"{name}() takes {arity} argument(s), not {len(operands)}")
        return apply(name, *operands) if _is_symbolic(operands) else numeric(*operands)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = doc
    return function


sin = _function("sin", np.sin, "Sine.")
cos = _function("cos", np.cos, "Cosine.")
tan = _function("tan", np.tan, "Tangent.")
asin = _function("asin", np.arcsin, "Inverse sine.")
acos = _function("acos", np.arccos, "Inverse cosine.")
atan = _function("atan", np.arctan, "Inverse tangent.")
atan2 = _function("atan2", np.arctan2, "atan2(y, x): the angle of the point (x, y).")
sinh = _function("sinh", np.sinh, "Hyperbolic sine.")
cosh = _function("cosh", np.cosh, "Hyperbolic cosine.")
tanh = _function("tanh", np.tanh, "Hyperbolic tangent.")
asinh = _function("asinh", np.arcsinh, "Inverse hyperbolic sine.")
acosh = _function("acosh", np.arccosh, "Inverse hyperbolic cosine.")
atanh = _function("atanh", np.arctanh, "Inverse hyperbolic tangent.")
exp = _function("exp", np.exp, "Exponential.")
expm1 = _function("expm1", np.expm1, "exp(x) - 1, accurate for small x.")
log = _function("log", np.log, "Natural logarithm.")
log1p = _function("log1p", np.log1p, "log(1 + x), accurate for small x.")
sqrt = _function("sqrt", np.sqrt, "Square root.")
floor = _function("floor", np.floor, "The whole number at or below. Its steps are events.")
minimum = _function("minimum", np.minimum, "The smaller of two. The kink is not an event.")
maximum = _function("maximum", np.maximum, "The larger of two. The kink is not an event.")


def log10(x: Value) -> Any:
    """Logarithm to base 10."""
    return log(x) / math.log(10)


def hypot(x: Any, y: Any) -> Any:
    """The length of the vector (x, y)."""
    return sqrt(x * x + y * y)


def ceil(x: Any) -> Any:
    """The whole number at or above. Its steps are events."""
    return -floor(-x)


def clip(x: Value, lower: Value, upper: Value) -> Any:
    """x, kept between two limits. The kinks are not events."""
    return minimum(maximum(x, lower), upper)


def sign(x: Any) -> Any:
    """-1, 0 or 1. Its steps are events."""
    return where(lift(x) > 0, 1, where(lift(x) < 0, -1, 0)) if _is_symbolic(x) else np.sign(x)


def where(condition: Value, a: Value, b: Value) -> Expr:
    """`a` while the condition holds, otherwise `b`. Comparisons in the condition are located as events."""
    return apply("where", condition, a, b)


def no_event(expression: Value) -> Expr:
    """The expression, with its comparisons taken literally and not located as events."""
    return apply("no_event", expression)


def der(expression: Value) -> Expr:
    """The derivative with respect to time."""
    return apply("der", expression)


def pre(expression: Value) -> Expr:
    """The value just before an event."""
    return apply("pre", expression)


def sample(period: Value, offset: Value = 0) -> Expr:
    """A condition that is true at exactly `offset + k * period`, for k = 0, 1, 2, ..."""
    return apply("sample", period, offset)


def delay(expression: Value, duration: Value, start: Value | None = None) -> Expr:
    """The expression as it was `duration` seconds ago; until then `start`, or else its first value."""
    return apply("delay", expression, duration, expression if start is None else start)


def external(
    begin: Callable[[], Any],
    inputs: Sequence[Value],
    size: int,
    depends: Sequence[Sequence[int]] | None = None,
    *,
    method: str = "evaluate",
    recorded: bool = False,
) -> Expr:
    """A vector of `size` values that Python code computes at every evaluation of the model.

    `begin()` gives one object per run, shared by every `external` and `call` with the same `begin`, and closed
    at the end if it has `close`. Its `method` takes the time and an array of the inputs, and returns the values.
    Output k depends only on the inputs at the positions `depends[k]`; it is computed with zeros for the others.
    Derivatives by the inputs come from the method `<method>_jacobian`, with the same arguments and a
    matrix of outputs by inputs as its result, or else from central differences.

    If the object has `step_completed`, that is called after each accepted step.

    Results and linear models call the method after the run, on a new object. If it has a memory and so cannot
    repeat its values, `recorded` stores them in each row of a result instead.
    """
    arguments = scalars(lift(inputs))
    needs = [tuple(range(len(arguments)))] * size if depends is None else [tuple(sorted(set(d))) for d in depends]
    return lift([Operation("external", tuple(arguments), (begin, method, needs, k, recorded)) for k in range(size)])


def interpolate(x: Value, xs: Sequence[Any] | Value, ys: Value, *, extrapolate: bool = False) -> Expr:
    """Linear interpolation in a table, whose end values are held unless `extrapolate` is set.

    In a table of numbers, a repeated x is a step. Steps are events, and so are the corners of a
    table over time. A table may also hold parameters; its xs must then rise strictly.
    """
    knots, values = scalars(lift(xs)), scalars(lift(ys))
    if not knots or len(knots) != len(values):
        raise ModelError(f"A table has {len(knots)} x values and {len(values)} y values.\n  {caller()}")
    if any(entry.op != "const" for entry in knots + values):
        return _interpolate_symbolic(lift(x), knots, values, extrapolate)
    table = np.array([[entry.data for entry in knots], [entry.data for entry in values]])
    if not np.isfinite(table).all() or (np.diff(table[0]) < 0).any():
        raise ModelError(f"A table needs finite numbers, and x values that never fall.\n  {caller()}")
    return apply("interpolate", x, data=(table, extrapolate))


def _interpolate_symbolic(x: Expr, knots: list[Expr], values: list[Expr], extrapolate: bool) -> Expr:
    rises = []
    for k in range(len(knots) - 1):
        inside = x if extrapolate and k == 0 else maximum(x, knots[k])
        inside = inside if extrapolate and k == len(knots) - 2 else minimum(inside, knots[k + 1])
        rises.append((values[k + 1] - values[k]) / (knots[k + 1] - knots[k]) * (inside - knots[k]))
    return values[0] + total(rises)
