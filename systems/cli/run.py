"""`acausal list` and `acausal run`."""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import click

import systems
from acausal import InputError, SimulationError
from systems.cli.feeds import Reader, read_feeds
from systems.cli.options import feed_option, model_options, stop_option, table_options
from systems.cli.output import summarise, write_outputs
from systems.cli.targets import Choice, opened
from systems.figures import Figure
from systems.report.text import verdict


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
    help="Folder for result.csv, result.png and report.html.",
)
@stop_option
@feed_option()
@click.option(
    "--save",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Keep the whole result: for Modelica viewers if the name ends in .mat, or else for load_result.",
)
@click.option("--variable", "variables", multiple=True, metavar="NAME", help="Also write this variable.")
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="Relative tolerance.")
@click.option("--method", type=click.Choice(["auto", "explicit", "implicit"]), default="auto", show_default=True)
@click.option("--report/--no-report", default=True, help="Whether -o also writes report.html. It does by default.")
@table_options
def run(
    choice: Choice,
    read: Reader,
    output: Path | None,
    stop: float | None,
    feeds: tuple[str, ...],
    save: Path | None,
    variables: tuple[str, ...],
    rtol: float,
    method: str,
    report: bool,
) -> None:
    """Simulate NAME and print a summary, with its key figures as met or missed."""
    with opened(choice) as target:
        model = target.model()
        shown = list(dict.fromkeys([*model.outputs, *model._executable.scalars(variables)]))
        # A user's own model has no chosen outputs, so its file gets every variable.
        written = shown if choice.name in systems.NAMES else []
        inputs = read_feeds(feeds, model, read)
        stop = target.stop(stop, inputs)
        try:
            done = target.drive.run(
                target.scenario, target.values, stop=stop, model=model, inputs=inputs, rtol=rtol, method=method
            )
        except SimulationError as error:
            if output is not None and error.result is not None and len(error.result.time):
                write_outputs(error.result, output, written, shown)
            raise
        result, counts = done.result, done.result.statistics
        title = f"{target.drive.name}, scenario {done.scenario}"
        click.echo(f"{title}: {result.time[-1]:g} s in {counts['steps']} steps and {counts['events']} events")
        summarise(result, shown)
        if output is not None:
            write_outputs(result, output, written, shown)
        if save is not None:
            (result.to_mat if save.suffix.lower() == ".mat" else result.save)(save)
            click.echo(f"Wrote {save}")
        if output is not None and report:
            systems.write_report(done, output / "report.html", variables=shown)
            click.echo(f"Wrote {output / 'report.html'}")
        try:
            _judge(done.figures)
        except InputError as error:
            if not choice.options:
                raise
            warnings.warn(f"The scenario's figures do not fit the model with these options. {error}", stacklevel=1)


def _judge(figures: list[Figure]) -> None:
    if not figures:
        return
    rows = [("figure", "computed", "expected or required", "")]
    rows += [
        (f.label, f"{f.value + 0.0:.6g} {f.unit}", f.target.replace("≥", ">=").replace("≤", "<="), verdict(f))
        for f in figures
    ]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows)
    encoding = sys.stdout.encoding or "utf-8"  # not every console has a sign for every unit
    click.echo("\n".join(["", *lines]).encode(encoding, "replace").decode(encoding))
