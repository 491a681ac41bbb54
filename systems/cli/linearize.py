"""`acausal linearize`."""

from __future__ import annotations

import click

from systems.cli.targets import model_options, opened


@click.command()
@model_options
def linearize(name: str, scenario: str | None, settings: tuple[str, ...]) -> None:
    """Linearise NAME at a steady state, and print its poles."""
    with opened(name, scenario, settings) as target:
        model, point = target.drive.operating_point(scenario, target.values)
        click.echo(model.linearize(at=point).poles())
