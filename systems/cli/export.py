"""`acausal export`."""

from __future__ import annotations

from pathlib import Path

import click

from systems.cli.targets import model_options, opened


@click.command()
@model_options
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="The FMU's file.")
def export(name: str, scenario: str | None, settings: tuple[str, ...], output: Path | None) -> None:
    """Write NAME as an FMU."""
    import fmu

    with opened(name, scenario, settings) as target:
        fmu.export(target.model(), output or f"{target.drive.name}.fmu")
