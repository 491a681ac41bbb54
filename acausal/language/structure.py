"""What components and connectors share: members, of which each instance has its own copies."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any, ClassVar

from acausal.errors import ModelError, UnknownMemberError, suggestion
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, Operation, fold
from acausal.language.source import Source, caller
from acausal.language.statements import Statement

# True while equations are collected. All values have been read by then, so an assignment would be lost.
in_equations = ContextVar("in_equations", default=False)


class Structure:
    """Has members: declarations, other structures, and lists of them."""

    _declared: ClassVar[dict[str, Any]] = {}
    _overridden: ClassVar[dict[str, list[Any]]] = {}
    _new_defaults: ClassVar[dict[str, Any]] = {}
    _source: Source

    def __init_subclass__(cls) -> None:
        cls._declared, cls._overridden, cls._new_defaults = {}, {}, {}
        for base in reversed(cls.__mro__):
            for name, value in vars(base).items():
                if not name.startswith("_"):
                    cls._declare(name, value)

    @classmethod
    def _declare(cls, name: str, value: Any) -> None:
        inherited = cls._declared.get(name)
        if is_member(value):
            if inherited is not None:
                cls._overridden.setdefault(name, []).append(inherited)
            cls._declared[name] = value
            cls._new_defaults.pop(name, None)
        elif isinstance(inherited, Declaration):
            cls._new_defaults[name] = value
        elif isinstance(value, Expr):
            cls._declared[name] = value

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        # Members are made here so that a subclass's __init__ can use them at any point.
        self = object.__new__(cls)
        copier = _Copier()
        members = {}
        for name, member in cls._declared.items():
            members[name] = copier.copy(member)
            for original in cls._overridden.get(name, ()):
                copier.redirect(original, members[name])
        self.__dict__.update(copier.rebind_all(members), _source=caller())
        for name, value in cls._new_defaults.items():
            setattr(self, name, copier.rebind(value))
        return self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise UnknownMemberError(f"{type(self).__name__} has no {name!r}.{self._advice_on(name)}\n  {caller()}")

    def _advice_on(self, name: str) -> str:
        return suggestion(name, dict(members(self)))

    def __setattr__(self, name: str, value: Any) -> None:
        current = self.__dict__.get(name)
        if not name.isidentifier():
            raise ModelError(f"{name!r} cannot name a member: use letters, digits and _.\n  {caller()}")
        if not isinstance(current, Declaration) or name.startswith("_"):
            self.__dict__[name] = value
        elif current.kind in ("parameter", "input"):
            if in_equations.get():
                raise ModelError(
                    f"{name!r} cannot be assigned among the equations. Write `yield ... == ...` for an input, or "
                    f"give a parameter its value where the part is made.\n  {caller()}"
                )
            current.set("default", value)
        else:
            raise ModelError(
                f"{name!r} is a variable of {type(self).__name__}, so it cannot be assigned. Write an "
                f"equation with ==, or give start={{{name!r}: ...}}.\n  {caller()}"
            )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


def is_member(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return any(map(is_member, value))
    return isinstance(value, (Declaration, Structure))


def members(structure: Structure) -> Iterator[tuple[str, Any]]:
    """The public members in the order of their declaration."""
    for name, value in vars(structure).items():
        if not name.startswith("_") and is_member(value):
            yield name, value


def find_member(structure: Structure, path: str) -> Any:
    """The member at a path such as `rotor.w` or `coils[1].i`."""
    found: Any = structure
    for step in path.replace("[", ".[").split("."):
        try:
            found = found[int(step.strip("[]"))] if step.startswith("[") else getattr(found, step)
        except UnknownMemberError:
            raise
        except (AttributeError, IndexError, TypeError, ValueError):
            raise ModelError(f"{type(structure).__name__} has no {path!r}.\n  {caller()}") from None
    return found


class _Copier:
    """Copies members, then points the copies' expressions at the copies."""

    def __init__(self) -> None:
        self._expressions: dict[Expr, Expr] = {}
        self._structures: dict[int, Structure] = {}
        self._declarations: list[Declaration] = []

    def copy(self, value: Any) -> Any:
        if isinstance(value, Declaration):
            if value not in self._expressions:
                twin = self._expressions[value] = copy.copy(value)
                twin.args = tuple(map(self.copy, value.args))
                self._declarations.append(twin)
            return self._expressions[value]
        if isinstance(value, Structure):
            if id(value) not in self._structures:
                part = self._structures[id(value)] = object.__new__(type(value))
                part.__dict__.update({name: self.copy(item) for name, item in vars(value).items()})
            return self._structures[id(value)]
        if type(value) in (list, tuple):
            return type(value)(map(self.copy, value))
        return value

    def redirect(self, original: Any, replacement: Any) -> None:
        """Make references to a member that a subclass has overridden follow the override."""
        if isinstance(original, Expr) and isinstance(replacement, Expr):
            self._expressions.setdefault(original, replacement)
            for pair in zip(original.args, replacement.args) if isinstance(original, Declaration) else ():
                self.redirect(*pair)
        elif isinstance(original, Structure) and isinstance(replacement, Structure):
            self._structures.setdefault(id(original), replacement)
            for name, member in members(original):
                self.redirect(member, vars(replacement).get(name))

    def rebind_all(self, copies: dict[str, Any]) -> dict[str, Any]:
        for declaration in self._declarations:
            if declaration.settings:
                declaration.settings = self.rebind(declaration.settings)
        for structure in self._structures.values():
            structure.__dict__.update(self.rebind(vars(structure)))
        return self.rebind(copies)

    def rebind(self, value: Any) -> Any:
        if isinstance(value, Declaration):
            return self._expressions.get(value, value)
        if isinstance(value, Expr):
            return fold(value, _rebuilt, self._expressions) if value.args else value
        if isinstance(value, Structure):
            return self._structures.get(id(value), value)
        if isinstance(value, Statement):
            return type(value)(**self.rebind(vars(value)))
        if type(value) in (list, tuple):
            return type(value)(map(self.rebind, value))
        if type(value) is dict:
            return {key: self.rebind(item) for key, item in value.items()}
        return value


def _rebuilt(expression: Expr, args: list[Expr]) -> Expr:
    if all(new is old for new, old in zip(args, expression.args)):
        return expression
    return Operation(expression.op, tuple(args), expression.data)
