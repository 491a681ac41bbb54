"""Running several FMUs together."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from acausal import InputError, Result, System, build
from acausal.arguments import by_name, positive_number, time_span
from acausal.errors import suggestion
from fmu.importing.archive import MAX_BYTES, Archive
from fmu.importing.component import ImportedFmu
from fmu.importing.description import Description
from fmu.importing.loading import part_for

_MOST_STEPS = 1e8


def cosimulate(
    fmus: Mapping[str, str | os.PathLike[str] | ImportedFmu],
    connections: Iterable[tuple[str, str]] = (),
    *,
    stop: float,
    step: float,
    begin: float = 0,
    parameters: Mapping[str, Any] | None = None,
    inputs: Mapping[str, Any] | None = None,
    max_bytes: int = MAX_BYTES,
) -> Result:
    """Run FMUs side by side. The result has a row at each communication point.

    Parameters
    ----------
    fmus
        By name, a file or a part from `load`. A file runs as Co-Simulation if it can, or else as Model Exchange.
    connections
        Pairs of an output and the input that it feeds, such as `("motor.w", "load.w")`.
    step
        The time between communication points.
    parameters, inputs
        Values by name, as for `simulate`. An input that is neither connected nor given keeps the FMU's start value.
    """
    times = communication_points(begin, stop, step)
    if not isinstance(fmus, Mapping) or not fmus:
        raise InputError("Give the FMUs as a dictionary of names and files, such as {'motor': 'motor.fmu'}.")
    system = System("cosimulation")
    parts = {}
    for name, source in fmus.items():
        if not isinstance(source, ImportedFmu):
            description = Description(Archive(source, max_bytes))
            source = part_for(description, step if description.interface(stepped=True) else None, begin)
        parts[name] = system.add(name, source)
    for connection in connections:
        if isinstance(connection, str) or len(connection) != 2:
            raise InputError(f"A connection is a pair (output, input), not {connection!r}.")
        ends = [part[variable] for _, part, variable in (_find(parts, end) for end in connection)]
        for end, text, kind in zip(ends, connection, ("output", "input")):
            if end.kind != kind:
                raise InputError(f"Cannot feed {connection[1]} from {connection[0]}: {text} is not an {kind}.")
        system.connect(*ends)
    parameters, inputs = _by_path(parts, by_name(parameters, "parameters")), _by_path(parts, by_name(inputs, "inputs"))
    return build(system, backend="interpreted").simulate(
        stop, begin=begin, times=times, parameters=parameters, inputs=inputs
    )


def communication_points(begin: float, stop: float, step: float) -> np.ndarray:
    (begin, stop), step = time_span(begin, stop), positive_number(step, "step")
    if (count := (stop - begin) / step) > _MOST_STEPS:
        raise InputError(f"A step of {step:g} s would take {count:.3g} steps. Choose a longer one.")
    return np.minimum(begin + step * np.arange(math.floor(count * (1 + 1e-13)) + 1), stop)


def _find(parts: Mapping[str, ImportedFmu], text: str) -> tuple[str, ImportedFmu, str]:
    name, _, variable = str(text).partition(".")
    if name not in parts:
        raise InputError(f"{text!r} does not begin with the name of an FMU and a dot.{suggestion(name, parts)}")
    return name, parts[name], variable


def _by_path(parts: Mapping[str, ImportedFmu], values: Mapping[str, Any]) -> dict[str, Any]:
    """The values under the model's names, where they were given under the FMUs' own."""
    renamed = {}
    for text, value in values.items():
        name, part, variable = _find(parts, text)
        renamed[f"{name}.{part._path(variable)}"] = value
    return renamed
