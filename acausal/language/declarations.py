"""Declarations: the parameters, variables and signals of a component or connector."""

from __future__ import annotations

import copy
import math
from typing import Any, ClassVar, Literal, Never, TypeAlias

from acausal.errors import InputError, ModelError
from acausal.language.expressions import Expr, Value, lift
from acausal.language.quantities import in_unit
from acausal.language.source import caller
from acausal.language.units import UNSTATED, parse_unit
from acausal.limits import MOST_VARIABLES

Setting: TypeAlias = "Value | str"  # a text has a unit, as in "200 mm"
Size = int | tuple[int, ...] | None
StatePreference = Literal["avoid", "prefer"] | None
_IN_PLACE_OF = {
    "fixed": " A start= always holds, and a guess= is only a hint.",
    **dict.fromkeys(("min", "max"), " Check a variable's range with require(...)."),
}


def _setting(name: str) -> Any:
    def change(self: Declaration, value: Setting | None) -> None:
        if name not in self._takes:
            raise self._unknown_setting(name)
        self.set(name, value)

    return property(lambda self: self.settings.get(name), change)


class Declaration(Expr):
    """A named quantity. Its `settings` (default, start, guess, min, max, nominal) are expressions."""

    __slots__ = ("doc", "settings", "source", "state", "unit")
    kind: ClassVar[str]
    _takes: ClassVar[tuple[str, ...]]
    default, start, guess, nominal, min, max = map(_setting, ("default", "start", "guess", "nominal", "min", "max"))

    def __init__(
        self, unit: str, doc: str, size: Size, state: StatePreference = None, **settings: Setting | None
    ) -> None:
        super().__init__("symbol")
        self.source = caller()
        for name in settings.keys() - self._takes:
            raise self._unknown_setting(name)
        if not isinstance(unit, str):
            raise ModelError(
                f"The first argument is the unit, such as 'kg.m2', not {unit!r}. "
                f"Give a value with default= or start=.\n  {self.source}"
            )
        if state not in (None, "avoid", "prefer"):
            raise ModelError(f"state must be 'prefer' or 'avoid', not {state!r}.\n  {self.source}")
        try:
            parse_unit(unit)
        except ModelError as error:
            raise ModelError(f"{error}\n  {self.source}") from None
        self.unit = unit
        self.doc = doc
        self.state = state
        self.settings: dict[str, Expr] = {}
        given = {name: self._lifted(value) for name, value in settings.items() if value is not None}
        self._expand(_shape_of(given) if size is None else size if isinstance(size, tuple) else (size,))
        for name, value in given.items():
            self.set(name, value)

    def _expand(self, shape: tuple[int, ...]) -> None:
        if not shape:
            return
        if not hasattr(shape[0], "__index__") or shape[0] < 0:
            raise ModelError(f"size must be a plain whole number, not {shape[0]!r}.\n  {self.source}")
        if math.prod(shape) > MOST_VARIABLES:
            raise ModelError(f"size is beyond the limit of {MOST_VARIABLES:,} variables.\n  {self.source}")
        elements = tuple(copy.copy(self) for _ in range(shape[0]))
        for element in elements:
            element._expand(shape[1:])
        self.op, self.args = "vector", elements

    def set(self, setting: str, value: Setting | None) -> None:
        """Change one setting, or remove it with None. A scalar applies to every element of a vector."""
        expression = None if value is None else self._lifted(value)
        is_list = expression is not None and expression.op == "vector"
        if expression is not None and is_list and (self.op != "vector" or len(expression) != len(self)):
            size = f"has {len(self)} elements" if self.op == "vector" else "is a scalar"
            raise ModelError(f"{len(expression)} values were given for something that {size}.\n  {caller()}")
        if setting == "nominal" and expression is not None and expression.op == "const" and not expression.data > 0:
            raise ModelError(f"A nominal value must be above zero, not {expression.data:g}.\n  {caller()}")
        if self.op == "vector":
            for k, element in enumerate(self.args):
                assert isinstance(element, Declaration)
                element.set(setting, expression.args[k] if expression is not None and is_list else expression)
        else:
            # Copies share their settings until one of them changes.
            self.settings = {name: old for name, old in self.settings.items() if name != setting}
            if expression is not None:
                self.settings[setting] = expression

    def _lifted(self, value: Setting) -> Expr:
        try:
            return lift(in_unit(value, self.unit, "The value"))
        except InputError as error:
            raise ModelError(f"{error}\n  {caller()}") from None

    def _unknown_setting(self, name: str) -> ModelError:
        advice = _IN_PLACE_OF.get(name, "") if "start" in self._takes else ""
        takes = ", ".join(f"{setting}=" for setting in self._takes)
        return ModelError(f"A {type(self).__name__} takes no {name}=, but {takes}.{advice}\n  {caller()}")

    def __copy__(self) -> Any:
        twin = object.__new__(type(self))
        twin.op, twin.args, twin.data = self.op, self.args, None
        twin.unit, twin.doc, twin.source = self.unit, self.doc, self.source
        twin.state, twin.settings = self.state, self.settings
        return twin

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.unit!r})"


