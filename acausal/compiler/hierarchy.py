"""Walking a component's members, to give each its full name."""

from __future__ import annotations

from typing import Any, NamedTuple

from acausal.compiler.flat import FlatModel, Part, Symbol
from acausal.errors import ModelError
from acausal.language.components import Component
from acausal.language.connectors import Connector
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr
from acausal.language.structure import is_member, members
from acausal.limits import DEEPEST_NESTING, MOST_VARIABLES


class Port(NamedTuple):
    name: str
    owner: str
    connector: Connector


class Hierarchy:
    """Fills in the flat model's names. A member that is reached twice belongs where it is found first."""

    def __init__(self, root: Component, flat: FlatModel) -> None:
        self._flat = flat
        self.components: dict[str, Component] = {}
        self.ports: dict[int, Port] = {}  # by the connector's id
        self.symbols: dict[Expr, Symbol] = {}
        self._paths: dict[int, str] = {}
        self._visit(root, "", "")

    def _visit(self, member: Any, name: str, owner: str) -> None:
        if isinstance(member, Declaration) and member.op == "symbol":
            self._declaration(member, name, owner)
        elif isinstance(member, Component):
            self._component(member, name, owner)
        elif isinstance(member, Connector):
            self._connector(member, name, owner)
        elif is_member(member):
            elements = [f"{name}[{k}]" for k in range(len(member))]
            if all(isinstance(element, Declaration) for element in member):
                self._flat.vectors[name] = elements
            for element, element_name in zip(member, elements):
                self._visit(element, element_name, owner)

    def _declaration(self, declared: Declaration, name: str, owner: str) -> None:
        if declared in self.symbols:
            self._flat.synonyms[name] = self.symbols[declared].name
        elif len(self.symbols) == MOST_VARIABLES:
            raise ModelError(f"The model has more than {MOST_VARIABLES:,} variables and parameters, the limit.")
        elif name == "time":
            raise ModelError(f"The name 'time' is taken: import it from acausal.\n  {declared.source}")
        else:
            symbol = Symbol(name, declared.kind, declared.unit, declared.doc, owner, declared.source)
            symbol.state = declared.state
            self.symbols[declared] = self._flat.symbols[name] = symbol

    def _component(self, component: Component, name: str, owner: str) -> None:
        first = self._paths.setdefault(id(component), name)
        if first != name:
            if first and parent_of(first) == owner:
                raise ModelError(f"{first} and {name} are one and the same part. Make a new one for each.")
            return
        if name.count(".") >= DEEPEST_NESTING:
            raise ModelError(f"Parts are nested more than {DEEPEST_NESTING} deep, at {name[:60]}...")
        self.components[name] = component
        kind = type(component)
        self._flat.parts[name] = Part(kind.__name__, component._source, _hides_equations(kind))
        for key, value in vars(component).items():
            if isinstance(value, type) and issubclass(value, (Component, Connector)) and key[0] != "_":
                raise ModelError(f"{key} is the class {value.__name__}, not a part: write {value.__name__}(...).")
        for key, member in members(component):
            self._visit(member, f"{name}.{key}" if name else key, name)

    def _connector(self, connector: Connector, name: str, owner: str) -> None:
        if connector._ports is not None:
            for key in type(connector)._declared:
                self._flat.vectors[f"{name}.{key}"] = [f"{name}[{k}].{key}" for k in range(len(connector))]
            self._visit(connector._ports, name, owner)
            return
        self.ports.setdefault(id(connector), Port(name, owner, connector))
        for key, member in members(connector):
            self._visit(member, f"{name}.{key}", owner)


def _hides_equations(kind: type) -> bool:
    """Whether an `equations` of the class overrides one of a base, and does not call it."""
    methods = [vars(base)["equations"] for base in kind.__mro__ if "equations" in vars(base)][:-2]
    return any("equations" not in method.__code__.co_names for method in methods if hasattr(method, "__code__"))


def parent_of(path: str) -> str:
    return path.rpartition(".")[0]
