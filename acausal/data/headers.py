"""Finding where a table's numbers begin, and the names and units above them."""

from __future__ import annotations

import re
from typing import NamedTuple

from acausal.data.cells import Row
from acausal.data.numerals import is_value, looks_numeric
from acausal.data.text import FilePath
from acausal.errors import InputError
from acausal.language.quantities import convert, is_unit

TIME_NAMES = ("time", "время", "час", "zeit", "temps", "tiempo", "timestamp", "x-axis", "t")
_COMMENT = re.compile(r"(#|//|%(?=\s*\w))\s*")
_MARKED_UNIT = re.compile(r"(.*?)[\s,]*(?:\[(.*)\]|\((.*)\))|(.+),\s*(.+)")
_TRAILING_UNIT = re.compile(r"(.+?)(\s*/\s*|\s+in\s+|[\s_]+)([^\s_]+)")
# After an underscore or a space, only these are taken for units: i_s is a stator current, and w_min a least speed.
_UNMISTAKABLE = {"ms", "us", "rpm", "nm", "knm", "kw", "kn", "kv", "deg", "degc", "mm", "bar", "kpa", "hz", "khz", "%"}


class Heading(NamedTuple):
    text: str
    name: str
    unit: str
    line: int


def split_table(rows: list[Row], path: FilePath) -> tuple[list[Heading], list[Row]]:
    """The columns' headings, and the rows of data. Without a header the columns are named 1, 2, and so on."""
    first = _first_of_data(rows, path)
    data = [row for row in rows[first:] if not _is_comment(row)]
    above = [row for row in rows[:first] if not _is_comment(row) and _filled(row) > 1]
    if not above:  # NumPy writes its header as a comment
        bare = [Row(row.line, [_COMMENT.sub("", row.cells[0], 1), *row.cells[1:]]) for row in rows[:first][-2:]]
        above = [row for row in bare if _filled(row) == _filled(data[0])]
    if not above:
        names, units = Row(data[0].line, [str(k + 1) for k in range(_width(data[0]))]), None
    elif any(map(looks_numeric, above[-1].cells)) and not _names_time(above[-1]):
        raise InputError(f"{path}, line {above[-1].line}: this row mixes text and numbers, so it is no header.")
    elif len(above) > 1 and _is_units(above[-1], above[-2]):
        names, units = above[-2:]
    else:
        names, units = above[-1], None
    width = _width(names)
    if wide := next((row for row in data if _width(row) > width), None):
        raise InputError(
            f"{path}, line {wide.line}: {_width(wide)} values, but {width} columns in line {names.line}. "
            "With decimal commas, separate the columns by semicolons."
        )
    if all(len(row.cells) < width for row in data) and any(map(is_unit, names.cells[1:width])):
        raise InputError(f"{path}, line {names.line}: more names than columns. Put a name with a comma in quotes.")
    headings = [_heading(text, names.line) for text in names.cells[:width]]
    for k, unit in enumerate(units.cells[:width] if units else []):
        if units and unit and (unit := _unbracketed(unit)) != "-":
            headings[k] = _with_unit(headings[k], unit, units.line, path)
    return headings, data


def _first_of_data(rows: list[Row], path: FilePath) -> int:
    """An instrument's settings have numbers too, but begin with a label and are followed by the header.

    Plain numbers count before those with units, since "50 Hz" may well be a column's name.
    """
    signs = (
        lambda row: looks_numeric(_first_cell(row)) and _is_data(row),
        lambda row: is_value(_first_cell(row)) and _has_values(row),
        _is_data,
        _has_values,
    )
    first = next((k for sign in signs for k, row in enumerate(rows) if sign(row)), None)
    if first is None:
        raise InputError(f"{path} holds no table: no row has numbers in two or more columns.")
    while first and (is_value(_first_cell(rows[first - 1])) or _is_data(rows[first - 1])):  # rows with gaps or remarks
        first -= 1
    return first


def _first_cell(row: Row) -> str:
    return next(filter(None, row.cells))


def _has_values(row: Row) -> bool:
    return sum(map(is_value, row.cells)) > 1 and not _is_comment(row) and not _names_time(row)


def _names_time(row: Row) -> bool:
    return _heading(_first_cell(row), 0).name.casefold() in TIME_NAMES


def _with_unit(heading: Heading, unit: str, line: int, path: FilePath) -> Heading:
    """The heading with the unit from a row of units. What followed its name is then a remark, or the same unit."""
    if not is_unit(heading.unit):
        return Heading(heading.text, heading.text, unit, line)
    what = f"{path}, line {line}: the column {heading.name!r}"
    if convert(1, unit, None, what) != convert(1, heading.unit, None, what):
        raise InputError(f"{what} is in {unit} here, but in {heading.unit} in line {heading.line}.")
    return heading


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "/", "%")) and bool(
        _COMMENT.match(row.cells[0])
        and not re.fullmatch(r"#[A-Z/0]+[!?]?|#+", row.cells[0] if _filled(row) > 1 else "")
    )  # a spreadsheet's #N/A is no comment


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _width(row: Row) -> int:
    return len(row.cells) if row.cells[-1] else max(k + 1 for k, cell in enumerate(row.cells) if cell)


def _is_data(row: Row) -> bool:
    numeric = [looks_numeric(cell) for cell in row.cells if cell]
    return (sum(numeric) > 1 or (numeric[0] and len(numeric) > 1)) and not _is_comment(row) and not _names_time(row)


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if text[0] + text[-1] in ("[]", "()") else text


def _is_units(row: Row, names: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if _width(names) < _width(row) or _names_time(row):
        return False
    if any(map(looks_numeric, names.cells)) and not _names_time(names):
        return False
    return is_unit(_unbracketed(cells[0]), "s") or all(is_unit(_unbracketed(cell)) for cell in cells)


def _heading(text: str, line: int) -> Heading:
    text = " ".join(text.split())
    if len(text) > 300 or re.fullmatch(r"der\(.*\)|\S*\[[\d,]+\](\.\S+)?", text):  # a name of ours, such as i[0]
        return Heading(text, text, "", line)
    if (marked := _MARKED_UNIT.fullmatch(text)) and (name := marked[1] or marked[4]):
        return Heading(text, name, (marked[2] or marked[3] or marked[5] or "").strip(), line)
    if (trailing := _TRAILING_UNIT.fullmatch(text)) and not is_value(text):  # "1500 rpm" is the name of a curve
        name, joint, unit = trailing.groups()
        stated = joint.strip() in ("/", "in") or unit.lower() in _UNMISTAKABLE
        if is_unit(unit, "s") if name.casefold() in TIME_NAMES else stated and is_unit(unit):
            return Heading(text, name, unit, line)
    return Heading(text, text, "", line)
