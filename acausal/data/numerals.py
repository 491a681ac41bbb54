"""Numbers and clock times as tables spell them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime

from acausal.data.text import table_option
from acausal.language.quantities import is_unit

_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,:'’\s]*([eEdD][-+−]?\d+)?\s*%?|\d{4}-\d\d-\d\d[ T]\d.*")
_WITH_UNIT = re.compile(
    r"([-+−]?[.,]?\d[\d.,'’\s]*?(?:[eEdD][-+−]?\d+)?)\s*((?<=\s)1/.+|(?![eEdD][-+−]?\d)[^\W\d_].*|[%°℃].*)"
)
# Bare prefixes and endings that happen to spell rare units: 5k is not five Boltzmann constants.
_NO_UNITS = {"k", "M", "G", "u", "µ", "μ", "n", "c", "d", "e", "nd", "th", "am", "pm", "AM", "PM"}
_GROUPED = {mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{group} '’\xa0\u202f\u2009]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_PLAIN = {
    mark: str.maketrans({mark: ".", **dict.fromkeys(f"{group} '’\xa0\u202f\u2009")}) for mark, group in (".,", ",.")
}
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d):(\d{2,12}(?:[.,]\d+)?)")


def looks_numeric(cell: str) -> bool:
    return _LOOKS_NUMERIC.fullmatch(cell) is not None


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as "12,5 kW". Any other cell comes back whole, with no unit."""
    match = _WITH_UNIT.fullmatch(cell) if len(cell) < 100 else None
    return (match[1], match[2]) if match and match[2] not in _NO_UNITS and is_unit(match[2]) else (cell, "")


def is_value(cell: str) -> bool:
    """Whether it looks like a number, with or without a unit."""
    return looks_numeric(cell) or bool(split_unit(cell)[1])


def decimal_mark(cells: Iterable[str], delimiter: str) -> tuple[str, str]:
    """The decimal mark, and the mark that is in doubt, if any: 1,234 may be about one or about a thousand."""
    doubtful = set()
    for cell in (split_unit(cell)[0] for cell in cells if "," in cell or "." in cell):
        mark = "," if cell.rfind(",") > cell.rfind(".") else "." if "." in cell else ""
        if not mark or not _NUMBER[mark].fullmatch(cell.replace("−", "-")) or (not delimiter and "e" in cell):
            continue
        if _GROUPED[mark].fullmatch(cell):
            doubtful.add(mark)
        else:
            return mark, "" if "." in cell and "," in cell else {".": ",", ",": "."}[mark]
    usual = "," if delimiter == ";" else "."
    return usual, {".": ",", ",": "."}[usual]


def number(cell: str, mark: str, doubtful: str) -> float:
    """Raises ValueError, which says what is wrong."""
    if not cell:
        raise ValueError("a value is missing")
    text = cell.replace("−", "-").replace("D", "e")
    if doubtful and _GROUPED[doubtful].fullmatch(text):
        advice = f"Remove the thousands separators, or state the decimal mark: {table_option('decimal')}"
        raise ValueError(f"{cell!r} is ambiguous. {advice}")
    if not _NUMBER[mark].fullmatch(text):
        hint = f" with the decimal mark {mark!r}" if looks_numeric(cell) else ""
        raise ValueError(f"{cell[:40]!r} is not a number{hint}")
    if abs(value := float(text.translate(_PLAIN[mark]))) == float("inf"):
        raise ValueError(f"{cell[:40]!r} is too large")
    return value


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell) or re.match(r"\d{4}-\d\d-\d\d[ T]\d", cell))


def seconds_since(first: str, cell: str) -> float:
    """Between two times such as 12:00:01.5, or two ISO dates with times. Raises ValueError."""
    try:
        clocks = [_CLOCK.fullmatch(text) for text in (first, cell)]
        if clocks[0] and clocks[1]:
            a, b = ([float(part.replace(",", ".")) for part in clock.groups()] for clock in clocks if clock)
            return 3600 * (b[0] - a[0]) + 60 * (b[1] - a[1]) + b[2] - a[2]
        return (datetime.fromisoformat(cell) - datetime.fromisoformat(first)).total_seconds()
    except (TypeError, ValueError):
        raise ValueError(f"{cell[:40]!r} is not a time like {first[:40]!r}") from None
