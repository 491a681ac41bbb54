"""Tables from spreadsheets, oscilloscopes and other simulators."""

from __future__ import annotations

import copy
import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from acausal.data import numerals
from acausal.data.cells import Row, read_rows
from acausal.data.columns import parse_column
from acausal.data.frames import frame_signals, is_frame
from acausal.data.headers import TIME_NAMES, Heading, split_table
from acausal.data.text import FilePath
from acausal.errors import InputError, UnknownNameError, listing, near_names, suggestion
from acausal.language.quantities import convert, in_unit, is_unit

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def read_table(
    path: FilePath,
    *,
    time: str | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a CSV, TSV or xlsx file. The options are needed only where the file leaves something open.

    `time` names the column of times, `units` gives columns' units in place of the file's, `sheet` chooses
    from a workbook, `decimal` is "." or ",", and `encoding` is a code page such as "cp1251".
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}.")
    rows, delimiter = read_rows(path, sheet, encoding)
    headings, data = split_table(rows, path)
    marks = (decimal, "") if decimal else numerals.decimal_mark((c for row in data for c in row.cells), delimiter)
    return Table(path, headings, data, marks, not delimiter, time, units or {})


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


class Table(Mapping[str, np.ndarray]):
    """A file's columns by name, in any letter case, as arrays in SI units: `table["speed"]` beside `table.time`.

    Iterating gives the columns that have numbers, except the times. A column is checked when it is read.
    """

    def __init__(
        self,
        path: FilePath,
        headings: list[Heading],
        rows: list[Row],
        marks: tuple[str, str],
        is_workbook: bool,
        time: str | None,
        units: Mapping[str, str],
    ) -> None:
        self._path, self._headings, self._rows, self._marks = path, headings, rows, marks
        self._is_workbook, self._chosen = is_workbook, False
        self._numbers: dict[int, np.ndarray] = {}
        for name, unit in units.items():
            k = self._index(name)
            headings[k] = headings[k]._replace(unit=unit)
        named = [k for k, heading in enumerate(headings) if heading.name]
        # T is more often a temperature or a torque, unless it comes first.
        timely = [k for name in TIME_NAMES for k in named if _folded(headings[k].name) == name]
        timely = [k for k in timely if k == named[0] or headings[k].name != "T"]
        timely += [k for k in named if (unit := self._unit(k)) and is_unit(unit, "s")]
        self._time = self._index(time) if time is not None else [*timely, *named][0]
        self._signals = [k for k in named if k != self._time and self._has_numbers(k)]

    @property
    def columns(self) -> list[str]:
        """The names of all columns in the file's order, with or without numbers, the times too."""
        return [heading.name for heading in self._headings if heading.name]

    def _unit(self, k: int) -> str:
        return self._headings[k].unit or numerals.split_unit(self._rows[0].cell(k))[1]

    def _has_numbers(self, k: int) -> bool:
        return any(numerals.is_value(row.cell(k)) for row in self._rows)

    def _matches(self, name: str) -> list[int]:
        for spelled in (str, _folded):
            found = [k for k, h in enumerate(self._headings) if spelled(name) in (spelled(h.name), spelled(h.text))]
            if found:
                return found
        return []

    def _index(self, name: str) -> int:
        found = self._matches(name)
        if not found:
            raise UnknownNameError(f"{self._path} has no column {name!r}.{suggestion(name, self.columns)}")
        if len(found) > 1:
            raise InputError(f"{self._path}, line {self._headings[0].line}: {len(found)} columns are called {name!r}.")
        return found[0]

    def _read(self, k: int, unit: str | None) -> np.ndarray:
        if k not in self._numbers:
            self._numbers[k], self._headings[k] = parse_column(
                self._path, self._headings[k], self._rows, k, self._marks, self._is_workbook
            )
        heading = self._headings[k]
        what = f"{self._path}, line {heading.line}: the column {heading.name!r}"
        return convert(self._numbers[k], heading.unit, unit, what) if heading.unit else self._numbers[k].copy()

    @property
    def time(self) -> np.ndarray:
        """The times in seconds. They never fall; a repeated one is a step."""
        times = self._read(self._time, "s")
        if (back := np.flatnonzero(np.diff(times) < 0)).size:
            raise InputError(
                f"{self._path}, line {self._rows[back[0] + 1].line}: time runs backwards, "
                f"from {times[back[0]]:g} to {times[back[0] + 1]:g} s."
            )
        return times

    def column(self, name: str, unit: str | None = None) -> np.ndarray:
        """A column in `unit`, with which the file's unit must agree, or else in SI units."""
        return self._read(self._index(name), unit)

    def only(self, name: str) -> Table:
        """The times and this one column, to feed an input of another name."""
        table = copy.copy(self)
        table._signals, table._chosen = [self._index(name)], True
        return table

    def _signal(self, name: str, unit: str | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The times and the values of the column of this name, or else of the only one."""
        if len(self._signals) == 1 and (self._chosen or name not in self):
            return self.time, self._read(self._signals[0], unit)
        return self.time, self.column(name, unit)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.column(name)

    def __contains__(self, name: Any) -> bool:
        return bool(self._matches(name))

    def __iter__(self) -> Iterator[str]:
        return (self._headings[k].name for k in self._signals)

    def __len__(self) -> int:
        return len(self._signals)

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<Table {self._path}: {len(self._rows)} rows of {listing(self)} over {self._headings[self._time].name}>"


def as_table(given: Any) -> Any:
    """The table in a file. Anything but a path is left as it is."""
    return read_table(given) if isinstance(given, (str, os.PathLike)) else given


def inputs_by_name(given: Any, names: list[str]) -> Any:
    """Of a table, a file or a DataFrame, the columns that are named after inputs. Anything else is left as it is."""
    if is_frame(given):
        signals = frame_signals(given)
        pairs = {name: signals[name] for name in names if name in signals}
        _check_fed("the DataFrame", [str(name) for name in signals if name not in pairs], pairs, names)
        return pairs
    if not isinstance(table := as_table(given), Table):
        return given
    fed = {name: table.only(name) for name in names if set(table._matches(name)) - {table._time}}
    used = {column._signals[0] for column in fed.values()}
    _check_fed(str(table._path), [table._headings[k].name for k in table._signals if k not in used], fed, names)
    return fed


def _check_fed(source: str, unused: list[str], fed: Iterable[str], names: list[str]) -> None:
    """A misspelt column would leave its input at the default without a word."""
    if not fed:
        raise InputError(
            f"No column of {source} ({listing(unused)}) is named after an input ({listing(names) or 'none'})."
        )
    for column in unused:
        if near := near_names(column, [name for name in names if name not in fed]):
            raise InputError(f"The column {column!r} of {source} is named after no input.{suggestion(column, near)}")


def input_value(value: Any, name: str, unit: str) -> Any:
    """A table, a file or a DataFrame as the pair (times, values), and a text such as "5 kN.m" as a number.

    Of several columns, that of this name is taken. Units are converted to `unit`.
    """
    if isinstance(value, str) and not value.lower().endswith(SUFFIXES):
        return in_unit(value, unit, f"The input {name}")
    if is_frame(value):
        signals = frame_signals(value)
        return next(iter(signals.values())) if len(signals) == 1 else inputs_by_name(value, [name])[name]
    value = as_table(value)
    return value._signal(name, unit) if isinstance(value, Table) else value
