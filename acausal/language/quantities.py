"""Units as people write them (`N·m`, `об/мин`, `m^3/h`), and values that carry one."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from acausal.errors import InputError, ModelError
from acausal.language.units import UNSTATED, parse_unit

_WHOLE = {
    **dict.fromkeys(["1/min", "min-1", "r/min", "u/min", "tr/min"], "rpm"),
    **dict.fromkeys(["-", "pu", "p.u.", "о.е."], "1"),
    **dict.fromkeys(["°c", "°с", "degc", "deg.c"], "degC"),
    "°f": "degF",
}
_WORDS = {"°": "deg", "Ω": "Ohm", "kgm": "kg.m", "Nms": "N.m.s"}
_RUSSIAN = {
    "с": "s", "сек": "s", "мин": "min", "ч": "hour", "об": "rev", "рад": "rad", "град": "deg", "м": "m", "г": "g",
    "т": "t", "л": "l", "Н": "N", "Нм": "Nm", "кгс": "kgf", "В": "V", "А": "A", "Вт": "W", "ВА": "VA", "вар": "var",
    "Гц": "Hz", "Ом": "Ohm", "Гн": "H", "Ф": "F", "Вб": "Wb", "Тл": "T", "Па": "Pa", "бар": "bar", "Дж": "J", "К": "K",
}  # fmt: skip
_PREFIXES = {"мк": "u", "м": "m", "с": "c", "к": "k", "М": "M", "": ""}
_WORDS |= {prefix + word: p + w for prefix, p in _PREFIXES.items() for word, w in _RUSSIAN.items()}
# Known in any letter case. Those that differ only by case, as mW and MW do, are not among them.
_COMMON = "s ms us min h sec rpm rad rad/s deg m mm m/s km/h N kN N.m kN.m rev V kV A kA W kW Hz kHz bar kPa kg Ohm"
_BY_LOWER_CASE = {unit.lower(): unit for unit in _COMMON.split()} | {"nm": "Nm", "knm": "kN.m"}
_BY_LOWER_CASE |= {name + s: name for name in ("second", "volt", "ampere", "watt") for s in ("", "s")}
_BY_LOWER_CASE_RUSSIAN = {word.lower(): unit for word, unit in _WORDS.items() if unit in _BY_LOWER_CASE.values()}
_ANGLE = re.compile(r"rad|deg(?![CF])|rev|rpm|rps|turn")
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_LONGEST = 100


def _spellings(text: str) -> list[str]:
    """What the text may mean, in Modelica's spelling; the literal reading comes first."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").strip()
    text = re.sub(r"\s*/\s*", "/", re.sub(r"\^|\*\*", "", text))
    text = re.sub(r"\s*[·⋅∙*×]\s*|\s+|(?<=\w)-(?=[^\W\d])", ".", text)
    if text.lower() in _WHOLE:
        return [_WHOLE[text.lower()]]
    text = re.sub(r"[^\W\d]+|°", lambda m: _WORDS.get(m[0]) or _BY_LOWER_CASE_RUSSIAN.get(m[0].lower(), m[0]), text)
    text = _WHOLE.get(text.lower(), re.sub("(?<=[kmMμu])Nm", "N.m", text).replace("Ω", "Ohm"))
    readings = []
    for reading in (text, _BY_LOWER_CASE.get(text.lower())) if len(text) <= _LONGEST else ():
        with suppress(ModelError):
            if reading and 0 < parse_unit(reading).scale < np.inf:
                readings.append(reading)
    # Capitals that happen to spell something else, as MS does megasiemens, mean the everyday unit.
    return readings[::-1] if text.isupper() and len(text) > 1 else readings


@lru_cache(maxsize=1024)  # asked for every cell that carries a unit
def is_unit(text: str, like: str | None = None) -> bool:
    """Whether the text is a unit, and one of the same kind as `like` if that is given."""
    return any(like is None or _fits(reading, like) for reading in _spellings(text))


def _fits(source: str, target: str) -> bool:
    # Hz and rad/s have one dimension, but differ by 2 pi.
    mixed = any("hz" in a.lower() and _ANGLE.search(b) for a, b in ((source, target), (target, source)))
    return parse_unit(source).exponents == parse_unit(target).exponents and not mixed


def known_spellings(unit: str, what: str) -> list[str]:
    """The readings of a unit in Modelica's spelling, the likeliest first. There is at least one."""
    if not (readings := _spellings(unit)):
        raise InputError(f"{what} has the unit {unit[:_LONGEST]!r}, which is not known.")
    return readings


def convert(values: Any, source: str, target: str | None, what: str) -> Any:
    """Values in the unit `source`, converted to `target`, or else to SI."""
    readings = known_spellings(source, what)
    if target is None or isinstance(target, type(UNSTATED)):
        given, wanted = parse_unit(readings[0]), parse_unit("1")
    elif fitting := [reading for reading in readings if _fits(reading, target)]:
        given, wanted = parse_unit(fitting[0]), parse_unit(target)
    else:
        raise InputError(f"{what} is in {source}, which cannot be converted to {target}.")
    return (values * given.scale + given.offset - wanted.offset) / wanted.scale


def split_quantity(text: str, what: str) -> tuple[float, str]:
    """The number and the unit, which may be empty, of a text such as "2895 rpm"."""
    match = _QUANTITY.fullmatch(text.replace("−", "-").replace("\xa0", " ").strip())
    if match is None or re.match(r"[.,\d](?!/)", match[2]):
        raise InputError(f"{what} must be a number, with or without a unit as in '2895 rpm', not {text[:_LONGEST]!r}.")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", match[1]):
        raise InputError(f"{what} is ambiguous: write {match[1].replace(',', '.')} or {match[1].replace(',', '')}.")
    return float(match[1].replace(",", ".")), match[2]


def in_unit(value: Any, unit: str | None, what: str) -> Any:
    """The value with every text in it, such as "2895 rpm", as a number in `unit`. All else is left as it is."""
    if isinstance(value, (list, tuple)):
        return [in_unit(item, unit, what) for item in value]
    if not isinstance(value, str):
        return value
    number, source = split_quantity(value, what)
    converted = convert(number, source, unit, what) if source else number
    if not np.isfinite(converted):
        raise InputError(f"{what} is too large: {value[:_LONGEST]!r}.")
    return converted
