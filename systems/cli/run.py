"""`acausal list` and `acausal run`."""

from __future__ import annotations

from pathlib import Path

import click

import systems
from acausal import Result, SimulationError
from systems.cli.targets import model_options, opened

_MOST_CURVES = 12


@click.command("list")
def list_systems() -> None:
    """List the systems and their scenarios."""
    for drive in map(systems.get, systems.NAMES):
        click.echo(f"{drive.name}: {drive.doc}")
        for name, scenario in drive.scenarios.items():
            click.echo(f"    {name:<16}{scenario.doc}")


@click.command()
@model_options
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for result.csv and result.png.",
)
@click.option(
    "--stop",
    type=click.FloatRange(min=0, min_open=True, max=1e15),
    help="End time in seconds. By default the scenario's, or 1.",
)
@click.option("--variable", "variables", multiple=True, metavar="NAME", help="Also write this variable.")
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="Relative tolerance.")
@click.option("--method", type=click.Choice(["auto", "explicit", "implicit"]), default="auto", show_default=True)
def run(
    name: str,
    scenario: str | None,
    settings: tuple[str, ...],
    output: Path | None,
    stop: float | None,
    variables: tuple[str, ...],
    rtol: float,
    method: str,
) -> None:
    """Simulate NAME and print a summary."""
    with opened(name, scenario, settings) as target:
        model, times = target.model(), target.drive.times(scenario, stop)
        shown = list(dict.fromkeys([*model.outputs, *model._executable.scalars(variables)]))
        # A user's own model has no chosen outputs, so its file gets every variable.
        written = shown if name in systems.NAMES else []
        try:
            result = model.simulate(times[-1], times=times, rtol=rtol, method=method)
        except SimulationError as error:
            if output is not None and error.result is not None and len(error.result.time):
                _write(error.result, output, written, shown)
            raise
    counts = result.statistics
    title = f"{target.drive.name}, scenario {scenario or next(iter(target.drive.scenarios))}"
    click.echo(f"{title}: {times[-1]:g} s in {counts['steps']} steps and {counts['events']} events")
    _summarise(result, shown)
    if output is not None:
        _write(result, output, written, shown)


def _summarise(result: Result, names: list[str]) -> None:
    width = max(map(len, [*names, "variable"]))
    click.echo(f"{'variable':<{width}}  {'unit':<8}{'final':>13}{'minimum':>13}{'maximum':>13}")
    for name in names:
        values = result[name] + 0.0
        click.echo(
            f"{name:<{width}}  {result.unit(name):<8}{values[-1]:>13.6g}{values.min():>13.6g}{values.max():>13.6g}"
        )


def _write(result: Result, folder: Path, written: list[str], shown: list[str]) -> None:
    result.to_csv(folder / "result.csv", *written)
    result.plot(*shown[:_MOST_CURVES], path=folder / "result.png")
    click.echo(f"Wrote {folder / 'result.csv'} and {folder / 'result.png'}")
