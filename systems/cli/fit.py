"""`acausal fit`."""

from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any

import click

from acausal import FitWarning
from acausal.data.quantities import in_unit
from acausal.data.tables import read_table
from acausal.files import replacing
from systems.cli.sweep import by_name, ends
from systems.cli.targets import model_options, opened, parse_setting


@click.command()
@model_options
@click.argument("data")
@click.option(
    "--estimate",
    "unknowns",
    multiple=True,
    required=True,
    metavar="NAME[=GUESS]",
    help="A parameter, constant input or start value to find. By default the search begins at its present value.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="VARIABLE=COLUMN",
    help="Use this column for this variable. By default all columns that are named after variables are used.",
)
@click.option("--bounds", multiple=True, metavar="NAME=LOW:HIGH", help="Narrow its min and max. An end may be empty.")
@click.option(
    "--weight",
    "weights",
    multiple=True,
    metavar="VARIABLE=FACTOR",
    help="1 over its noise, in SI units. By default the noise is estimated.",
)
@click.option("--begin", type=float, default=0, show_default=True, help="The time at which the run starts.")
@click.option("--rtol", type=float, default=1e-8, show_default=True, help="Relative tolerance of each run.")
@click.option("--derivatives", type=click.Choice(["exact", "differences"]), default="exact", show_default=True)
@click.option("--max-iterations", type=click.IntRange(min=1), default=100, show_default=True)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for fit.png, estimates.csv, and parameters.json, which --params reads.",
)
def fit(
    name: str,
    scenario: str | None,
    settings: tuple[str, ...],
    data: str,
    unknowns: tuple[str, ...],
    columns: tuple[str, ...],
    bounds: tuple[str, ...],
    weights: tuple[str, ...],
    output: Path | None,
    **options: Any,
) -> None:
    """Estimate parameters of NAME from the measurements in DATA, a CSV or xlsx file.

    A column that is named after an input feeds it. The exit status is 1 if the fit does not converge.
    """
    table = read_table(data)
    chosen = {variable: table.only(column) for variable, column in by_name(columns, "--column").items()}
    estimate = dict(parse_setting(text) if "=" in text else (text.strip(), None) for text in unknowns)
    options["bounds"] = {k: [end or None for end in ends(k, text)] for k, text in by_name(bounds, "--bounds").items()}
    options["weights"] = {k: in_unit(v, "1", f"The weight of {k}") for k, v in by_name(weights, "--weight").items()}
    with opened(name, scenario, settings) as target, warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # they are printed with the table
        found = target.model().fit(chosen or table, estimate, **options)
    click.echo(found)
    if output is not None:
        with replacing(output / "parameters.json") as scratch:
            scratch.write_text(json.dumps(found.values, indent=2) + "\n", encoding="utf-8")
        with replacing(output / "estimates.csv") as scratch:
            found.to_pandas().to_csv(scratch)
        found.plot(output / "fit.png")
        click.echo(f"Wrote parameters.json, estimates.csv and fit.png in {output}")
    if not found.converged:
        raise SystemExit(1)
