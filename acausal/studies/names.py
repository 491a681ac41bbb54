"""What a study may vary: parameters, constant inputs and start values, each by its plain name."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from acausal.analysis.point import Point
from acausal.arguments import by_name
from acausal.compiler.flat import Symbol
from acausal.data.tables import inputs_by_name
from acausal.errors import InputError, UnknownNameError, suggestion
from acausal.language.quantities import in_unit
from acausal.runtime.executable import Executable

if TYPE_CHECKING:
    from acausal.model import Model


def symbol_of(executable: Executable, name: str) -> Symbol:
    """The declaration of a scalar, or of a vector's first element."""
    first = next(executable.elements(name).flat)
    if first not in executable.flat.symbols:
        raise UnknownNameError(f"{name} cannot be varied. Name a parameter, an input or a variable's start value.")
    return executable.flat.symbols[first]


def argument_for(executable: Executable, name: str) -> str:
    """The argument of `simulate` that sets this name."""
    symbol = symbol_of(executable, name)
    return "parameters" if symbol.kind == "parameter" else "inputs" if symbol in executable.flat.inputs else "start"


def as_number(executable: Executable, name: str, value: Any) -> Any:
    """A text such as "2895 rpm" in the declared unit. All else is left as it is."""
    return in_unit(value, symbol_of(executable, name).unit, f"The value of {name}")


def with_values(executable: Executable, options: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `simulate`, with these values on top."""
    merged = dict(options)
    for name, value in values.items():
        argument = argument_for(executable, name)
        given = merged.get(argument)
        if isinstance(given, Point):
            raise InputError(f"The start value of {name} cannot be varied in a run that goes on from a point.")
        others = {key: old for key, old in by_name(given, argument).items() if key != name}
        merged[argument] = {**others, name: value}
    return merged


def read_options(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments for `simulate`, with the inputs by name even if they came as one table or file."""
    known = list(inspect.signature(model.simulate).parameters)
    for name in options:
        if name not in known:
            raise InputError(f"There is no argument {name!r}.{suggestion(name, known)}")
    return {**options, "inputs": inputs_by_name(options.get("inputs"), model.inputs)}
