"""What a command works on: a system or a user's file, a scenario, and values set by name."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import math
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import systems
from acausal import AcausalError, Component, InputError, Model
from acausal.data.parameters import read_parameters
from acausal.data.quantities import in_unit
from acausal.errors import suggestion
from systems.definition import Drive, Scenario

_FILE = "@"  # marks a setting that names a parameter file


@dataclass(frozen=True)
class Target:
    drive: Drive
    scenario: str | None
    values: dict[str, Any]

    def model(self, **options: Any) -> Model:
        return self.drive.model(self.scenario, self.values, **options)


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --scenario, --set and --params. They reach the command as `scenario` and `settings`, for `opened`."""

    @functools.wraps(command)
    def with_files(*arguments: Any, params: tuple[str, ...], settings: tuple[str, ...], **options: Any) -> None:
        command(*arguments, settings=(*(_FILE + path for path in params), *settings), **options)

    params = click.option(
        "--params", multiple=True, metavar="FILE", help="Set values from a TOML or JSON file. --set overrides them."
    )
    scenario = click.option("--scenario", help="One of the system's scenarios. By default its first.")
    settings = click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Set a parameter, an input or a start value, as in J=0.2 or 'w=2895 rpm'.",
    )
    return click.argument("name")(scenario(settings(params(with_files))))


@contextmanager
def opened(name: str, scenario: str | None, settings: tuple[str, ...]) -> Iterator[Target]:
    """The target. An exception from a user's file inside the block becomes a message with its line."""
    file, colon, attribute = name.rpartition(":")
    values: dict[str, Any] = {}
    for text in settings:
        values.update(read_parameters(text[1:]) if text.startswith(_FILE) else [parse_setting(text)])
    if not colon or name.endswith(".py"):
        if name.endswith(".py"):
            raise InputError(f"Name the model in the file too, as in {name}:MyDrive.")
        yield Target(systems.get(name), scenario, values)
        return
    path = Path(file).absolute()
    try:
        yield Target(_as_drive(attribute, _load(path, attribute)), scenario, values)
    except AcausalError:
        raise
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        if not lines and not isinstance(error, SyntaxError):
            raise
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error


def parse_setting(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not name:
        raise InputError(f"--set takes NAME=VALUE, not {text!r}.")
    what = f"The value of {name}"
    if not value.startswith("["):
        return name, _value(value, what)
    if not value.endswith("]"):
        raise InputError(f"{what} is a list that does not end with ].")
    return name, [_value(item, what) for item in value[1:-1].split(",")]


def _value(text: str, what: str) -> float | str:
    """A number, or else a text with a unit, which is converted once the declared unit is known."""
    with suppress(ValueError):
        if not math.isnan(number := float(text)):
            return number
    text = text.strip("'\" ")
    in_unit(text, None, what)
    return text


def _load(path: Path, attribute: str) -> Any:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    # Under a name of its own, and with its folder last on the path, the file hides none of our packages.
    loader = importlib.machinery.SourceFileLoader(f"_acausal_user_{path.stem}", str(path))
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(loader.name, loader, origin=str(path)))
    module.__file__ = str(path)
    sys.modules[loader.name] = module
    sys.path.append(str(path.parent))
    exec(loader.source_to_code(path.read_bytes(), str(path)), vars(module))  # leaves no __pycache__ behind
    if not hasattr(module, attribute):
        own = [
            key
            for key, value in vars(module).items()
            if isinstance(value, (Component, Drive)) or getattr(value, "__module__", "") == loader.name
        ]
        raise InputError(f"{path.name} defines no {attribute!r}.{suggestion(attribute, own)}")
    return getattr(module, attribute)


def _as_drive(name: str, found: Any) -> Drive:
    if isinstance(found, Drive):
        return found
    assemble = (lambda: found) if isinstance(found, Component) else found
    if not callable(assemble):
        raise InputError(
            f"{name} is {found!r}. Name a Component class, a System, a function that returns one, or a Drive."
        )
    return Drive(name=name, doc="", assemble=assemble, scenarios={"default": Scenario(stop=1)})
