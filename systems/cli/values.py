"""What the texts of options mean: settings, lists, ranges and literals."""

from __future__ import annotations

import ast
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from acausal import InputError, Model
from acausal.language.quantities import in_unit
from acausal.studies.names import as_number


def _pair(text: str, option: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"{option} takes NAME=VALUE, not {text!r}.")
    return name, value


def named(texts: Iterable[str], option: str) -> dict[str, str]:
    """What follows the = in each NAME=... of a repeated option."""
    found = {}
    for name, value in (_pair(text, option) for text in texts):
        if name in found:
            raise InputError(f"{option} names {name} twice.")
        found[name] = value
    return found


def setting(text: str, option: str = "--set") -> tuple[str, Any]:
    """The name, and a number, a text with a unit, or a list of them in brackets."""
    name, value = _pair(text, option)
    what = f"The value of {name}"
    if not value.startswith("["):
        return name, _quantity(value, what)
    if not value.endswith("]"):
        raise InputError(f"{what} is a list that does not end with ].")
    return name, [_quantity(item, what) for item in items(value[1:-1])]


def _quantity(text: str, what: str) -> float | str:
    """A number, or else a text with a unit, which is converted once the declared unit is known."""
    with suppress(ValueError):
        if not math.isnan(number := float(text)):
            return number
    text = text.strip("'\" ")
    in_unit(text, None, what)
    return text


def items(text: str) -> list[str]:
    """Separated by commas, or by semicolons, which leave the commas to be decimal ones."""
    return text.strip().removesuffix(";").split(";" if ";" in text else ",")


def ends(name: str, text: str) -> tuple[str, str]:
    low, colon, high = (part.strip() for part in text.partition(":"))
    if not colon or ":" in high:
        raise InputError(f"The range of {name} must be LOW:HIGH, not {text!r}.")
    return low, high


def counted_range(
    model: Model, name: str, text: str, option: str, counts: range, default: str = ""
) -> tuple[float, float, int]:
    """LOW:HIGH:N, with the ends in the unit that `name` is declared in. Without a `default`, N is required."""
    *span, count = [*text.split(":"), *([default] if text.count(":") == 1 else [])]
    if len(span) != 2 or not count.strip().isdecimal() or len(count) > 20 or int(count) not in counts:
        raise InputError(
            f"{option} takes a range as NAME=LOW:HIGH{'[:N]' if default else ':N'}, with a whole number N "
            f"from {counts[0]} to {counts[-1]}, not {f'{name}={text}'!r}."
        )
    low, high = (as_number(model._executable, name, end) for end in span)
    return low, high, int(count)


def literal(text: str) -> Any:
    """A Python literal, true or false in any letter case, or else the text itself."""
    try:
        return ast.literal_eval(text.capitalize() if text.lower() in ("true", "false") else text)
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return text
