"""What several commands print and write."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from acausal import Result

_MOST_CURVES = 12


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Each warning is printed once, as it arises, on one line and without its place in the code."""
    seen = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if (line := " ".join(str(message).split())) not in seen:
            seen.add(line)
            click.echo(f"Warning: {line}", err=True)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def summarise(result: Result, names: list[str]) -> None:
    width = max(map(len, [*names, "variable"]))
    click.echo(f"{'variable':<{width}}  {'unit':<8}{'final':>13}{'minimum':>13}{'maximum':>13}")
    for name in names:
        values = result[name] + 0.0
        click.echo(
            f"{name:<{width}}  {result.unit(name):<8}{values[-1]:>13.6g}{values.min():>13.6g}{values.max():>13.6g}"
        )


def write_outputs(result: Result, folder: Path, written: list[str], shown: list[str]) -> None:
    result.to_csv(folder / "result.csv", *written)
    result.plot(*shown[:_MOST_CURVES], path=folder / "result.png")
    click.echo(f"Wrote {folder / 'result.csv'} and {folder / 'result.png'}")
