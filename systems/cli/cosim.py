"""`acausal cosim`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from acausal import Result, SimulationError
from systems.cli.options import Seconds, size_option
from systems.cli.output import summarise, write_outputs
from systems.cli.plan import connection, plan_of
from systems.cli.values import setting


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="[NAME=]FILE.fmu... | PLAN.toml")
@click.option("-c", "--connect", "connections", multiple=True, metavar="INPUT=OUTPUT", help="As in load.w=motor.w.")
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Set a parameter or an input.")
@click.option("--step", type=Seconds(), help="Time between communication points. By default a 500th of the run.")
@click.option("--begin", type=Seconds(), help="Start time. By default 0.")
@click.option("--stop", type=Seconds(), help="End time, as in 2 or '500 ms'. By default 1.")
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

    plan = plan_of(files)
    plan |= {key: value for key, value in times.items() if value is not None}
    begin, stop = plan.get("begin", 0), plan.get("stop", 1)
    step = plan.get("step", abs(stop - begin) / 500 or 1)
    communication_points(begin, stop, step)
    parts = {name: _load(entry, begin, step, max_bytes) for name, entry in plan["fmus"].items()}
    values: dict[str, dict[str, Any]] = {"inputs": {}, "parameters": {}}
    for name, entry in plan["fmus"].items():
        values["inputs"] |= {f"{name}.{key}": value for key, value in entry.get("inputs", {}).items()}
    for name, value in map(setting, settings):
        part, _, variable = name.partition(".")
        is_input = part in parts and parts[part]._is_input(variable)
        values["inputs" if is_input else "parameters"][name] = value
    pairs = [connection(text) for text in [*plan.get("connections", []), *connections]]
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


def _load(entry: dict[str, Any], begin: float, step: float, max_bytes: int) -> Any:
    from fmu.importing.archive import Archive
    from fmu.importing.description import Description
    from fmu.importing.loading import part_for

    description = Description(Archive(entry["path"], max_bytes))
    is_exchange = entry.get("exchange", description.interface(stepped=True) is None)
    passed = ("feedthrough", "outputs", "tolerance", "parameters", "start")
    options: dict[str, Any] = {key: entry[key] for key in passed if key in entry}
    return part_for(description, None if is_exchange else entry.get("period", step), begin, **options)
