"""Inputs that follow columns of files."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from acausal import InputError, Model, Table
from acausal.data.tables import inputs_by_name

Reader = Callable[..., Table]


def read_feeds(texts: Iterable[str], model: Model, read: Reader) -> dict[str, Table]:
    """By input, from texts [NAME=]FILE[:COLUMN]."""
    read = cache(read)
    return {name: table for text in texts for name, table in _feed(text, model, read).items()}


def _feed(text: str, model: Model, read: Reader) -> dict[str, Table]:
    name, equals, source = text.partition("=")
    if not equals or Path(text).exists():
        return inputs_by_name(read(text), model.inputs)
    if not name.strip() or not source:
        raise InputError(f"Inputs are fed by FILE, NAME=FILE or NAME=FILE:COLUMN, not by {text!r}.")
    file, colon, column = source.rpartition(":")
    if colon and len(file) > 1 and not Path(source).exists():  # a single letter is a drive
        return {name.strip(): read(file).only(column)}
    return {name.strip(): read(source)}


def last_time(tables: dict[str, Table]) -> float:
    """Where the longest ends, but not before 0."""
    return max([0.0, *(float(table.time[-1]) for table in tables.values())])
