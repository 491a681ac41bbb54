"""`acausal check`."""

from __future__ import annotations

import click

from systems.cli.targets import model_options, opened


@click.command()
@model_options
def check(name: str, scenario: str | None, settings: tuple[str, ...]) -> None:
    """Build NAME, find its start, and print what the compiler made of it."""
    with opened(name, scenario, settings) as target:
        model = target.model()
        click.echo(model.report())
        model._first_point()
    click.echo(f"\n{model.name} builds and starts.")