def _shape_of(settings: dict[str, Expr]) -> tuple[int, ...]:
    shape: list[int] = []
    value = next((value for value in settings.values() if value.op == "vector"), None)
    while value is not None and value.op == "vector":
        shape.append(len(value))
        value = value.args[0] if value.args else None
    return tuple(shape)


class Parameter(Declaration):
    """Constant during a run, and changeable between runs. Its value may depend on other parameters."""

    __slots__ = ()
    kind = "parameter"
    _takes = ("default", "min", "max")

    def __init__(
        self,
        unit: str = UNSTATED,
        default: Setting | None = None,
        *,
        min: Setting | None = None,
        max: Setting | None = None,
        doc: str = "",
        size: Size = None,
    ) -> None:
        super().__init__(unit, doc, size, default=default, min=min, max=max)


class _Unknown(Declaration):
    __slots__ = ()
    _takes = ("start", "guess", "nominal")

    def __init__(
        self,
        unit: str = UNSTATED,
        start: Setting | None = None,
        *,
        guess: Setting | None = None,
        nominal: Setting | None = None,
        doc: str = "",
        size: Size = None,
        state: StatePreference = None,
        **mistaken: Never,
    ) -> None:
        super().__init__(unit, doc, size, state, start=start, guess=guess, nominal=nominal, **mistaken)


class Variable(_Unknown):
    """An unknown of the equations.

    `start` is a condition that must hold at the first instant, and `guess` only a hint. `nominal` is
    its usual size, for error control. `state` says whether to "prefer" or "avoid" it as a state.
    """

    __slots__ = ()
    kind = "variable"


class Output(_Unknown):
    """A signal that the component computes."""

    __slots__ = ()
    kind = "output"


class Potential(_Unknown):
    """A connector variable that is equal in all connected ports."""

    __slots__ = ()
    kind = "potential"


class Flow(_Unknown):
    """A connector variable that sums to zero over connected ports; positive into the component."""

    __slots__ = ()
    kind = "flow"


class Input(Declaration):
    """A signal that the component is given. If nothing feeds it, it is an input of the model."""

    __slots__ = ()
    kind = "input"
    _takes = ("default",)

    def __init__(
        self, unit: str = UNSTATED, default: Setting | None = None, *, doc: str = "", size: Size = None
    ) -> None:
        super().__init__(unit, doc, size, default=default)


class Discrete(Declaration):
    """A variable that changes only at events. It starts at `start`, or else at zero."""

    __slots__ = ()
    kind = "discrete"
    _takes = ("start",)

    def __init__(self, unit: str = UNSTATED, start: Setting | None = None, *, doc: str = "", size: Size = None) -> None:
        super().__init__(unit, doc, size, start=start)
