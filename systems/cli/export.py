"""`acausal export`."""

from __future__ import annotations

import warnings
from pathlib import Path

import click

from systems.cli.targets import model_options, opened


@click.command()
@model_options
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="The FMU's file. [NAME.fmu]")
@click.option("--fmi", type=click.Choice(["2", "3"]), default="2", show_default=True, help="The version of FMI.")
@click.option(
    "--platform",
    "platforms",
    multiple=True,
    help="linux, windows, macos, a name such as aarch64-linux, or all. May be repeated. By default this computer's.",
)
@click.option(
    "--backend",
    type=click.Choice(["c", "python"]),
    default="c",
    show_default=True,
    help="python is for models that contain Python code.",
)
@click.option("--stop", type=float, help="The default experiment's stop time. By default the scenario's.")
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="The default experiment's tolerance.")
@click.option("--plant", is_flag=True, help="Export the bare plant, with the system's controller left outside.")
def export(
    name: str,
    scenario: str | None,
    settings: tuple[str, ...],
    output: Path | None,
    fmi: str,
    platforms: tuple[str, ...],
    backend: str,
    stop: float | None,
    rtol: float,
    plant: bool,
) -> None:
    """Write NAME as an FMU, for Model Exchange and Co-Simulation."""
    import fmu

    chosen = [platform.strip() for option in platforms for platform in option.split(",")] or None
    with opened(name, scenario, settings) as target, warnings.catch_warnings(record=True) as notes:
        stop = target.drive.scenario(scenario).stop if stop is None else stop
        path = output or f"{target.drive.name}{'-plant' if plant else ''}.fmu"
        model = (target.drive.plant_model if plant else target.drive.standalone_model)(scenario, target.values)
        fmu.export(model, path, int(fmi), chosen, backend=backend, stop=stop, rtol=rtol)
    click.echo(f"Wrote {path}")
    for note in notes:
        click.echo(note.message)
