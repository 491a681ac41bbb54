"""What a command works on: a system or a user's file, a scenario, and values set by name."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import systems
from acausal import Component, InputError, Model, Table
from systems.cli.feeds import last_time
from systems.cli.user_files import errors_located, load
from systems.continued import Continued
from systems.definition import Drive, Scenario

_BARE = Scenario(stop=1)  # of a model that brings no scenarios


class Choice(NamedTuple):
    """As the command line states it."""

    name: str
    scenario: str | None
    values: dict[str, Any]
    options: dict[str, Any]


@dataclass(frozen=True)
class Target:
    drive: Drive
    scenario: str | None
    values: dict[str, Any]

    def model(self) -> Model:
        return self.drive.model(self.scenario, self.values)

    def study_model(self) -> Model:
        """The model, whose every run starts as the scenario says."""
        if self.drive.scenario(self.scenario).start is None:
            return self.model()
        return Continued(self.model(), partial(self.drive.start, self.scenario), self.values)

    def stop(self, given: float | None, tables: dict[str, Table]) -> float:
        """The end of a run: as given, or else the scenario's, or else that of the tables that feed it."""
        if given is not None:
            return given
        scenario, end = self.drive.scenario(self.scenario), last_time(tables)
        if scenario is _BARE:
            return end or scenario.stop
        if end > scenario.stop * (1 + 1e-9):
            warnings.warn(
                f"The scenario stops at {scenario.stop:g} s, but the inputs go on to {end:g} s. "
                f"Add --stop {end:g} to run all of them.",
                stacklevel=2,
            )
        return scenario.stop


@contextmanager
def opened(choice: Choice) -> Iterator[Target]:
    """The target. An exception from a user's file inside the block becomes a message with its line."""

    def target(drive: Drive) -> Target:
        return Target(replace(drive, options={**drive.options, **choice.options}), choice.scenario, choice.values)

    if choice.name.endswith(".py"):
        raise InputError(f"Name the model in the file too, as in {choice.name}:MyDrive.")
    file, colon, attribute = choice.name.rpartition(":")
    if not colon:
        yield target(systems.get(choice.name))
        return
    with errors_located(file):
        yield target(_as_drive(attribute, load(file, attribute)))


def _as_drive(name: str, found: Any) -> Drive:
    if isinstance(found, Drive):
        return found
    assemble = (lambda: found) if isinstance(found, Component) else found
    if not callable(assemble):
        raise InputError(
            f"{name} is {found!r}. Name a Component class, a System, a function that returns one, or a Drive."
        )
    return Drive(name=name, doc="", assemble=assemble, scenarios={"default": _BARE})
