"""Parameter files, in TOML or JSON."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from acausal.data.numerals import split_unit
from acausal.data.text import MEGABYTE, FilePath, decode, read_bytes
from acausal.errors import InputError
from acausal.language.quantities import in_unit

MOST_PARAMETER_BYTES = 10 * MEGABYTE
_DEEPEST = 100


def read_parameters(path: FilePath) -> dict[str, Any]:
    """Values by dotted name, for `parameters=`. Texts such as "2895 rpm" are converted where they are used."""
    values = dotted(read_document(path), str(path))
    for name, value in values.items():
        _check(value, f"{path}: {name}")
    return values


def read_document(path: FilePath) -> dict[str, Any]:
    """What a TOML or JSON file holds."""
    text = decode(read_bytes(path, MOST_PARAMETER_BYTES), path).replace("\xa0", " ")  # as pasted from a web page
    is_json = Path(path).suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        content = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
        if not isinstance(content, dict):
            raise ValueError("it must hold names with values")
        if _depth(content) > _DEEPEST:
            raise RecursionError
    except RecursionError:
        raise InputError(f"{path} is nested too deeply.") from None
    except ValueError as error:
        advice = _advice(text, str(error))
        raise InputError(f"Cannot read {path} as {'JSON' if is_json else 'TOML'}: {error}.{advice}") from None
    return content


def dotted(table: dict[str, Any], place: str) -> dict[str, Any]:
    """TOML reads `a.b = 1` as a table in a table, but here it is one name."""
    try:
        return _unique(_leaves(table))
    except ValueError as error:
        raise InputError(f"{place}: {error}.") from None


def _depth(value: Any) -> int:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return 1 + max(map(_depth, items), default=0)


def _advice(text: str, error: str) -> str:
    """For a number with a unit at the place where the parser gave up."""
    if not (place := re.search(r"line (\d+),? column (\d+)", error)):
        return ""
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2]) - 1
    number = re.search(r"[-+]?\d[\d.]*([eE][-+]?\d+)?\s*$", line[:column][-100:])
    value = number[0] + re.split(r"[,\]}#]", line[column:])[0].rstrip() if number else ""
    return f' A value with a unit needs quotes: "{value}".' if split_unit(value)[1] else ""


def _unique(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    values = {}
    for name, value in pairs:
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = value
    return values


def _leaves(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key.strip()}.")
        else:
            yield prefix + key.strip(), value


def _check(value: Any, what: str) -> None:
    if isinstance(value, list):
        for item in value:
            _check(item, what)
    elif not isinstance(value, (int, float, str)) or value != value or (isinstance(value, int) and abs(value) > 1e308):
        raise InputError(f"{what} must be a number, a text such as '2895 rpm', or a list of them, not {value!r:.40}.")
    in_unit(value, None, what)
