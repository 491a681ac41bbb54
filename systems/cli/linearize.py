"""`acausal linearize`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np

from acausal import InputError, Model, Point, Table, linear
from acausal.data.tables import SUFFIXES
from systems.cli.feeds import Reader, last_time, read_feeds
from systems.cli.linear_output import show_locus, show_loop, show_point, show_responses
from systems.cli.options import Seconds, feed_option, model_options, table_options
from systems.cli.targets import Choice, Target, opened
from systems.cli.values import counted_range, named, setting

_COUNTS = range(2, 10_001)


@click.command()
@model_options
@click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="NAME",
    help="The linear model's input: an input, a parameter or a block's input.",
)
@click.option("--output", "outputs", multiple=True, metavar="NAME", help="Any variable.")
@click.option("--at", type=Seconds(), help="Linearise at this instant of a run, not at a steady state.")
@feed_option("--feed")
@click.option("--steady", is_flag=True, help="With --at: go on to the steady state nearest to that instant.")
@click.option("--hold", multiple=True, metavar="NAME=VALUE", help="Trim: hold a variable at a value.")
@click.option("--solve-for", multiple=True, metavar="NAME", help="Trim: solve for this input or parameter.")
@click.option("--frozen", multiple=True, metavar="NAME", help="A slow state that keeps its value in the steady state.")
@click.option("--loop", metavar="SIGNAL", help="Analyse the loop through this signal, in place of inputs and outputs.")
@click.option("--open", "cut", multiple=True, metavar="SIGNAL", help="Open the loop through this signal.")
@click.option("--locus", metavar="NAME=LOW:HIGH[:N]", help="Root locus over a parameter or an input.")
@click.option(
    "--remove-advancing/--keep-advancing",
    default=True,
    show_default=True,
    help="Leave out states that only advance, such as absolute angles.",
)
@click.option("--discrete", is_flag=True, help="For a sampled model: the exact discrete-time model.")
@click.option("--pade", type=int, default=3, show_default=True, help="Order of the approximation of dead times.")
@click.option("-o", "folder", type=click.Path(file_okay=False, path_type=Path), help="Folder for plots and matrices.")
@table_options
def linearize(
    choice: Choice,
    read: Reader,
    feeds: tuple[str, ...],
    inputs: tuple[str, ...],
    outputs: tuple[str, ...],
    at: float | None,
    steady: bool,
    hold: tuple[str, ...],
    solve_for: tuple[str, ...],
    frozen: tuple[str, ...],
    loop: str | None,
    cut: tuple[str, ...],
    locus: str | None,
    folder: Path | None,
    **options: Any,
) -> None:
    """Linearise NAME, and print its poles, steady gain and modes."""
    if loop and (inputs or outputs):
        raise InputError("--loop takes the place of --input and --output. Give one or the other.")
    if at is not None and at < 0:
        raise InputError(f"--at {at:g} is before the run begins at 0.")
    if at is not None and not steady and (hold or solve_for or frozen or locus):
        raise InputError("--hold, --solve-for, --frozen and --locus need a steady state. Add --steady to --at.")
    for text in filter(_names_file, inputs):
        raise InputError(
            f"Here --input names an input of the linear model. To feed inputs from a file, write --feed {text}."
        )
    held = dict(setting(text, "--hold") for text in hold)
    trim: dict[str, Any] = {"hold": held, "solve_for": solve_for, "frozen": frozen}
    steady, options["opened"] = steady or at is None, cut
    with opened(choice) as target:
        model, study = target.drive.operating_model(target.scenario, target.values), target.drive.linearization
        sources = [] if loop else model._executable.scalars(inputs or (study.inputs if study else model.inputs))
        targets = [] if loop else model._executable.scalars(outputs or (study.outputs if study else model.outputs))
        loci = {name: _spaced(model, name, text) for name, text in named([locus] if locus else [], "--locus").items()}
        point = _point(target, model, read_feeds(feeds, model, read), at, steady, trim)
        # Computed before anything is printed, so that its warnings come first.
        found = (
            linear.open_loop(model, loop, point, **options)
            if loop
            else model.linearize(sources, targets, point, **options)
        )
        scenario = target.drive.operating_scenario(target.scenario)
        title = target.drive.name + (f", scenario {scenario}" if study else "")
        show_point(f"{title}, linearised at the {'steady state' if steady else 'instant'}", model, point, solve_for)
        if isinstance(found, linear.Loop):
            show_loop(found, folder)
        else:
            show_responses(found, sources, targets, folder)
        for name, values in loci.items():
            show_locus(linear.parameter_locus(model, name, values, point, **trim, **options), folder)
    if folder is not None:
        click.echo(f"\nWrote the plots and matrices to {folder}")


def _names_file(text: str) -> bool:
    return any(part.lower().endswith(SUFFIXES) for part in text.split(":"))


def _spaced(model: Model, name: str, text: str) -> np.ndarray:
    low, high, count = counted_range(model, name, text, "--locus", _COUNTS, default="41")
    is_wide = 0 < 50 * min(low, high) < max(low, high)
    return np.geomspace(low, high, count) if is_wide else np.linspace(low, high, count)


def _point(
    target: Target, model: Model, tables: dict[str, Table], at: float | None, steady: bool, trim: dict[str, Any]
) -> Point:
    zeros = model._zeros(model.inputs, None)
    for unset in sorted(zeros.keys() - {*tables, *trim["solve_for"]}):
        warnings.warn(f"The input {unset} has no value, and is taken as 0. Give one with --set.", stacklevel=2)
    if at is None and tables and target.drive.linearization is None:
        at = last_time(tables)
    return target.drive.operating_point(
        target.scenario, target.values, model=model, at=at, steady=steady, inputs={**zeros, **tables}, **trim
    )[1]
