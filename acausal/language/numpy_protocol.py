"""What NumPy's functions mean when they are given expressions."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from acausal.errors import ModelError
from acausal.language import functions as f
from acausal.language.expressions import Expr, lift, scalars, total
from acausal.language.source import caller


def _cross(a: Expr, b: Expr) -> Expr:
    return lift([a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)])


_SAME_NAME = "sin cos tan sinh cosh tanh exp expm1 log log1p log10 sqrt floor ceil sign hypot clip where"
_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: getattr(f, name) for name in _SAME_NAME.split()},
    **{f"arc{name}": getattr(f, f"a{name}") for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    **dict.fromkeys(["minimum", "fmin"], f.minimum),
    **dict.fromkeys(["maximum", "fmax"], f.maximum),
    **dict.fromkeys(["absolute", "fabs"], operator.abs),
    **dict.fromkeys(["power", "float_power"], operator.pow),
    **dict.fromkeys(["matmul", "dot"], operator.matmul),
    **dict.fromkeys(["logical_and", "bitwise_and"], operator.and_),
    **dict.fromkeys(["logical_or", "bitwise_or"], operator.or_),
    **dict.fromkeys(["logical_not", "invert"], operator.invert),
    **dict.fromkeys(["radians", "deg2rad"], lambda x: x * (math.pi / 180)),
    **dict.fromkeys(["degrees", "rad2deg"], lambda x: x * (180 / math.pi)),
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "negative": operator.neg,
    "positive": operator.pos,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
    "cbrt": lambda x: f.no_event(f.sign(x)) * abs(x) ** (1 / 3),
    "exp2": lambda x: 2**x,
    "log2": lambda x: f.log(x) / math.log(2),
    "rint": lambda x: f.floor(x + 0.5),
    "heaviside": lambda x, at_zero: f.where(x > 0, 1, f.where(x < 0, 0, at_zero)),
    "copysign": lambda x, y: f.where(y < 0, -abs(x), abs(x)),
    "interp": f.interpolate,
    "sum": lambda x: total(scalars(x)),
    "mean": lambda x: total(scalars(x)) / len(scalars(x)),
    "prod": lambda x: reduce(operator.mul, scalars(x)),
    "min": lambda x: reduce(f.minimum, scalars(x)),
    "max": lambda x: reduce(f.maximum, scalars(x)),
    "norm": lambda x: f.sqrt(total(scalars(x * x))),
    "diff": lambda x: x[1:] - x[:-1],
    "cross": _cross,
    "concatenate": lambda parts: lift(scalars(parts)),
}


def call_numpy(name: str, inputs: Sequence[Any], options: dict[str, Any]) -> Any:
    if name not in _MEANINGS or options:
        what = f"numpy.{name}" + (f" with {', '.join(options)}=" if name in _MEANINGS else "")
        raise ModelError(f"{what} cannot be used on a model's variables.\n  {caller()}")
    return _MEANINGS[name](*map(lift, inputs))


# On an array of objects, NumPy calls the method that is named like the function.
for _name in ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh", "exp", "log", "sqrt"):
    setattr(Expr, _name, _MEANINGS[_name])
