"""`acausal export`."""

from __future__ import annotations

from pathlib import Path

import click

from acausal.arguments import positive_number
from systems.cli.options import Seconds, model_options
from systems.cli.targets import Choice, opened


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
@click.option(
    "--stop", type=Seconds(positive_number), help="The default experiment's stop time. By default the scenario's."
)
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="The default experiment's tolerance.")
@click.option("--plant", is_flag=True, help="Export the bare plant, with the system's controller left outside.")
def export(
    choice: Choice,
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
    with opened(choice) as target:
        path = output or f"{target.drive.name}{'-plant' if plant else ''}.fmu"
        model = (target.drive.plant_model if plant else target.drive.standalone_model)(target.scenario, target.values)
        fmu.export(model, path, int(fmi), chosen, backend=backend, stop=target.stop(stop, {}), rtol=rtol)
    click.echo(f"Wrote {path}")
