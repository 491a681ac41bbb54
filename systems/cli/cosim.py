"""`acausal cosim`."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any

import click

from acausal import InputError, Result, SimulationError
from acausal.errors import suggestion
from systems.cli.run import summarise, write_outputs
from systems.cli.targets import parse_setting

size_option = click.option(
    "--max-bytes",
    type=click.IntRange(min=1),
    default=1 << 30,
    show_default=True,
    help="The most that an FMU may unpack to.",
)

_NUMBER = (int, float)
_PLAN_KEYS: dict[str, Any] = {"begin": _NUMBER, "stop": _NUMBER, "step": _NUMBER, "connections": list, "fmus": dict}
_FMU_KEYS: dict[str, Any] = {
    "path": str, "period": _NUMBER, "exchange": bool, "feedthrough": bool, "tolerance": _NUMBER,
    "parameters": dict, "inputs": dict, "start": dict, "outputs": list,
}  # fmt: skip


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="[NAME=]FILE.fmu... | PLAN.toml")
@click.option("-c", "--connect", "connections", multiple=True, metavar="INPUT=OUTPUT", help="As in load.w=motor.w.")
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Set a parameter or an input.")
@click.option("--step", type=float, help="Seconds between communication points. By default a 500th of the run.")
@click.option("--begin", type=float, help="Start time in seconds. By default 0.")
@click.option("--stop", type=float, help="End time in seconds. By default 1.")
@click.option(
    "-o", "--output", type=click.Path(file_okay=False, path_type=Path), help="Folder for result.csv and result.png."
)
@size_option
def cosim(
    files: tuple[str, ...],
    connections: tuple[str, ...],
    settings: tuple[str, ...],
    output: Path | None,
    max_bytes: int,
    **times: float | None,
) -> None:
    """Run FMUs together and print a summary. This runs their code.

    An FMU is known by its file's name, unless it is given as NAME=FILE.fmu. Options override a plan.
    """
    from fmu.importing.cosimulation import communication_points, cosimulate

    plan: dict[str, Any] = _plan(files)
    plan |= {key: value for key, value in times.items() if value is not None}
    begin, stop = plan.get("begin", 0), plan.get("stop", 1)
    step = plan.get("step", abs(stop - begin) / 500 or 1)
    communication_points(begin, stop, step)
    parts = {name: _load(entry, begin, step, max_bytes) for name, entry in plan["fmus"].items()}
    values: dict[str, dict[str, Any]] = {"inputs": {}, "parameters": {}}
    for name, entry in plan["fmus"].items():
        values["inputs"] |= {f"{name}.{key}": value for key, value in _dotted(entry.get("inputs", {})).items()}
    for name, value in map(parse_setting, settings):
        part, _, variable = name.partition(".")
        is_input = part in parts and parts[part]._is_input(variable)
        values["inputs" if is_input else "parameters"][name] = value
    pairs = [_connection(text) for text in [*plan.get("connections", []), *connections]]
    names = [f"{name}.{path}" for name, part in parts.items() for path in part._output_paths()]

    def write(result: Result | None) -> None:
        if output is not None and result is not None and len(result.time):
            write_outputs(result, output, names, names)

    try:
        result = cosimulate(
            parts, pairs, begin=begin, stop=stop, step=step, parameters=values["parameters"], inputs=values["inputs"]
        )
    except SimulationError as error:
        write(error.result)
        raise
    click.echo(f"{', '.join(parts)}: from {begin:g} to {result.time[-1]:g} s in steps of {step:g} s")
    summarise(result, result._executable.scalars(names))
    write(result)


def _plan(files: tuple[str, ...]) -> dict[str, Any]:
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
    try:
        plan = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    _check_keys(plan, _PLAN_KEYS, str(path))
    if not plan.get("fmus"):
        raise InputError(f"{path} names no FMU. Add a table such as [fmus.motor] with path = 'motor.fmu'.")
    for name, entry in plan["fmus"].items():
        if not isinstance(entry, dict) or "path" not in entry:
            raise InputError(f"{path}: fmus.{name} must be a table with a path.")
        _check_keys(entry, _FMU_KEYS, f"{path}: fmus.{name}")
        entry["path"] = path.parent / entry["path"]
    return plan


def _check_keys(table: dict[str, Any], types: dict[str, Any], place: str) -> None:
    for key, value in table.items():
        if key not in types:
            raise InputError(f"{place} has the unknown key {key!r}.{suggestion(key, types)}")
        if not isinstance(value, types[key]):
            wanted = {_NUMBER: "a number", list: "a list", dict: "a table", str: "text", bool: "true or false"}
            raise InputError(f"{place}: {key} must be {wanted[types[key]]}, not {value!r}.")


def _dotted(table: dict[str, Any]) -> dict[str, Any]:
    """TOML reads `a.b = 1` as a table in a table, but here it is one name."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= {f"{key}.{k}": v for k, v in _dotted(value).items()} if isinstance(value, dict) else {key: value}
    return flat


def _load(entry: dict[str, Any], begin: float, step: float, max_bytes: int) -> Any:
    from fmu.importing.archive import Archive
    from fmu.importing.description import Description
    from fmu.importing.loading import part_for

    description = Description(Archive(entry["path"], max_bytes))
    is_exchange = entry.get("exchange", description.interface(stepped=True) is None)
    options: dict[str, Any] = {key: entry[key] for key in ("feedthrough", "outputs", "tolerance") if key in entry}
    options |= {key: _dotted(entry.get(key, {})) for key in ("parameters", "start")}
    return part_for(description, None if is_exchange else entry.get("period", step), begin, **options)


def _connection(text: Any) -> tuple[str, str]:
    target, equals, source = (part.strip() for part in str(text).partition("="))
    if not (isinstance(text, str) and equals and target and source):
        raise InputError(f"A connection is written INPUT=OUTPUT, as in load.w=motor.w, not as {text!r}.")
    return source, target
