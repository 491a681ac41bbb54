"""`acausal sweep`."""

from __future__ import annotations

import signal
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from acausal import InputError, Model, Table
from acausal.studies.figures import MEASURES
from acausal.studies.sweeping import NOT_RUN
from systems.cli.feeds import Reader, read_feeds
from systems.cli.options import feed_option, model_options, stop_option, table_options
from systems.cli.targets import Choice, opened
from systems.cli.values import counted_range, ends, items, named

if TYPE_CHECKING:
    import pandas

_MOST_ROWS = 60
_MOST_ERRORS = 5
_COUNTS = range(1, 1_000_001)
_INTERRUPTED = 130


@click.command()
@model_options
@click.option(
    "--grid",
    multiple=True,
    metavar="NAME=A,B,..|NAME=LOW:HIGH:N",
    help="Values to try, separated by ; if they have decimal commas, or N evenly spaced ones. "
    "Several grids are combined in every way.",
)
@click.option("--random", "ranges", multiple=True, metavar="NAME=LOW:HIGH", help="Draw uniform samples.")
@click.option("--count", type=click.IntRange(min=1), help="The number of random samples.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Seed of the samples.")
@click.option("--cases", metavar="FILE", help="A CSV or xlsx file with a column for each name and a row for each case.")
@click.option(
    "--figure",
    "figures",
    multiple=True,
    metavar="MEASURE(VARIABLE)",
    help=f"A column of the table. The measures are {', '.join(MEASURES)}. By default each output's final value.",
)
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="CSV file for the table.")
@stop_option
@feed_option()
@click.option("--rtol", type=float, default=1e-6, show_default=True, help="Relative tolerance.")
@click.option("--workers", type=click.IntRange(min=1), help="The number of cores to use. By default all.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@table_options
def sweep(
    choice: Choice,
    read: Reader,
    feeds: tuple[str, ...],
    grid: tuple[str, ...],
    ranges: tuple[str, ...],
    cases: str | None,
    figures: tuple[str, ...],
    output: Path | None,
    stop: float | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Simulate NAME for many values of parameters, inputs or start values, and print a table of figures.

    Cases that fail are listed, and the rest go on. The exit status is 1 if all fail, and 130 after Ctrl-C.
    """
    if not (grid or ranges or cases):
        raise InputError("There is nothing to sweep. Give --grid, --random or --cases.")
    if bool(ranges) != (options["count"] is not None):
        raise InputError("--random and --count go together.")
    with opened(choice) as target:
        model = target.study_model()
        options["grid"] = {key: _steps(model, key, text) for key, text in named(grid, "--grid").items()}
        options["samples"] = {key: ends(key, text) for key, text in named(ranges, "--random").items()}
        options["cases"] = None if cases is None else _cases(model, read(cases, time=None))
        options["inputs"] = read_feeds(feeds, model, read)
        stop = target.stop(stop, options["inputs"])
        with _cluster(scheduler) as executor, _ending_gently():
            table = model.sweep(stop, figures or None, executor=executor, path=output, **options)
    _show(table)
    if output is not None:
        click.echo(f"Wrote {output}")
    if table.attrs["interrupted"] or all(table["error"]):
        raise SystemExit(_INTERRUPTED if table.attrs["interrupted"] else 1)


def _steps(model: Model, name: str, text: str) -> list[Any]:
    if ":" not in text:
        return items(text)
    return [float(f"{value:.15g}") for value in np.linspace(*counted_range(model, name, text, "--grid", _COUNTS))]


def _cases(model: Model, table: Table) -> list[dict[str, float]]:
    columns = [table.column(name, model._executable.unit(name)).tolist() for name in table.columns]
    return [dict(zip(table.columns, row)) for row in zip(*columns)]


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client

        client = Client(address, set_as_default=False, timeout=10)
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'acausal[dask]'.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


@contextmanager
def _ending_gently() -> Iterator[None]:
    """A request to terminate, as from a batch system, counts as Ctrl-C."""
    on_main = threading.current_thread() is threading.main_thread()
    old = signal.signal(signal.SIGTERM, signal.default_int_handler) if on_main else None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The sweep was interrupted")
            yield
    finally:
        if old is not None:
            signal.signal(signal.SIGTERM, old)


def _show(table: pandas.DataFrame) -> None:
    finished = table[table["error"] != NOT_RUN]
    errors = finished["error"][finished["error"] != ""]
    if len(finished):
        shown = finished.drop(columns="error").reset_index()
        click.echo(shown.to_string(index=False, max_rows=_MOST_ROWS, float_format="{:.6g}".format, na_rep="-"))
    for number, error in errors.head(_MOST_ERRORS).items():
        click.echo(f"Case {number} failed. {error}", err=True)
    rest = f" Interrupted: {len(table) - len(finished)} were not run." if table.attrs["interrupted"] else ""
    click.echo(f"{len(finished) - len(errors)} of {len(table)} cases succeeded, and {len(errors)} failed.{rest}")
