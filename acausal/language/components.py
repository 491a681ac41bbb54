"""Components, declared as classes or put together step by step."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Mapping
from itertools import chain
from typing import Any, Never, TypeVar

from acausal.errors import ModelError, listing, suggestion
from acausal.language.connectors import Connector
from acausal.language.declarations import Declaration, Setting
from acausal.language.expressions import Expr, Operation
from acausal.language.source import caller
from acausal.language.statements import Equations, Statement, connect
from acausal.language.structure import Structure, find_member, is_member, members

Member = TypeVar("Member")


class Component(Structure):
    """A part of a model: declarations and parts as attributes, and laws in `equations`.

    Keyword arguments set parameters, and the defaults of inputs. Those of a nested part are given
    as `rotor={"J": 2}`. `start`, `guess` and `nominal` map variables' names to values.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in ("equation", "initial_equation"):
            code = getattr(vars(cls).get(name), "__code__", None)
            if code and f"{name}s" not in vars(cls) and code.co_argcount == 1:
                raise ModelError(f"{cls.__name__}.{name} would never be called. Name it {name}s.")

    def __new__(cls, *args: Any, **values: Any) -> Any:
        if any(isinstance(value, str) for value in (*args, *values.values())):
            _refuse_words_for_switches(cls, args, values)
        return super().__new__(cls)

    def __init__(
        self,
        *mistaken: Never,
        start: Mapping[str, Setting | None] | None = None,
        guess: Mapping[str, Setting | None] | None = None,
        nominal: Mapping[str, Setting | None] | None = None,
        **values: Any,
    ) -> None:
        try:
            if mistaken:
                example = next(iter(self._settable()), "name")
                raise ModelError(f"{type(self).__name__} takes its values by name, such as {example}=.")
            self._configure(values, start, guess, nominal)
        except ModelError as error:
            # The line to show is the one that made the part, not a subclass's call of this method.
            raise ModelError(f"{str(error).splitlines()[0]}\n  {self._source}") from None

    def _configure(self, values: Mapping[str, Any], start: Any, guess: Any, nominal: Any) -> None:
        for name, value in values.items():
            self._set_value(name, value)
        for setting, given in (("start", start), ("guess", guess), ("nominal", nominal)):
            if given is not None and not isinstance(given, Mapping):
                if setting not in vars(self):
                    raise ModelError(f"{setting}= takes a dictionary, such as {{'w': 10}}.")
                self._set_value(setting, given)
                continue
            for name, value in (given or {}).items():
                variable = find_member(self, name)
                if not isinstance(variable, Declaration) or variable.kind in ("parameter", "input"):
                    raise ModelError(f"{name!r} is not a variable, so it takes no {setting}.")
                variable.set(setting, value)

    def _settable(self) -> list[str]:
        return [key for key, item in members(self) if getattr(item, "kind", "") in ("parameter", "input")]

    def _unknown_parameter(self, name: str) -> str:
        return f"{type(self).__name__} has no parameter {name!r}.{suggestion(name, self._settable())}"

    def _advice_on(self, name: str) -> str:
        if name in ("simulate", "steady_state", "linearize", "sweep", "fit", "report"):
            return f" That belongs to the built model: build(...).{name}."
        ports = listing(key for key, item in members(self) if isinstance(item, Connector))
        return super()._advice_on(name) + (f" Its ports are {ports}." if ports else "")

    def _set_value(self, name: str, value: Any) -> None:
        if name.isidentifier() and name not in vars(self):
            raise ModelError(self._unknown_parameter(name))
        member = find_member(self, name)
        if isinstance(member, Component) and isinstance(value, Mapping):
            Component.__init__(member, **value)
        elif isinstance(member, Declaration) and member.kind in ("parameter", "input"):
            member.set("default", value)
        else:
            hint = f" Its first value is given as start={{{name!r}: ...}}." if isinstance(member, Expr) else ""
            raise ModelError(f"{name!r} is not a parameter of {type(self).__name__}.{hint}")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("start", "guess", "nominal") and name not in vars(self) and isinstance(value, Mapping):
            Component.__init__(self, **{name: value})
            return
        # A value under a new name, set from outside the part's own methods, is a misspelt parameter.
        is_new = name not in vars(self) and not name.startswith("_") and not isinstance(self, System)
        is_value = isinstance(value, (int, float, Operation))
        if is_new and is_value and sys._getframe(1).f_locals.get("self") is not self:
            raise ModelError(f"{self._unknown_parameter(name)}\n  {caller()}")
        super().__setattr__(name, value)

    def equations(self) -> Equations:
        """Yield what always holds. A subclass keeps its base's with `yield from super().equations()`."""
        return ()

    def initial_equations(self) -> Equations:
        """Yield what holds only at the first instant."""
        return ()


class System(Component):
    """A component that is put together step by step: assign parts to it, then connect them."""

    def __init__(self, name: str | None = None, **values: Any) -> None:
        self._name = name or type(self).__name__
        self._equations: list[Expr | Statement] = []
        self._initial_equations: list[Expr | Statement] = []
        super().__init__(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        if is_member(value) and name in vars(System).keys() | vars(Component).keys():
            raise ModelError(f"{name!r} is a method of System; give the part another name.\n  {caller()}")
        super().__setattr__(name, value)

    def add(self, name: str, part: Member) -> Member:
        """Add a part, port or declaration under a new name, and return it."""
        if not isinstance(name, str) or not name.isidentifier() or name.startswith("_"):
            raise ModelError(f"{name!r} cannot name a part: use letters, digits and inner _.\n  {caller()}")
        if name in vars(self):
            raise ModelError(f"{self._name} already has a member {name!r}.\n  {caller()}")
        if not is_member(part):
            raise ModelError(f"{part!r} is not a part, a port or a declaration.\n  {caller()}")
        setattr(self, name, part)
        return part

    def connect(self, *ends: Any) -> None:
        """Join ports or signals."""
        self._equations.append(connect(*ends))

    def equation(self, *equations: Expr | Statement) -> None:
        """Add equations, or anything else that `equations` may yield."""
        self._equations += equations

    def initial_equation(self, *equations: Expr | Statement) -> None:
        """Add equations that hold only at the first instant."""
        self._initial_equations += equations

    def equations(self) -> Equations:
        return self._equations

    def initial_equations(self) -> Equations:
        return self._initial_equations


def _refuse_words_for_switches(cls: type, args: tuple[Any, ...], values: Mapping[str, Any]) -> None:
    """Python takes any word for true, "no" too."""
    constructors = [vars(base)["__init__"] for base in cls.__mro__[:-1] if "__init__" in vars(base)]
    options = [[*inspect.signature(constructor).parameters.values()][1:] for constructor in constructors]
    given = {option.name: value for option, value in zip(options[0], args)} | dict(values)
    for option in chain(*options):
        if isinstance(option.default, bool) and isinstance(word := given.get(option.name), str):
            raise ModelError(f"{option.name} must be True or False, not {word!r}.\n  {caller()}")
