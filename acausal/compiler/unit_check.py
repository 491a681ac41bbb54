"""Checking the units of equations.

A quantity is None (any unit fits), NUMBER (a literal or a ratio, which takes the unit of what it is
added to), CLOCK (`time`, which may be used as seconds or as a number) or a Unit.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from acausal.compiler.flat import Origin
from acausal.compiler.operators import CONDITIONS
from acausal.errors import ModelError
from acausal.language.declarations import UNSTATED, Declaration
from acausal.language.expressions import Expr, fold
from acausal.language.units import ONE, Unit, describe_unit, parse_unit

Quantity: TypeAlias = "Unit | str | None"
NUMBER, CLOCK = "number", "clock"
_SECOND = parse_unit("s")
_SAME_UNIT = {"add", "sub", "minimum", "maximum"}
_KEEPS_UNIT = {"neg", "abs", "pre", "no_event", "floor"}


class _Mismatch(Exception):
    pass


class UnitChecker:
    def __init__(self) -> None:
        self._known: dict[Expr, Quantity] = {}

    def check(self, origin: Origin, *expressions: Expr) -> None:
        """The expressions must each be consistent, and all have one unit."""
        try:
            _common([fold(expression, _combine, self._known) for expression in expressions])
        except _Mismatch as mismatch:
            advice = (
                " If a number in it stands for a quantity, declare that as a Parameter with its unit; "
                "or wrap the equation in unchecked(...)."
                if origin.kind == "equation"
                else ""
            )
            raise ModelError(f"The units do not agree: {mismatch}.{advice}\n  {origin}") from None


def _combine(expression: Expr, operands: list[Quantity]) -> Quantity:
    op = expression.op
    if isinstance(expression, Declaration):
        text = expression.unit
        return None if text is UNSTATED else NUMBER if text == "1" else parse_unit(text)
    if op == "const":
        return NUMBER
    if op in ("mul", "div"):
        return _product(operands[0], operands[1], 1 if op == "mul" else -1)
    if op in _SAME_UNIT:
        return _common(operands)
    if op in _KEEPS_UNIT:
        return operands[0]
    if op == "der":
        return operands[0].times(_SECOND, -1) if isinstance(operands[0], Unit) else None
    if op == "where":
        return _common(operands[1:])
    if op == "time":
        return CLOCK
    if op in ("interpolate", "external"):
        return None
    if op in ("pow", "sqrt"):
        return _power(expression, operands[0])
    if op == "delay":
        _common([operands[1], _SECOND])
        return _common(operands[::2])
    if op == "sample":
        _common([*operands, _SECOND])
    elif op in ("lt", "le", "eq", "atan2"):
        _common(operands)
    elif op not in CONDITIONS and isinstance(operands[0], Unit) and any(operands[0].exponents):
        raise _Mismatch(f"{op} needs a pure number or an angle, but is given {_text(operands[0])}")
    return NUMBER


def _product(a: Quantity, b: Quantity, power: int) -> Quantity:
    if a is None or b is None:
        return None
    if not isinstance(a, Unit) and not isinstance(b, Unit):
        return NUMBER if a is NUMBER and b is NUMBER else None
    if any(factor is CLOCK for factor in (a, b)) and ONE in (a, b):
        return None
    return _as_factor(a).times(_as_factor(b), power)


def _as_factor(quantity: Quantity) -> Unit:
    # A number may be a conversion factor, so the scale is unknown from here on.
    if isinstance(quantity, Unit):
        return quantity
    return _SECOND if quantity is CLOCK else Unit(ONE.exponents, math.nan)


def _power(expression: Expr, base: Quantity) -> Quantity:
    if not isinstance(base, Unit):
        return NUMBER if base is NUMBER else None
    if expression.op == "sqrt":
        return ONE.times(base, 0.5)
    return ONE.times(base, expression.args[1].data) if expression.args[1].op == "const" else None


def _common(quantities: list[Quantity]) -> Quantity:
    units = [quantity for quantity in quantities if isinstance(quantity, Unit)]
    if not units:
        return NUMBER if all(quantity is NUMBER for quantity in quantities) else None
    first = units[0]
    for other in units[1:]:
        if other.exponents != first.exponents and math.dist(other.exponents, first.exponents) > 1e-9:
            raise _Mismatch(f"{_text(first)} against {_text(other)}")
        if abs(other.scale / first.scale - 1) > 1e-9:
            raise _Mismatch(f"{first.scale:g} {_text(first)} against {other.scale:g} {_text(other)}")
    return first


def _text(unit: Unit) -> str:
    return describe_unit(unit.exponents)
