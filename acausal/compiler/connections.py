"""From connections to equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from acausal.compiler.flat import Equation, FlatModel, Link, Origin, Symbol, equate
from acausal.compiler.graph import ZERO
from acausal.compiler.hierarchy import Hierarchy, parent_of
from acausal.compiler.translation import Translator
from acausal.compiler.unit_check import UnitChecker
from acausal.errors import ModelError, listing
from acausal.language.components import Component
from acausal.language.connectors import Connector
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, scalars
from acausal.language.structure import members

# A variable, and whether it is seen from within its own component. The two sides join different sets.
End = tuple[Symbol, bool]


class Connections:
    def __init__(self, flat: FlatModel, hierarchy: Hierarchy, units: UnitChecker) -> None:
        self._graph = flat.graph
        self._links, self._open_ports = flat.links, flat.open_ports
        self._hierarchy = hierarchy
        self._units = units
        self._leader: dict[End, End] = {}
        self._origins: dict[End, Origin] = {}
        self.fed_inputs: set[Symbol] = set()

    def add(self, ends: tuple[Any, ...], origin: Origin) -> None:
        for other in ends[1:]:
            self._join(ends[0], other, origin)

    def _join(self, a: Any, b: Any, origin: Origin) -> None:
        left, right = _elements(a), _elements(b)
        if left is not None and right is not None and len(left) == len(right):
            for pair in zip(left, right):
                self._join(*pair, origin)
        elif left is not None or right is not None:
            sizes = [len(side) if side is not None else 1 for side in (left, right)]
            raise ModelError(
                f"Cannot connect {self._describe(a, origin)} to {self._describe(b, origin)}: they have "
                f"{sizes[0]} and {sizes[1]} elements. Pick one with [k].\n  {origin}"
            )
        else:
            names = self._describe(a, origin), self._describe(b, origin)
            if _layout(a) != _layout(b):
                raise ModelError(
                    f"Cannot connect {names[0]} to {names[1]}, of different kinds{_contrast(a, b)}.\n  {origin}"
                )
            if isinstance(a, Connector):
                for key, member in members(a):
                    self._join(member, getattr(b, key), origin)
            else:
                self._join_variables(a, b, origin)

    def _join_variables(self, a: Declaration, b: Declaration, origin: Origin) -> None:
        origin = origin._replace(kind=_role(a))
        symbols = self._hierarchy.symbols[a], self._hierarchy.symbols[b]
        if a.unit != b.unit:
            try:
                self._units.check(origin, a, b)
            except ModelError as error:
                raise ModelError(f"Cannot connect {symbols[0].name} to {symbols[1].name}. {error}") from None
        self._links.append(Link(origin.owner, symbols[0].name, symbols[1].name))
        ends = [(symbol, symbol.owner == origin.owner) for symbol in symbols]
        for end in ends:
            self._origins.setdefault(end, origin)
            self._leader.setdefault(end, end)
        self._leader[self._find(ends[1])] = self._find(ends[0])

    def _find(self, end: End) -> End:
        while self._leader[end] != end:
            self._leader[end] = self._leader[self._leader[end]]
            end = self._leader[end]
        return end

    def _describe(self, end: Any, origin: Origin) -> str:
        if elements := _elements(end):
            return f"the vector of {self._describe(elements[0], origin)}"
        if isinstance(end, Connector) and id(end) in self._hierarchy.ports:
            return f"{self._hierarchy.ports[id(end)].name} ({type(end).__name__})"
        if isinstance(end, Declaration) and end in self._hierarchy.symbols:
            return f"{self._hierarchy.symbols[end].name} ({type(end).__name__})"
        if isinstance(end, Component):
            ports = listing(key for key, member in members(end) if isinstance(member, Connector))
            problem = f"connect joins ports, not whole parts. {type(end).__name__} has: {ports or 'none'}."
        elif isinstance(end, (Connector, Declaration)):
            problem = (
                f"This {type(end).__name__} belongs to a part that was not added to the model. "
                "Was the part replaced after it was connected, or is it a class without (...) after its name?"
            )
        else:
            problem = f"connect joins ports or signals, not {end!r}. Write an equation with == instead."
        raise ModelError(f"{problem}\n  {origin}")

    def equations(self, translator: Translator) -> Iterator[Equation]:
        sets: dict[End, list[End]] = defaultdict(list)
        for end in self._origins:
            sets[self._find(end)].append(end)
        graph = self._graph
        for ends in sets.values():
            origin = self._origins[ends[0]]
            if origin.kind == "flow":
                terms = (graph.apply("neg", symbol.node) if within else symbol.node for symbol, within in ends)
                yield equate(graph, graph.total(terms), ZERO, origin)
                continue
            leader = self._source(ends) if origin.kind == "signal" else ends[0]
            for end in ends:
                if end != leader:
                    self.fed_inputs.add(end[0])
                    yield equate(graph, end[0].node, leader[0].node, self._origins[end])
        yield from self._unconnected(translator)

    def _source(self, ends: list[End]) -> End:
        sources = [(symbol, within) for symbol, within in ends if (symbol.kind == "input") == within]
        if len(sources) > 1:
            raise ModelError(
                f"{listing(symbol.name for symbol, _ in sources)} are connected, but each gives the signal a "
                f"value. One output may feed many inputs; use a sum to combine outputs.\n  {self._origins[sources[1]]}"
            )
        return (sources or [end for end in ends if end[1]] or ends)[0]

    def _unconnected(self, translator: Translator) -> Iterator[Equation]:
        for port in self._hierarchy.ports.values():
            variables = [
                self._hierarchy.symbols[scalar]
                for _, member in members(port.connector)
                if isinstance(member, Expr)
                for scalar in scalars(member)
            ]
            if any((symbol, False) in self._origins for symbol in variables):
                continue
            origin = Origin(parent_of(port.owner), self._hierarchy.components[port.owner]._source, "unconnected")
            for name, value in port.connector._unconnected.items():
                for pair in scalars(getattr(port.connector, name) == value):
                    lhs, rhs = (translator.translate(side, origin) for side in pair.args)
                    yield equate(self._graph, lhs, rhs, origin)
            if not port.connector._unconnected:
                if not parent_of(port.owner):  # those deeper down are the business of their parts' author
                    self._open_ports[port.name] = port.owner
                yield from (equate(self._graph, s.node, ZERO, origin) for s in variables if s.kind == "flow")


def _elements(end: Any) -> list[Any] | None:
    if isinstance(end, Connector):
        return end._ports
    return list(end) if isinstance(end, (list, tuple)) or (isinstance(end, Expr) and end.op == "vector") else None


def _role(variable: Declaration) -> str:
    return variable.kind if variable.kind in ("potential", "flow") else "signal"


def _layout(end: Any) -> Any:
    if isinstance(end, Connector):
        return {key: _layout(member) for key, member in members(end)}
    return _role(end) if isinstance(end, Declaration) else [_layout(element) for element in end]


def _contrast(a: Any, b: Any) -> str:
    if not isinstance(a, Connector) or not isinstance(b, Connector):
        return ""
    return f": ({listing(_layout(a))}) against ({listing(_layout(b))})"
