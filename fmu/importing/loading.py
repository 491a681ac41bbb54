"""`load`: from an FMU's file to a part."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from acausal import Expr, InputError
from acausal.arguments import by_name, positive_number
from acausal.errors import suggestion
from fmu.importing.archive import MAX_BYTES, Archive
from fmu.importing.component import ImportedFmu, Setup
from fmu.importing.description import Description, Signal
from fmu.importing.exchange import ExchangeFmu
from fmu.importing.stepping import SteppedFmu


def load(
    path: str | os.PathLike[str],
    period: float | Expr | None = None,
    *,
    offset: float | Expr = 0,
    feedthrough: bool = True,
    parameters: Mapping[str, Any] | None = None,
    start: Mapping[str, Any] | None = None,
    outputs: Sequence[str] = (),
    tolerance: float | None = None,
    max_bytes: int = MAX_BYTES,
) -> ImportedFmu:
    """An FMU of FMI 2 or 3 as a part, with its inputs, outputs and parameters. Using it runs the FMU's code.

    Parameters
    ----------
    period, offset
        With a period the FMU runs as Co-Simulation, and exchanges values at `offset + k * period`. Without one
        it runs as Model Exchange, solved together with the rest of the model.
    feedthrough
        If false, a Co-Simulation FMU's outputs are read before its inputs are set, which breaks a loop.
    parameters, start
        Values of parameters and of variables at the start, by the FMU's names. Text is allowed here.
    outputs
        Inner variables of the FMU that are to be outputs too.
    tolerance
        The relative tolerance for the FMU's own solvers.
    max_bytes
        The most that the archive may unpack to.
    """
    description = Description(Archive(path, max_bytes))
    return part_for(description, period, offset, feedthrough, parameters, start, outputs, tolerance)


def part_for(
    description: Description,
    period: float | Expr | None,
    offset: float | Expr = 0,
    feedthrough: bool = True,
    parameters: Mapping[str, Any] | None = None,
    start: Mapping[str, Any] | None = None,
    outputs: Sequence[str] = (),
    tolerance: float | None = None,
) -> ImportedFmu:
    for name, value in (("period", period), ("tolerance", tolerance)):
        if value is not None and not isinstance(value, Expr):
            positive_number(value, name)
    parameters, start = by_name(parameters, "parameters"), by_name(start, "start")
    _require_interface(description, stepped=period is not None)
    numbers, texts = _without_texts(description, parameters)
    shown = [_inner(description, name) for name in ([outputs] if isinstance(outputs, str) else outputs)]
    setup = Setup(description, list(dict.fromkeys([*description.outputs, *shown])), texts, tolerance)
    part = ExchangeFmu(setup) if period is None else SteppedFmu(setup, period, offset, feedthrough)
    part._set(numbers, start)
    return part


def _require_interface(description: Description, stepped: bool) -> None:
    path = description.archive.path
    if description.interface(stepped) is None:
        if description.interface(not stepped) is None:
            raise InputError(f"{path} offers neither Model Exchange nor Co-Simulation.")
        if stepped:
            raise InputError(f"{path} offers only Model Exchange, which has no period. Load it without one.")
        raise InputError(f"{path} offers only Co-Simulation. Give the time between its steps, as period=.")
    if any(signal.type == "Clock" and signal.causality == "input" for signal in description.signals.values()):
        raise InputError(f"{path} has input clocks, which are not supported.")
    description.require_binary(stepped)


def _without_texts(description: Description, values: Mapping[str, Any]) -> tuple[dict[str, Any], dict[Signal, str]]:
    numbers, texts = {}, {}
    for name, value in values.items():
        signal = description.signals.get(name)
        takes_text = signal is not None and signal.type == "String" and signal.causality in ("parameter", "input")
        if signal is not None and takes_text != isinstance(value, str):
            raise InputError(
                f"{name} of {description.file} takes {'text' if takes_text else 'a number'}, not {value!r}."
            )
        if signal is not None and takes_text:
            texts[signal] = value
        else:
            numbers[name] = value
    return numbers, texts


def _inner(description: Description, name: str) -> Signal:
    readable = {
        key: signal
        for key, signal in description.signals.items()
        if signal.is_number and signal.causality in ("local", "output", "calculatedParameter")
    }
    if name not in readable:
        raise InputError(f"{description.file} has no inner variable {name!r}.{suggestion(name, readable)}")
    return readable[name]
