"""What a command works on: a system or a user's file, a scenario, and values set by name."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import json
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import systems
from acausal import AcausalError, Component, InputError, Model
from acausal.errors import suggestion
from systems.definition import Drive, Scenario


@dataclass(frozen=True)
class Target:
    drive: Drive
    scenario: str | None
    values: dict[str, Any]

    def model(self, **options: Any) -> Model:
        return self.drive.model(self.scenario, self.values, **options)


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --scenario and --set, which reach the command as `scenario` and `settings`."""
    scenario = click.option("--scenario", help="One of the system's scenarios. By default its first.")
    settings = click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Set a parameter, an input or a start value.",
    )
    return click.argument("name")(scenario(settings(command)))


@contextmanager
def opened(name: str, scenario: str | None, settings: tuple[str, ...]) -> Iterator[Target]:
    """The target. An exception from a user's file inside the block becomes a message with its line."""
    file, colon, attribute = name.rpartition(":")
    values = dict(map(parse_setting, settings))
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
    try:
        numbers = [float(item) for item in json.loads(value)] if value.startswith("[") else [float(value)]
    except (TypeError, ValueError):
        numbers = [float("nan")]
    if any(number != number for number in numbers):
        raise InputError(f"The value of {name} must be a number in SI units, or a list such as [1, 2], not {value!r}.")
    return name, numbers if value.startswith("[") else numbers[0]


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
