"""The plan of a co-simulation, from a TOML file or from a list of FMUs."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from acausal import InputError
from acausal.arguments import real_number
from acausal.data.parameters import dotted, read_document
from acausal.errors import suggestion
from acausal.language.quantities import in_unit

_NUMBER, _TIME = (int, float), (int, float, str)
_WANTED = {_NUMBER: "a number", _TIME: "a time", list: "a list", dict: "a table", str: "text", bool: "true or false"}
_PLAN_KEYS: dict[str, Any] = {"begin": _TIME, "stop": _TIME, "step": _TIME, "connections": list, "fmus": dict}
_FMU_KEYS: dict[str, Any] = {
    "path": str, "period": _TIME, "exchange": bool, "feedthrough": bool, "tolerance": _NUMBER,
    "parameters": dict, "inputs": dict, "start": dict, "outputs": list,
}  # fmt: skip


def plan_of(files: tuple[str, ...]) -> dict[str, Any]:
    """Its times are in seconds, and each FMU's parameters, inputs and start values go by dotted names."""
    if any(file.lower().endswith(".toml") for file in files):
        if len(files) > 1:
            raise InputError("Give either one TOML file or FMUs, not both.")
        return _read_plan(Path(files[0]))
    fmus = {}
    for text in files:
        name, equals, path = text.partition("=")
        if not equals or not name.isidentifier():
            name, path = re.sub(r"\W", "_", Path(text).stem), text
        if name in fmus or not name[:1].isalpha():
            raise InputError(f"{path} cannot be called {name!r}. Give it a name of its own, as NAME={path}.")
        fmus[name] = {"path": path}
    return {"fmus": fmus}


def _read_plan(path: Path) -> dict[str, Any]:
    plan = _checked(read_document(path), _PLAN_KEYS, str(path))
    if not plan.get("fmus"):
        raise InputError(f"{path} names no FMU. Add a table such as [fmus.motor] with path = 'motor.fmu'.")
    for name, entry in plan["fmus"].items():
        place = f"{path}: fmus.{name}"
        if not isinstance(entry, dict) or "path" not in entry:
            raise InputError(f"{place} must be a table with a path.")
        _checked(entry, _FMU_KEYS, place)
        entry |= {key: dotted(value, f"{place}.{key}") for key, value in entry.items() if isinstance(value, dict)}
        entry["path"] = path.parent / entry["path"].strip()
    return plan


def _checked(table: dict[str, Any], types: dict[str, Any], place: str) -> dict[str, Any]:
    """The same table, with its times in seconds."""
    for key, value in table.items():
        if key not in types:
            raise InputError(f"{place} has the unknown key {key!r}.{suggestion(key, types)}")
        what = f"{place}: {key}"
        if not isinstance(value, types[key]):
            raise InputError(f"{what} must be {_WANTED[types[key]]}, not {value!r}.")
        if types[key] is _TIME:
            table[key] = real_number(in_unit(value, "s", what), what)
    return table


def connection(text: Any) -> tuple[str, str]:
    """The output and the input."""
    target, equals, source = (part.strip() for part in str(text).partition("="))
    if not (isinstance(text, str) and equals and target and source):
        raise InputError(f"A connection is written INPUT=OUTPUT, as in load.w=motor.w, not as {text!r}.")
    return source, target
