"""The cells of one column as numbers in one unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from acausal.data import numerals
from acausal.data.cells import Row
from acausal.data.headers import Heading
from acausal.data.text import FilePath
from acausal.errors import InputError
from acausal.language.quantities import convert, is_unit, known_spellings


def parse_column(
    path: FilePath, heading: Heading, rows: list[Row], k: int, marks: tuple[str, str], is_workbook: bool
) -> tuple[np.ndarray, Heading]:
    """The numbers of column k, and its heading with their unit."""
    cells = [row.cell(k) for row in rows]
    is_clock, values = numerals.is_clock(cells[0]), np.empty(len(cells))
    by_unit = defaultdict(list)

    def place(n: int) -> str:
        return f"{path}, line {rows[n].line}, column {heading.name!r}"

    for n, cell in enumerate(cells):
        digits, unit = numerals.split_unit(cell)
        own_marks = (".", "") if is_workbook and "e" in digits else marks
        try:
            values[n] = numerals.seconds_since(cells[0], cell) if is_clock else numerals.number(digits, *own_marks)
        except ValueError as error:
            raise InputError(f"{place(n)}: {error}.") from None
        by_unit[unit].append(n)
    bare = by_unit.pop("", [])
    if is_clock or not by_unit:
        return values, heading._replace(unit="s") if is_clock else heading
    if not heading.unit:
        unit, (first, *_) = next(iter(by_unit.items()))
        heading = heading._replace(unit=unit, line=rows[first].line)
        for n in filter(values.__getitem__, bare):  # zero is the same under every prefix
            raise InputError(f"{place(n)}: {cells[n]!r} needs a unit, since line {heading.line} has {cells[first]!r}.")
    _unify(values, by_unit, heading, place)
    return values, heading


def _unify(values: np.ndarray, by_unit: dict[str, list[int]], heading: Heading, place: Callable[[int], str]) -> None:
    """Converts the values whose cells carry a unit to the heading's."""
    target = known_spellings(heading.unit, f"{place(0)}: the column")[0]
    for unit, found in by_unit.items():
        if not is_unit(unit, target):
            raise InputError(
                f"{place(found[0])}: the value is in {unit}, which cannot be converted to "
                f"the {heading.unit} of line {heading.line}."
            )
        if unit != heading.unit:
            # Rounded, or 0.7 s after 700 ms would be time that runs backwards.
            values[found] = [float(f"{value:.15g}") for value in convert(values[found], unit, target, "")]
        if not np.isfinite(values[found]).all():
            raise InputError(f"{place(found[int(np.abs(values[found]).argmax())])}: the value is too large.")
