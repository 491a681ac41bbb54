"""The exceptions that acausal raises, and helpers for their wording."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acausal.analysis.result import Result


class AcausalError(Exception):
    """Base of every error that acausal raises on purpose."""


class ModelError(AcausalError):
    """The model cannot be built or started."""


class InputError(AcausalError):
    """A file or an argument is wrong."""


class SimulationError(AcausalError):
    """A run cannot go on. `result` holds the rows so far, and `time` says where it ended."""

    def __init__(self, message: str, result: Result | None = None, time: float | None = None) -> None:
        super().__init__(message)
        self.result = result
        self.time = time


class ParameterError(ModelError, InputError):
    """A parameter's value is unusable, be it declared in the model or passed to a run."""


class UnknownMemberError(ModelError, AttributeError):
    """A part has no such member. It is an AttributeError too, so that `hasattr` works."""


class UnknownElementError(ModelError, IndexError):
    """An index lies outside a vector."""


class UnknownNameError(InputError, KeyError):
    """The model has no such name. It is a KeyError too, so that results act as mappings."""

    def __str__(self) -> str:
        return str(self.args[0])


def described(error: BaseException) -> str:
    """The message, with its type unless it is one of ours."""
    return str(error) if isinstance(error, AcausalError) else f"{type(error).__name__}: {error}"


def near_names(name: str, known: Iterable[str]) -> list[str]:
    """The known names that may have been meant."""
    names, folded = list(known), str(name).lower()
    return (
        [other for other in names if other.lower() == folded]
        or [other for other in names if other.lower().endswith("." + folded)]
        or difflib.get_close_matches(str(name), names, n=1)
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known name or lists a few."""
    names = list(known)
    if near := near_names(name, names):
        return f" Did you mean {' or '.join(map(repr, near[:3]))}?"
    return f" There is: {listing(names)}." if names else ""


def listing(names: Iterable[str], most: int = 10) -> str:
    """Names joined by commas, without repeats, and cut short if there are many."""
    unique = list(dict.fromkeys(names))
    rest = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + rest
