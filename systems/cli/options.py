"""The options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import click

from acausal import InputError, read_parameters, read_table
from acausal.arguments import positive_number, real_number
from acausal.language.quantities import in_unit
from systems.cli.targets import Choice
from systems.cli.values import literal, named, setting

Command = Callable[..., None]
_LATEST = 1e15


class Seconds(click.ParamType):
    """A time in seconds, or with a unit as in "500 ms". `check` is one of those for arguments."""

    name = "time"

    def __init__(self, check: Callable[[Any, str], float] = real_number) -> None:
        self._check = check

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            if abs(seconds := self._check(in_unit(value, "s", "The time"), "The time")) > _LATEST:
                raise InputError(f"The time must be within {_LATEST:g} s.")
        except InputError as error:
            self.fail(str(error), param, ctx)
        return seconds


def _most_fmu_bytes() -> int:
    from fmu.importing.archive import MAX_BYTES

    return MAX_BYTES


size_option = click.option(
    "--max-bytes", type=click.IntRange(min=1), default=_most_fmu_bytes, help="The most that an FMU may unpack to."
)
stop_option = click.option(
    "--stop",
    type=Seconds(positive_number),
    help="End time, as in 2 or '500 ms'. By default the scenario's, or else the end of the input files, or 1.",
)


def feed_option(flag: str = "--input") -> Callable[[Command], Command]:
    """It reaches the command as `feeds`, for `read_feeds`."""
    return click.option(
        flag,
        "feeds",
        multiple=True,
        metavar="[NAME=]FILE[:COLUMN]",
        help="Feed inputs from a CSV or xlsx file: those that its columns are named after, or the input NAME.",
    )


def model_options(command: Command) -> Command:
    """NAME, and the options that shape its model. They reach the command as `choice`, for `opened`."""

    @click.argument("name")
    @click.option("--scenario", help="One of the system's scenarios. By default its first.")
    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Set a parameter, an input or a start value, as in J=0.2 or 'w=2895 rpm'.",
    )
    @click.option(
        "--params", multiple=True, metavar="FILE", help="Set values from a TOML or JSON file. --set overrides them."
    )
    @click.option(
        "--option",
        multiple=True,
        metavar="NAME=VALUE",
        help="An argument of the class or function that makes the model, as in bridge=true.",
    )
    @functools.wraps(command)
    def chosen(
        name: str, scenario: str | None, settings: list[str], params: list[str], option: list[str], **rest: Any
    ) -> None:
        values = {key: value for path in params for key, value in read_parameters(path).items()}
        options = {key: literal(text) for key, text in named(option, "--option").items()}
        command(choice=Choice(name, scenario, values | dict(map(setting, settings)), options), **rest)

    return chosen


def table_options(command: Command) -> Command:
    """They reach the command as `read`, which is `read_table` with these options."""

    @click.option("--sheet", metavar="NAME", help="The sheet to read, if a workbook has several.")
    @click.option("--time-column", metavar="NAME", help="The tables' column of times, if its name does not show it.")
    @click.option("--decimal", type=click.Choice([".", ","]), help="The tables' decimal mark, if it is in doubt.")
    @click.option("--encoding", metavar="NAME", help="The tables' encoding, such as cp1251, if it is guessed wrongly.")
    @functools.wraps(command)
    def reading(
        sheet: str | None, time_column: str | None, decimal: str | None, encoding: str | None, **rest: Any
    ) -> None:
        read = functools.partial(read_table, time=time_column, sheet=sheet, decimal=decimal, encoding=encoding)
        command(read=read, **rest)

    return reading
