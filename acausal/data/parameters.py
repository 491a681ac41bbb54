"""Parameter files, in TOML or JSON."""

from __future__ import annotations

import json
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from acausal.data.quantities import in_unit
from acausal.data.text import MEGABYTE, FilePath, decode, read_bytes
from acausal.errors import InputError

MOST_PARAMETER_BYTES = 10 * MEGABYTE


def read_parameters(path: FilePath) -> dict[str, Any]:
    """Values by dotted name, for `parameters=`. Texts such as "2895 rpm" are converted where they are used."""
    text = decode(read_bytes(path, MOST_PARAMETER_BYTES), path)
    is_json = Path(path).suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        content = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
        if not isinstance(content, dict):
            raise ValueError("it must hold names with values")
        values = _unique(_dotted(content))
        for name, value in values.items():
            _check(value, f"{path}: {name}")
    except RecursionError:
        raise InputError(f"{path} is nested too deeply.") from None
    except ValueError as error:
        raise InputError(
            f'Cannot read {path} as {"JSON" if is_json else "TOML"}: {error}. A value with a unit needs quotes: "5 kW".'
        ) from None
    return values


def _unique(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    values = {}
    for name, value in pairs:
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = value
    return values


def _dotted(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{key.strip()}.")
        else:
            yield prefix + key.strip(), value


def _check(value: Any, what: str) -> None:
    if isinstance(value, list):
        for item in value:
            _check(item, what)
    elif not isinstance(value, (int, float, str)) or value != value or (isinstance(value, int) and abs(value) > 1e308):
        raise InputError(f"{what} must be a number, a text such as '2895 rpm', or a list of them, not {value!r:.40}.")
    in_unit(value, None, what)
