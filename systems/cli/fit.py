"""`acausal fit`."""

from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any

import click

from acausal import FitWarning, InputError
from acausal.files import replacing
from acausal.language.quantities import in_unit
from systems.cli.feeds import Reader, read_feeds
from systems.cli.options import Seconds, feed_option, model_options, table_options
from systems.cli.targets import Choice, opened
from systems.cli.values import ends, named, setting
from systems.continued import Continued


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
@feed_option()
@click.option("--begin", type=Seconds(), default=0, show_default=True, help="The time at which the run starts.")
@click.option("--rtol", type=float, default=1e-8, show_default=True, help="Relative tolerance of each run.")
@click.option(
    "--derivatives",
    type=click.Choice(["exact", "differences"]),
    help="By default exact, unless the scenario goes on from another run.",
)
@click.option("--max-iterations", type=click.IntRange(min=1), default=100, show_default=True)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for fit.png, estimates.csv, and parameters.json, which --params reads.",
)
@table_options
def fit(
    choice: Choice,
    read: Reader,
    feeds: tuple[str, ...],
    derivatives: str | None,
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
    table = read(data)
    chosen = {variable: table.only(column) for variable, column in named(columns, "--column").items()}
    estimate = dict(setting(text, "--estimate") if "=" in text else (text.strip(), None) for text in unknowns)
    options["bounds"] = {k: [end or None for end in ends(k, text)] for k, text in named(bounds, "--bounds").items()}
    options["weights"] = {k: in_unit(v, "1", f"The weight of {k}") for k, v in named(weights, "--weight").items()}
    with opened(choice) as target, warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # they are printed with the table
        model = target.study_model()
        if isinstance(model, Continued):
            if derivatives == "exact":
                raise InputError("Exact derivatives cannot follow a scenario that goes on from another run.")
            derivatives = "differences"
        options |= {"derivatives": derivatives or "exact", "inputs": read_feeds(feeds, model, read)}
        found = model.fit(chosen or table, estimate, **options)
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
