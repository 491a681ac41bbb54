"""Names that FMI's structured convention allows, and that stay distinct in a Modelica importer."""

from __future__ import annotations

import re
from collections.abc import Sequence

# Modelica's keywords and built-in names, and what OpenModelica's importFMU declares beside the variables.
_RESERVED = frozenset(
    """algorithm and annotation block break class connect connector constant constrainedby der discrete each else
    elseif elsewhen encapsulated end enumeration equation expandable extends external false final flow for function if
    import impure in initial inner input loop model not operator or outer output package parameter partial protected
    public pure record redeclare replaceable return stream then true type when while within time Real Integer Boolean
    String pre change reinit terminate logLevel debugLogging fmuWorkingDir fmi2me fmi2Functions flowTime flowStartTime
    flowParamsStart flowInitInputs flowStatesInputs flowInitialized flowEnterInitialization nextEventTime startTime
    numberOfContinuousStates numberOfEventIndicators callEventUpdate newStatesAvailable triggerDSSEvent
    realInputVariables""".split()  # noqa: SIM905
)
_DERIVATIVE = re.compile(r"der\((.*)\)", re.DOTALL)
_INDEXED = re.compile(r"(.*?)((?:\[[0-9]+\])*)", re.DOTALL)


def identifier(text: str) -> str:
    """The text in ASCII letters, digits and underscores, with no digit first."""
    if not text.isascii():
        from anyascii import anyascii

        text = anyascii(text)
    text = re.sub(r"[^A-Za-z0-9_]", "_", text)
    return text if text and not text[0].isdigit() else f"_{text}"


def model_identifier(name: str) -> str:
    """It names the binary, and Windows keeps some names for devices."""
    text = identifier(name)[:64]
    return f"{text}_" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", text, re.IGNORECASE) else text


def fmi_names(names: Sequence[str]) -> list[str]:
    """A name for each. Those that are fit already keep theirs, and of two that clash the first does."""
    parsed = [_parse(name) for name in names]
    chosen: dict[int, str] = {}
    taken = set(_RESERVED)
    renamed: dict[str, list[list[str]]] = {}
    for k in sorted(range(len(names)), key=lambda k: (parsed[k][2], _spelled(*parsed[k][1:]) != names[k])):
        base, parts, order = parsed[k]
        parts = [list(part) for part in renamed.get(base, parts)]  # a derivative follows its variable
        while (flat := re.sub(r"\W", "_", _spelled(parts, order))) in taken:
            parts[-1][0] += "_"
        taken.add(flat)
        renamed.setdefault(base, parts)
        chosen[k] = _spelled(parts, order)
    return [chosen[k] for k in range(len(names))]


def _parse(name: str) -> tuple[str, list[list[str]], int]:
    """The name inside any der(), its parts as [identifier, indices], and the order of the derivative."""
    order = 0
    while match := _DERIVATIVE.fullmatch(name):
        name, order = match[1], order + 1
    parts = []
    for part in name.split("."):
        match = _INDEXED.fullmatch(part)
        assert match
        parts.append([identifier(match[1]), match[2].replace("][", ",")])
    if re.sub(r"\W", "_", _spelled(parts, 0)).startswith("fmi_"):
        parts[0][0] = f"_{parts[0][0]}"
    return name, parts, order


def _spelled(parts: list[list[str]], order: int) -> str:
    text = ".".join(map("".join, parts))
    return text if not order else f"der({text})" if order == 1 else f"der({text},{order})"
