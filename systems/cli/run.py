"""`acausal list` and `acausal run`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

import systems
from acausal import InputError, Model, Result, SimulationError
from acausal.data.tables import Table, inputs_by_name, read_table
from systems.cli.targets import model_options, opened
from systems.figures import Figure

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
    help="Folder for result.csv, result.png and report.html.",
)
@click.option(
    "--stop",
    type=click.FloatRange(min=0, min_open=True, max=1e15),
    help="End time in seconds. By default the scenario's, or 1.",
)
@click.option(
    "--input",
    "tables",
    multiple=True,
    metavar="[NAME=]FILE[:COLUMN]",
    help="Feed inputs from a CSV or xlsx file: those that its columns are named after, or the input NAME.",
)
@click.option(
    "--save",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Keep the whole result: for Modelica viewers if the name ends in .mat, or else for load_result.",
)
@click.option("--variable", "variables", multiple=True, metavar="NAME", help="Also write this variable.")
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="Relative tolerance.")
@click.option("--method", type=click.Choice(["auto", "explicit", "implicit"]), default="auto", show_default=True)
@click.option("--report/--no-report", default=True, help="Whether -o also writes report.html. It does by default.")
def run(
    name: str,
    scenario: str | None,
    settings: tuple[str, ...],
    output: Path | None,
    stop: float | None,
    tables: tuple[str, ...],
    save: Path | None,
    variables: tuple[str, ...],
    rtol: float,
    method: str,
    report: bool,
) -> None:
    """Simulate NAME and print a summary, with its key figures as met or missed."""
    with opened(name, scenario, settings) as target:
        model = target.model()
        shown = list(dict.fromkeys([*model.outputs, *model._executable.scalars(variables)]))
        # A user's own model has no chosen outputs, so its file gets every variable.
        written = shown if name in systems.NAMES else []
        inputs = {key: table for text in tables for key, table in _inputs(text, model).items()}
        try:
            done = target.drive.run(
                scenario, target.values, stop=stop, model=model, inputs=inputs, rtol=rtol, method=method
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
            from systems.report import write_report

            write_report(done, output / "report.html", variables=shown)
            click.echo(f"Wrote {output / 'report.html'}")
        _judge(done.figures)


def _inputs(text: str, model: Model) -> dict[str, Table]:
    name, equals, source = text.partition("=")
    if not equals or Path(text).exists():
        return inputs_by_name(text, model.inputs)
    if not name.strip() or not source:
        raise InputError(f"--input takes FILE, NAME=FILE or NAME=FILE:COLUMN, not {text!r}.")
    file, colon, column = source.rpartition(":")
    if colon and len(file) > 1 and not Path(source).exists():  # a single letter is a drive
        return {name.strip(): read_table(file).only(column)}
    return {name.strip(): read_table(source)}


def summarise(result: Result, names: list[str]) -> None:
    width = max(map(len, [*names, "variable"]))
    click.echo(f"{'variable':<{width}}  {'unit':<8}{'final':>13}{'minimum':>13}{'maximum':>13}")
    for name in names:
        values = result[name] + 0.0
        click.echo(
            f"{name:<{width}}  {result.unit(name):<8}{values[-1]:>13.6g}{values.min():>13.6g}{values.max():>13.6g}"
        )


def _judge(figures: list[Figure]) -> None:
    from systems.report.text import verdict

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


def write_outputs(result: Result, folder: Path, written: list[str], shown: list[str]) -> None:
    result.to_csv(folder / "result.csv", *written)
    result.plot(*shown[:_MOST_CURVES], path=folder / "result.png")
    click.echo(f"Wrote {folder / 'result.csv'} and {folder / 'result.png'}")
