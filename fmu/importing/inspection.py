"""Describing and validating an FMU, without running its code."""

from __future__ import annotations

from collections.abc import Iterator

from acausal import InputError
from fmu.importing.description import Description, Signal

KINDS = {"Model Exchange": False, "Co-Simulation": True}  # whether each is stepped


def describe(description: Description) -> str:
    model, experiment = description.model, description.model.defaultExperiment
    planned = {key: getattr(experiment, key, None) for key in ("startTime", "stopTime", "stepSize", "tolerance")}
    facts = {
        "model": model.modelName,
        "description": model.description,
        "made by": model.generationTool,
        "FMI": model.fmiVersion,
        "kinds": ", ".join(kind for kind, stepped in KINDS.items() if description.interface(stepped)),
        "binaries": ", ".join(description.archive.platforms) or "none",
        "states": str(model.numberOfContinuousStates),
        "event indicators": str(model.numberOfEventIndicators),
        "experiment": ", ".join(f"{key} {value}" for key, value in planned.items() if value),
    }
    lines = [f"{key:<18}{_printable(value)}" for key, value in facts.items() if value]
    for causality in ("input", "output", "parameter"):
        if signals := [signal for signal in description.signals.values() if signal.causality == causality]:
            lines += ["", f"{causality}s", *_table([_row(description, signal) for signal in signals])]
    return "\n".join(lines)


def problems(description: Description) -> list[str]:
    """Where the FMU breaks the standard."""
    from fmpy.validation import validate_fmu

    found = [_printable(problem) for problem in validate_fmu(description.archive.stream())]
    if not description.archive.platforms and not any(name.startswith("sources/") for name in description.archive.names):
        found.append("It has neither binaries nor sources.")
    return found


def obstacles(description: Description) -> list[str]:
    """Why a valid FMU cannot be loaded on this machine."""
    found = []
    for stepped in KINDS.values():
        try:
            if description.interface(stepped):
                description.require_binary(stepped)
        except InputError as error:
            found.append(_printable(str(error)))
    return list(dict.fromkeys(found))


def _row(description: Description, signal: Signal) -> list[str]:
    shape = f"[{', '.join(map(str, signal.shape))}]" if signal.shape else ""
    start = " ".join(f"{value:g}" for value in (signal.start or ())[:4]) + (
        " ..." if len(signal.start or ()) > 4 else ""
    )
    feeds = description.feeds(signal) if signal.causality == "output" else ()
    direct = f"(directly from {', '.join(u.name for u in feeds)})" if feeds else ""
    return [signal.name, signal.type + shape, signal.unit, start, f"{signal.doc} {direct}".strip()]


def _table(rows: list[list[str]]) -> Iterator[str]:
    rows = [list(map(_printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths) if width).rstrip()


def _printable(text: str) -> str:
    """A stranger's text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
