"""The rows of a CSV, TSV or xlsx file, as text."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

from acausal.data.numerals import split_unit
from acausal.data.text import MEGABYTE, FilePath, decode, read_bytes, table_option
from acausal.errors import InputError, listing, suggestion

MOST_TABLE_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 400 * MEGABYTE
MOST_CELLS = 20_000_000
_SPACED = re.compile(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?( +[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+")  # as in 0,5 1,5
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, k: int) -> str:
        return self.cells[k] if k < len(self.cells) else ""


def read_rows(path: FilePath, sheet: str | None, encoding: str | None) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter, which is empty for a workbook."""
    content = read_bytes(path, MOST_TABLE_BYTES)
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_rows(content, path, sheet), ""
    return _text_rows(decode(content, path, encoding).split("\n"), path)


def _text_rows(lines: list[str], path: FilePath) -> tuple[list[Row], str]:
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines)
    if sum(line.count(delimiter) + 1 for line in lines) > MOST_CELLS * (10 if delimiter == " " else 1):
        raise InputError(f"{path} has more than the limit of {MOST_CELLS} cells.")
    if delimiter == " ":
        split = (Row(k, re.split(r"(?<!#)\s+(?![\[(])", line.strip())) for k, line in enumerate(lines, 1))
        return [row for row in split if any(row.cells)], delimiter
    # A stray quote in a comment must not swallow the lines below it.
    lines = [(line.replace('"', "") if line.startswith("#") else line) + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if reader.line_num == len(lines) > line and cells[-1].endswith("\n"):
                raise csv.Error("a quote is never closed")
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}.") from None
    return rows, delimiter


def _delimiter(lines: list[str]) -> str:
    """Judged by the rows of numbers. The comma comes last, as it may be a decimal one."""
    sample = [line for line in lines[:2000] if re.match(r"[\s\"',;|]*[-+−]?[.,]?\d", line)] or lines[:2000]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line.strip(" ") for line in sample) > len(sample):
            spaced = delimiter == "," and all(_SPACED.fullmatch(line.strip()) for line in sample)
            return " " if spaced else delimiter
    return " "


def _workbook_rows(content: bytes, path: FilePath, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if sheet is not None and sheet not in book.sheetnames:
                raise InputError(f"{path} has no sheet {sheet!r}.{suggestion(sheet, book.sheetnames)}")
            pages = [book[sheet]] if sheet else [page for page in book.worksheets if page.sheet_state == "visible"]
            found = {page.title: rows for page in pages if (rows := _sheet_rows(page, path))}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell reader, each in its own way
        raise InputError(f"{path} is not a readable xlsx workbook: {error}") from error
    tables = [title for title, rows in found.items() if _has_numbers(rows)]
    if len(tables) > 1:
        raise InputError(f"{path} has numbers on the sheets {listing(tables)}. Choose one: {table_option('sheet')}.")
    return found[tables[0]] if tables else []


def _has_numbers(rows: list[Row]) -> bool:
    return any(re.fullmatch(r"[-+]?\d[\d.,e+-]*", split_unit(cell)[0]) for row in rows for cell in row.cells)


def _sheet_rows(page: Any, path: FilePath) -> list[Row]:
    page.reset_dimensions()  # some programs state wrong ones
    rows, count = [], 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        if (count := count + len(values) + 1) > MOST_CELLS:
            raise InputError(f"{path} has more than the limit of {MOST_CELLS} cells.")
        if any(cells := [_cell_text(value) for value in values]):
            rows.append(Row(line, cells))
    return rows


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return f"0:00:{value.total_seconds():09.6f}"
    if isinstance(value, float):
        return f"{value:.17e}"  # which no decimal mark in the cells of text can make ambiguous
    return "" if value is None else str(value).strip()
