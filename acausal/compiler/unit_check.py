"""Checking the units of equations.

A quantity is None (any unit fits), NUMBER (a literal or a ratio, which takes the unit of what it is
added to), CLOCK (`time`, which may be used as seconds or as a number) or a Unit.
"""

from __future__ import annotations

import math
from functools import cache
from typing import TypeAlias

from acausal.compiler.flat import Origin
from acausal.compiler.operators import CONDITIONS
from acausal.errors import ModelError
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, fold
from acausal.language.units import BASE_UNITS, ONE, UNSTATED, Unit, describe_unit, parse_unit

Quantity: TypeAlias = "Unit | str | None"
NUMBER, CLOCK = "number", "clock"
_SECOND = parse_unit("s")
_KELVIN = BASE_UNITS.index("K")
_KEEPS_UNIT = {"neg", "abs", "pre", "no_event", "floor"}


class _Mismatch(Exception):
    pass


class _Declared(Unit):
    """A unit that remembers how it was written."""

    text: str


@cache
def _declared(text: str) -> Unit:
    unit = _Declared(*parse_unit(text))
    unit.text = text
    return unit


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

    def check_setting(self, origin: Origin, declaration: Declaration, value: Expr) -> None:
        """A formula must fit its declaration, unless it has a number for a factor, which may stand for a quantity."""
        if value.op != "const" and not fold(value, _has_a_factor, {}):
            self.check(origin, declaration, value)


def _has_a_factor(expression: Expr, operands: list[bool]) -> bool:
    return any(operands) or (expression.op in ("mul", "div") and any(arg.op == "const" for arg in expression.args))


def _combine(expression: Expr, operands: list[Quantity]) -> Quantity:
    op = expression.op
    if isinstance(expression, Declaration):
        text = expression.unit
        return None if text is UNSTATED else NUMBER if text == "1" else _declared(text)
    if op == "const":
        return NUMBER
    if op in ("mul", "div"):
        return _without_zero(_product(operands[0], operands[1], 1 if op == "mul" else -1))
    if op in ("add", "sub"):
        return _common([_without_zero(operand) for operand in operands])
    if op in ("minimum", "maximum"):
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
    elif op not in CONDITIONS and isinstance(operands[0], Unit) and not _is_plain(operands[0]):
        raise _Mismatch(f"{op} needs a pure number or an angle in rad, but is given {_text(operands[0])}")
    return NUMBER


def _is_plain(unit: Unit) -> bool:
    return not any(unit.exponents) and not _differ(unit.scale, 1)


def _differ(a: float, b: float) -> bool:
    """NaN stands for unknown, and agrees with anything."""
    return abs(a - b) > 1e-9 * abs(a + b)


def _without_zero(quantity: Quantity) -> Quantity:
    """After arithmetic, a temperature may count from any zero."""
    if isinstance(quantity, Unit) and quantity.exponents[_KELVIN]:
        return Unit(quantity.exponents, quantity.scale, math.nan)
    return quantity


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
        is_other_kind = other.exponents != first.exponents and math.dist(other.exponents, first.exponents) > 1e-9
        if is_other_kind or _differ(first.scale, other.scale) or _differ(first.offset, other.offset):
            raise _Mismatch(f"{_text(first)} against {_text(other)}")
    return first


def _text(unit: Unit) -> str:
    name = describe_unit(unit.exponents)
    return getattr(unit, "text", f"{unit.scale:g} {name}" if _differ(unit.scale, 1) else name)
