"""Measured data, in the terms of a model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from acausal.arguments import by_name
from acausal.data.frames import frame_signals, is_frame
from acausal.data.tables import Table, as_table, input_value
from acausal.errors import InputError, listing, near_names, suggestion
from acausal.runtime.executable import Executable


class Record(NamedTuple):
    """The measurements of one scalar. `weights` is None where the user gave none."""

    times: np.ndarray
    values: np.ndarray
    weights: np.ndarray | None


def read_records(executable: Executable, data: Any, weights: Mapping[str, Any] | None) -> dict[str, Record]:
    """By the names of scalars. Values that are NaN count as not measured."""
    weights = by_name(weights, "weights")
    pairs, records = dict(_pairs(executable, data)), {}
    for name in weights.keys() - pairs.keys():
        raise InputError(f"There is a weight for {name}, but there are no data.")
    for name, pair in pairs.items():
        elements = executable.elements(name)
        try:
            times, values = (np.array(column, float) for column in pair)
        except (TypeError, ValueError):
            raise InputError(f"The data of {name} must be a pair (times, values) of lists of numbers.") from None
        if times.ndim != 1 or values.shape != times.shape + elements.shape:
            raise InputError(f"The data of {name} have times of shape {times.shape} but values of {values.shape}.")
        if not np.isfinite(times).all() or np.isinf(values).any():
            raise InputError(f"The data of {name} have a time that is not finite, or an infinite value.")
        weight = _weights(name, weights[name], len(times)) if name in weights else None
        for scalar, column in zip(elements.flat, values.reshape(len(times), elements.size).T):
            kept = ~np.isnan(column) if weight is None else ~np.isnan(column) & (weight > 0)
            if not kept.any():
                raise InputError(f"The data of {scalar} hold no values.")
            records[scalar] = Record(times[kept], column[kept], None if weight is None else weight[kept])
    return records


def _pairs(executable: Executable, data: Any) -> Iterator[tuple[str, Any]]:
    data = as_table(data)
    if isinstance(data, Table):
        yield from _columns(executable, data)
    elif is_frame(data):
        yield from frame_signals(data).items()
    elif isinstance(data, Mapping):
        yield from ((name, input_value(pair, name, executable.unit(name))) for name, pair in data.items())
    else:
        raise InputError(
            f"The data must be pairs (times, values) by name, a DataFrame or a table, not {type(data).__name__}."
        )


def _columns(executable: Executable, table: Table) -> list[tuple[str, Any]]:
    """The columns that are named after variables, in any letter case if that leaves no doubt."""
    variables = executable.flat.variables
    found = []
    for column in table:
        alike = [column] if column in variables else [n for n in variables if n.casefold() == column.casefold()]
        if len(alike) == 1:
            found.append((alike[0], (table.time, table.column(column, executable.unit(alike[0])))))
        elif near := near_names(column, variables):
            hint = suggestion(column, near)
            raise InputError(f"The data have a column {column!r}, but the model has no such variable.{hint}")
    if not found:
        raise InputError(f"No column of the data ({listing(table)}) is named after a variable of the model.")
    return found


def _weights(name: str, given: Any, count: int) -> np.ndarray:
    try:
        weights = np.broadcast_to(np.array(given, float), count)
    except (TypeError, ValueError):
        raise InputError(f"The weight of {name} must be a number, or a list of {count}: one for each time.") from None
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise InputError(f"The weight of {name} must be finite and not negative.")
    return weights
