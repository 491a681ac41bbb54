"""`acausal check`."""

from __future__ import annotations

import click

from acausal import InputError
from systems.cli.options import model_options, size_option
from systems.cli.targets import Choice, opened


@click.command()
@model_options
@size_option
def check(choice: Choice, max_bytes: int) -> None:
    """Build NAME, find its start, and print what the compiler made of it.

    If NAME is FILE.fmu, describe that FMU and validate it, without running its code.
    """
    if choice.name.lower().endswith(".fmu"):
        if choice.scenario or choice.values or choice.options:
            raise click.UsageError("--scenario, --set, --params and --option do not apply to an FMU.")
        _check_fmu(choice.name, max_bytes)
        return
    with opened(choice) as target:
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
