"""Making a component with options, and setting its declared values by name."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from acausal import Component, InputError, ModelError
from acausal.errors import described, suggestion
from acausal.language.declarations import Declaration
from acausal.language.quantities import in_unit
from acausal.language.structure import find_member

Options = Mapping[str, Any]


def assembled(name: str, assemble: Callable[..., Component], options: Options, usual: Iterable[Options]) -> Component:
    """What `assemble` makes of the options. The `usual` sets of options show names that its signature may not."""
    known = _defaults(assemble) | {key: value for example in usual for key, value in example.items()}
    for key, value in options.items():
        if isinstance(known.get(key), bool) and isinstance(value, str):  # "no" would count as true
            raise InputError(f"The option {key} of {name} must be true or false, not {value!r}.")
    try:
        component = assemble(**options)
    except (TypeError, ModelError) as error:
        # Only a call can tell, since options may be handed on as **options.
        for key in options.keys() - known.keys():
            if any(f"{words} {key!r}" in str(error) for words in ("keyword argument", "has no parameter")):
                raise InputError(f"{name} has no option {key!r}.{suggestion(key, known)}") from None
        is_in_call = error.__traceback__ is not None and error.__traceback__.tb_next is None
        if isinstance(error, ModelError) or not (options or is_in_call):
            raise
        given = ", ".join(f"{key}={value!r:.40}" for key, value in options.items()) or "no options"
        raise InputError(f"{name} cannot be assembled with {given}. {described(error)}") from error
    if not isinstance(component, Component):
        raise InputError(f"{name} gives {component!r}, not a Component or a System.")
    for key in options.keys() - known.keys() - _defaults(type(component)).keys():
        if isinstance(vars(component).get(key), Declaration):  # a scenario's value would override it unseen
            raise InputError(f"{key} is a value of {name}, not an option. Give it among the values, as with --set.")
    return component


def _defaults(assemble: Callable[..., Component]) -> dict[str, Any]:
    """The named arguments, less those that every component takes."""
    common = inspect.signature(Component.__init__).parameters
    function = getattr(assemble, "__init__", assemble) if isinstance(assemble, type) else assemble
    return {
        name: argument.default
        for name, argument in inspect.signature(function).parameters.items()
        if name not in common and argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY)
    }


def declare(component: Component, name: str, value: Any) -> None:
    """Set a parameter, an input's default or a variable's start value."""
    try:
        member = find_member(component, name)
        if not isinstance(member, Declaration):
            raise ModelError("It is a part or a port, not a parameter, an input or a variable.")
        value = in_unit(value, member.unit, f"The value of {name}")
        member.set("default" if member.kind in ("parameter", "input") else "start", value)
    except ModelError as error:
        raise InputError(f"Cannot set {name}. {str(error).splitlines()[0]}") from None
