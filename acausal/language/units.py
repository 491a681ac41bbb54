"""Units as Modelica writes them: `kg.m2`, `N.m/rad`, `1/(V.s)`."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any, NamedTuple

from acausal.errors import ModelError

BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd")
_PINT_DIMENSIONS = ("mass", "length", "time", "current", "temperature", "substance", "luminosity")

# The coherent SI symbols are listed because loading pint takes longer than building most models.
_DERIVED = {
    "rad": "1", "sr": "1", "Hz": "1/s", "N": "kg.m/s2", "Pa": "N/m2", "J": "N.m", "W": "J/s", "C": "A.s",
    "V": "W/A", "F": "C/V", "Ohm": "V/A", "S": "A/V", "Wb": "V.s", "T": "Wb/m2", "H": "Wb/A", "var": "W",
    "VA": "W", "pu": "1", "Nm": "N.m",
}  # fmt: skip
_DEEPEST = 20
_PINT_SPELLING = {"rev": "revolution"}
_FACTOR = re.compile(r"([^\W\d]+|%|°C?)([+-]?[0-9]{1,3})?")


class _Unstated(str):
    """The unit "1" of a declaration that names none. The unit check lets it stand for any unit."""


UNSTATED = _Unstated("1")


class Unit(NamedTuple):
    """A value in this unit is `value * scale + offset` in SI, with `exponents` of BASE_UNITS."""

    exponents: tuple[float, ...]
    scale: float = 1.0
    offset: float = 0.0

    def times(self, other: Unit, power: float = 1) -> Unit:
        exponents = tuple([a + power * b for a, b in zip(self.exponents, other.exponents)])
        return Unit(exponents, self.scale * other.scale**power)


ONE = Unit((0,) * len(BASE_UNITS))


@cache
def parse_unit(text: str) -> Unit:
    """The meaning of a unit's text. Raises ModelError if there is none."""
    if text.count("(") > _DEEPEST:
        raise ModelError(f"The unit {text!r} has too many brackets.")
    try:
        unit = _quotient(text.strip() or "1", text)
    except ArithmeticError:
        unit = None
    if unit is None or not 0 < unit.scale < math.inf:
        raise ModelError(f"The unit {text!r} is too large or too small.")
    return unit


def _split(part: str, separator: str) -> list[str]:
    """At the separators that are outside all brackets."""
    pieces, depth = [""], 0
    for character in part:
        depth += (character == "(") - (character == ")")
        if character == separator and not depth:
            pieces.append("")
        else:
            pieces[-1] += character
    return pieces


def _quotient(part: str, text: str) -> Unit:
    numerator, *denominators = _split(part, "/")
    factors = _split(numerator, ".")
    if any(len(_split(denominator, ".")) > 1 for denominator in denominators):
        raise ModelError(f"The unit {text!r} is ambiguous: write its denominator in brackets.")
    unit = _factor(factors[0], text)
    for pieces, power in ((factors[1:], 1), (denominators, -1)):
        for piece in pieces:
            unit = unit.times(_factor(piece, text), power)
    return unit


def _factor(factor: str, text: str) -> Unit:
    if factor == "1":
        return ONE
    if factor.startswith("(") and factor.endswith(")"):
        return _quotient(factor[1:-1], text)
    match = _FACTOR.fullmatch(factor)
    symbol = _symbol(match[1]) if match else None
    if match is None or symbol is None:
        raise ModelError(
            f"Cannot read {factor!r} in the unit {text!r}. "
            "Units are written as in Modelica, such as 'kg.m2', 'N.m/rad' or 'J/(kg.K)'."
        )
    return ONE.times(symbol, int(match[2])) if match[2] else symbol


def _symbol(name: str) -> Unit | None:
    if name in BASE_UNITS:
        return Unit(tuple(int(name == base) for base in BASE_UNITS))
    if name in _DERIVED:
        return parse_unit(_DERIVED[name])
    return _from_pint(_PINT_SPELLING.get(name, name.replace("Ohm", "ohm")))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _from_pint(name: str) -> Unit | None:
    import pint

    try:
        zero, one = (_registry().Quantity(value, name).to_base_units() for value in (0.0, 1.0))
    except (pint.PintError, ValueError, AssertionError):
        return None
    exponents = tuple(one.dimensionality.get(f"[{dimension}]", 0) for dimension in _PINT_DIMENSIONS)
    return Unit(exponents, one.magnitude - zero.magnitude, zero.magnitude)


def describe_unit(exponents: tuple[float, ...]) -> str:
    """A familiar name for these dimensions, or else their product of base units."""
    familiar = ("1", "N.m", "1/s", "N.m.s", "N.m/s", "m/s", "m/s2", "1/s2", "A/s", "V/s", *_DERIVED)
    for text in familiar:
        if parse_unit(text).exponents == exponents:
            return text
    return ".".join(base + (f"{e:g}" if e != 1 else "") for base, e in zip(BASE_UNITS, exponents) if e)
