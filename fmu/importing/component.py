"""What both kinds of imported FMU share: members named after the FMU's variables."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from acausal import Component, Expr, Input, InputError, ModelError, Output, Parameter
from acausal.errors import UnknownNameError, suggestion
from acausal.language.declarations import Declaration
from acausal.language.expressions import scalars
from acausal.language.units import UNSTATED, parse_unit
from fmu.importing.description import Description, Signal


@dataclass(frozen=True)
class Setup:
    """What is fixed when an FMU is loaded."""

    description: Description
    outputs: list[Signal]
    texts: dict[Signal, str]
    tolerance: float | None

    @property
    def settings(self) -> list[Signal]:
        """What is set once, before initialization. Each is a parameter of the component."""
        return [*self.description.parameters, *self.description.starts]

    def changes(self, numbers: Sequence[float] | np.ndarray) -> dict[Signal, Any]:
        """The settings that differ from the FMU's own. The rest stay unset, as the FMU may derive them."""
        values: dict[Signal, Any] = dict(self.texts)
        place = 0
        for signal in self.settings:
            value = tuple(numbers[place : place + signal.size])
            place += signal.size
            if value != (signal.start or (0,) * signal.size):
                if not signal.is_real and any(number % 1 for number in value):
                    raise InputError(f"{signal.name} must be a whole number, not {', '.join(map(str, value))}.")
                values[signal] = value
        return values


class Group(Component):
    """Variables of an FMU whose names begin alike, or those that keep track of its run."""


class ImportedFmu(Component):
    """An FMU as a part. `part["a.b[1]"]` is the member for the FMU's variable of that name."""

    def __init__(self, setup: Setup) -> None:
        description = setup.description
        self._setup = setup
        self._name = description.model.modelName or description.file
        self.__doc__ = description.model.description or f"The FMU {description.file}."
        self._members: dict[str, Declaration] = {}
        self._start_values: dict[str, Declaration] = {}
        self._paths: dict[str, str] = {}
        self.master = Group()
        for signal in description.inputs:
            self._add(signal, Input(unit_of(signal), _start(signal), doc=signal.doc, size=signal.shape))
        for signal in setup.outputs:
            self._add(signal, Output(unit_of(signal), doc=signal.doc, size=signal.shape))
        for signal in description.parameters:
            self._add(signal, _parameter(signal, signal.doc))
        for signal in description.starts:
            self._start_values[signal.name] = parameter = _parameter(signal, f"start value of {signal.name}")
            self._place(f"{signal.name}_start", parameter)

    def _add(self, signal: Signal, member: Declaration) -> None:
        self._members[signal.name] = member
        self._paths[signal.name] = self._place(signal.name, member)

    def _place(self, name: str, member: Declaration) -> str:
        """Add a member, in groups where its name has dots. A name that is taken gets a trailing _."""
        owner: Component = self
        *groups, last = _steps(name)
        path = []
        for step in groups:
            while _is_taken(owner, step) and (step == "master" or not isinstance(vars(owner).get(step), Group)):
                step += "_"
            owner = vars(owner).setdefault(step, Group())
            path.append(step)
        while _is_taken(owner, last):
            last += "_"
        setattr(owner, last, member)
        return ".".join([*path, last])

    def _own_name(self, name: str) -> str:
        """The FMU's name for a variable that is given by that name or by its member's."""
        if name in self._members:
            return name
        for own, path in self._paths.items():
            if path == name:
                return own
        raise UnknownNameError(
            f"{self._setup.description.file} has no input, output or parameter {name!r}."
            + suggestion(name, self._members)
        )

    def __getitem__(self, name: str) -> Declaration:
        return self._members[self._own_name(name)]

    def _path(self, name: str) -> str:
        """The name, below this part, under which results know a variable of the FMU."""
        return self._paths.get(name, name)

    def _is_input(self, name: str) -> bool:
        return any(self._path(name) == self._path(signal.name) for signal in self._setup.description.inputs)

    def _output_paths(self) -> list[str]:
        return [self._path(signal.name) for signal in self._setup.outputs]

    def _set(self, parameters: Mapping[str, Any], start: Mapping[str, Any]) -> None:
        file = self._setup.description.file
        for name, value in parameters.items():
            if self[name].kind not in ("parameter", "input"):
                raise InputError(f"{name} is not a parameter of {file}.")
            self[name].set("default", value)
        for name, value in start.items():
            if name not in self._start_values:
                raise InputError(f"{file} takes no start value for {name!r}.{suggestion(name, self._start_values)}")
            self._start_values[name].set("default", value)

    def _scalars(self, signals: Iterable[Signal]) -> list[Expr]:
        return [scalar for signal in signals for scalar in scalars(self._members[signal.name])]

    def _settings(self) -> list[Expr]:
        starts = [scalar for parameter in self._start_values.values() for scalar in scalars(parameter)]
        return [*self._scalars(self._setup.description.parameters), *starts]


def _steps(name: str) -> list[str]:
    """`a.b[1, 2]` gives a and b_1_2, and `der(a.b)` gives der_a_b."""
    pieces = [name] if re.search("[(']", name) else name.split(".")
    steps = [re.sub(r"\W+", "_", piece.replace("]", "").replace(")", "")).lstrip("_") for piece in pieces]
    return [step if step.isidentifier() else "v" + re.sub(r"\W", "_", step, flags=re.ASCII) for step in steps]


def _is_taken(owner: Component, name: str) -> bool:
    return name in vars(owner) or hasattr(type(owner), name) or keyword.iskeyword(name) or name == "time"


def unit_of(signal: Signal) -> str:
    """A unit that cannot be read is left out, so that it fits any. So is "1", which tools write for none."""
    if signal.unit in ("", "1"):
        return UNSTATED
    try:
        parse_unit(signal.unit)
    except ModelError:
        return UNSTATED
    return signal.unit


def _start(signal: Signal) -> Any:
    return np.reshape(signal.start or np.zeros(signal.size), signal.shape).tolist()


def _parameter(signal: Signal, doc: str) -> Parameter:
    # Tools do write start values that break their own bounds.
    values = signal.start or (0,)
    low = signal.min if signal.min is not None and signal.min <= min(values) else None
    high = signal.max if signal.max is not None and signal.max >= max(values) else None
    return Parameter(unit_of(signal), _start(signal), min=low, max=high, doc=doc, size=signal.shape)
