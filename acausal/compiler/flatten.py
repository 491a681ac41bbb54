"""From a component to a flat model."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from acausal.compiler.causality import assign_roles
from acausal.compiler.connections import Connections
from acausal.compiler.flat import Assignment, Check, Events, ExternalCall, FlatModel, Origin, Symbol, equate
from acausal.compiler.graph import CONTINUOUS, DISCRETE, PARAMETER, Graph
from acausal.compiler.hierarchy import Hierarchy
from acausal.compiler.matching import strong_components
from acausal.compiler.translation import Translator
from acausal.compiler.unit_check import UnitChecker
from acausal.errors import ModelError, ParameterError, listing
from acausal.language import statements
from acausal.language.components import Component, System
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, fold, scalars
from acausal.language.source import Source
from acausal.language.structure import in_equations


def flatten(root: Component) -> FlatModel:
    graph = Graph()
    name = root.__dict__.get("_name", type(root).__name__)
    doc = "" if type(root) is System else inspect.cleandoc(type(root).__doc__ or "")
    flat = FlatModel(name, root.__dict__.get("__doc__", doc), graph, Events(graph.symbol("started", DISCRETE)))
    earlier = in_equations.set(True)
    try:
        _Flattener(root, flat).run()
    finally:
        in_equations.reset(earlier)
    return flat


class _Flattener:
    def __init__(self, root: Component, flat: FlatModel) -> None:
        self.flat = flat
        self.hierarchy = Hierarchy(root, flat)
        self.translator = Translator(flat)
        self.units = UnitChecker()
        self.connections = Connections(flat, self.hierarchy, self.units)
        self.assignments: list[Assignment] = []

    def run(self) -> None:
        self.declare()
        for path, component in self.hierarchy.components.items():
            for statement, source in _statements(component, "equations"):
                self.add(statement, Origin(path, source), self.flat.equations)
            for statement, source in _statements(component, "initial_equations"):
                if not isinstance(statement, (Expr, statements.Unchecked)):
                    raise ModelError(f"initial_equations may yield only equations.\n  {source}")
                self.add(statement, Origin(path, source), self.flat.initial_equations)
        self.flat.equations += self.connections.equations(self.translator)
        assign_roles(self.flat, self.assignments, self.connections.fed_inputs)

    def declare(self) -> None:
        graph, declared = self.flat.graph, self.hierarchy.symbols
        parameters = []
        for declaration, symbol in declared.items():
            assert isinstance(declaration, Declaration)
            if symbol.kind == "parameter":
                parameters.append(declaration)
            else:
                symbol.node = graph.symbol(symbol.name, DISCRETE if symbol.kind == "discrete" else CONTINUOUS)
                self.translator.nodes[declaration] = symbol.node
        for declaration in self.in_dependency_order(parameters):
            symbol = declared[declaration]
            symbol.node = graph.settable(symbol.name, self.setting(declaration, symbol, "default"))
            self.translator.nodes[declaration] = symbol.node
        for declaration, symbol in declared.items():
            assert isinstance(declaration, Declaration)
            symbol.settings = {name: self.setting(declaration, symbol, name) for name in declaration.settings}

    def in_dependency_order(self, parameters: list[Declaration]) -> Iterator[Declaration]:
        declared = self.hierarchy.symbols
        if missing := [declared[p] for p in parameters if "default" not in p.settings]:
            raise ParameterError(
                f"No value is given for the parameter {listing(symbol.name for symbol in missing)}, and it has "
                f"no default.\n  {self.flat.parts[missing[0].owner].source}"
            )
        position: dict[Expr, int] = {parameter: k for k, parameter in enumerate(parameters)}
        needs = {}
        for k, parameter in enumerate(parameters):
            inside: dict[Expr, None] = {}
            fold(parameter.settings["default"], lambda *_: None, inside)
            needs[k] = [position[expression] for expression in inside if expression in position]
        for group in strong_components(needs):
            if len(group) > 1 or group[0] in needs[group[0]]:
                names = listing(declared[parameters[k]].name for k in group)
                raise ParameterError(f"The values of the parameters {names} depend on each other in a circle.")
            yield parameters[group[0]]

    def setting(self, declaration: Declaration, symbol: Symbol, name: str) -> int:
        value = declaration.settings[name]
        if value.op == "const":
            return self.flat.graph.constant(value.data)
        origin = Origin(symbol.owner, self.flat.parts[symbol.owner].source, "setting")
        node = self.translator.translate(value, origin)
        if self.flat.graph.stages[node] > PARAMETER:
            what = "value" if name == "default" else name
            raise ModelError(
                f"The {what} of {symbol.name} may depend on parameters only, not on variables or time. "
                f"Use an equation for what varies.\n  {origin}"
            )
        try:
            self.units.check_setting(origin, declaration, value)
        except ModelError as error:
            raise ModelError(f"{symbol.name} cannot take this value. {error}") from None
        return node

    def add(self, statement: Any, origin: Origin, equations: list[Any]) -> None:
        translator, events = self.translator, self.flat.events
        if isinstance(statement, (Expr, statements.Unchecked)):
            checked = isinstance(statement, Expr)
            for scalar in scalars(statement if isinstance(statement, Expr) else statement.equation):
                if scalar.op == "where" and scalar.args[1].op == "eq":
                    raise ModelError(
                        "where chooses between values, not equations. In place of where(c, a == b, x == y), write "
                        f"0 == where(c, a - b, x - y), inside unchecked(...) if their units differ.\n  {origin}"
                    )
                if scalar.op != "eq":
                    raise ModelError(f"This is not an equation: it needs == between two sides.\n  {origin}")
                origin = Origin(origin.owner, scalar.data)
                lhs, rhs = (translator.translate(side, origin) for side in scalar.args)
                if checked:
                    self.units.check(origin, *scalar.args)
                equations.append(equate(self.flat.graph, lhs, rhs, origin))
        elif isinstance(statement, statements.Connection):
            self.connections.add(statement.ends, origin)
        elif isinstance(statement, statements.When):
            trigger = translator.trigger(statement.condition, origin)
            self.units.check(origin, statement.condition)
            for target, value in statement.assignments:
                node = translator.without_events(translator.translate(value, origin))
                self.assignments.append(Assignment(trigger, translator.translate(target, origin), node, origin))
                self.units.check(origin, target, value)
        elif isinstance(statement, statements.Requirement):
            condition = translator.condition(statement.condition, origin)
            events.requirements.append(Check(condition, statement.message, origin))
        else:
            inputs = tuple(translator.without_events(translator.translate(u, origin)) for u in statement.inputs)
            outputs = tuple(translator.translate(y, origin) for y in statement.outputs)
            trigger = (translator.condition if statement.repeat else translator.trigger)(statement.condition, origin)
            events.calls.append(ExternalCall(trigger, inputs, outputs, statement.begin, origin, statement.in_loop))


def _statements(component: Component, method: str) -> Iterator[tuple[Any, Source]]:
    """What the method yields or returns, with nested lists opened, and the line of each."""
    produced = getattr(component, method)()
    if produced is None:
        raise ModelError(f"{type(component).__name__}.{method} gives nothing: write `yield` before each equation.")
    for item in [produced] if isinstance(produced, (Expr, statements.Statement)) else _all_of(produced):
        frame = getattr(produced, "gi_frame", None)
        source = Source(frame.f_code.co_filename, frame.f_lineno) if frame else component._source
        stack = [item]
        while stack:
            item = stack.pop()
            if isinstance(item, (Expr, statements.Statement)):
                yield item, item.source if isinstance(item, statements.Statement) else source
            elif isinstance(item, (list, tuple, np.ndarray)) or inspect.isgenerator(item):
                stack += reversed(list(item))
            else:
                raise ModelError(
                    f"{type(component).__name__}.{method} gave {item!r}, which is not an equation. "
                    f"Does one side hold a variable?\n  {source}"
                )


def _all_of(produced: Iterable[Any]) -> Iterator[Any]:
    """With what a generator returns at its end, which Python's loops drop."""
    returned = yield from produced  # type: ignore[func-returns-value]
    if returned is not None:
        yield returned
