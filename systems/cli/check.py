"""`acausal check`."""

from __future__ import annotations

import click

from acausal import InputError
from systems.cli.cosim import size_option
from systems.cli.targets import model_options, opened


@click.command()
@model_options
@size_option
def check(name: str, scenario: str | None, settings: tuple[str, ...], max_bytes: int) -> None:
    """Build NAME, find its start, and print what the compiler made of it.

    If NAME is FILE.fmu, describe that FMU and validate it, without running its code.
    """
    if name.lower().endswith(".fmu"):
        if scenario or settings:
            raise click.UsageError("--scenario and --set do not apply to an FMU.")
        _check_fmu(name, max_bytes)
        return
    with opened(name, scenario, settings) as target:
        model = target.model()
        click.echo(model.report())
        model._first_point()
    click.echo(f"\n{model.name} builds and starts.")


def _check_fmu(path: str, max_bytes: int) -> None:
    from fmu.importing.archive import Archive
    from fmu.importing.description import Description
    from fmu.importing.inspection import describe, obstacles, problems

    description = Description(Archive(path, max_bytes))
    click.echo("\n\n".join([describe(description), *obstacles(description)]))
    if found := problems(description):
        raise InputError("\n  ".join([f"{path} breaks the FMI standard:", *found]))
    click.echo(f"\n{path} is valid.")
