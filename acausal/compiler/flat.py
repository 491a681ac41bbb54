"""The flat model: scalar variables, equations and events, with no hierarchy left but in their names."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

from acausal.compiler.graph import DISCRETE, Graph
from acausal.errors import listing
from acausal.language.source import Source


class Origin(NamedTuple):
    owner: str  # the path of the component that states it; empty at the top
    source: Source
    kind: str = "equation"  # or "potential", "flow", "signal", "unconnected", "when", "setting", "start", "passive"

    def __str__(self) -> str:
        return f"{self.source}" + (f"  (in {self.owner})" if self.owner else "")


class Equation(NamedTuple):
    lhs: int
    rhs: int
    residual: int
    origin: Origin
    order: int = 0  # how often it has been differentiated


def equate(graph: Graph, lhs: int, rhs: int, origin: Origin, order: int = 0) -> Equation:
    return Equation(lhs, rhs, graph.apply("sub", lhs, rhs), origin, order)


@dataclass(eq=False, slots=True)
class Symbol:
    """A declared scalar. `settings` maps default, start, guess, nominal, min and max to nodes."""

    name: str
    kind: str
    unit: str
    doc: str
    owner: str
    source: Source
    state: str | None = None
    node: int = -1
    settings: dict[str, int] = field(default_factory=dict)


class Part(NamedTuple):
    kind: str  # the name of its class
    source: Source  # where it was made
    hides_equations: bool  # of a base class


class Link(NamedTuple):
    """Two variables that `owner` connects."""

    owner: str
    a: str
    b: str


class Watch(NamedTuple):
    """A comparison, floor or table search whose outcome, `held`, changes only at events."""

    kind: str  # "positive", "floor" or "cell"
    held: int
    operand: int
    scale: int  # the size of what is compared, by which rounding is judged
    table: int
    origin: Origin


class Assignment(NamedTuple):
    trigger: int
    target: int
    value: int
    origin: Origin


class Sampler(NamedTuple):
    tick: int
    period: int
    offset: int
    origin: Origin


class Delay(NamedTuple):
    output: int
    signal: int
    duration: int
    start: int
    origin: Origin


class Check(NamedTuple):
    condition: int
    message: str
    origin: Origin


class ExternalCall(NamedTuple):
    trigger: int
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    begin: Callable[[], Callable[..., Any]]
    origin: Origin
    in_loop: str | None


@dataclass
class Events:
    started: int  # false until the start has been found, so that no `when` fires before
    watches: list[Watch] = field(default_factory=list)
    memories: dict[int, int] = field(default_factory=dict)  # an expression -> the symbol for its pre()
    conditions: dict[int, int] = field(default_factory=dict)  # a trigger -> the condition whose rise it is
    samplers: list[Sampler] = field(default_factory=list)
    delays: list[Delay] = field(default_factory=list)
    restarts: list[Assignment] = field(default_factory=list)
    requirements: list[Check] = field(default_factory=list)
    calls: list[ExternalCall] = field(default_factory=list)
    recorded: list[int] = field(default_factory=list)  # results of externals that cannot be computed afterwards

    def remembered(self) -> dict[int, int]:
        """The symbol for a pre() -> its expression."""
        return {memory: node for node, memory in self.memories.items()}


@dataclass
class FlatModel:
    name: str
    doc: str
    graph: Graph
    events: Events
    parts: dict[str, Part] = field(default_factory=dict)  # by path; that of the top is empty
    links: list[Link] = field(default_factory=list)
    open_ports: dict[str, str] = field(default_factory=dict)  # unconnected, and not made for that -> their parts
    symbols: dict[str, Symbol] = field(default_factory=dict)
    synonyms: dict[str, str] = field(default_factory=dict)  # a second name -> the declared one
    vectors: dict[str, list[str]] = field(default_factory=dict)  # a vector -> the names of its elements
    unknowns: dict[int, Symbol] = field(default_factory=dict)  # the continuous ones, by node
    inputs: list[Symbol] = field(default_factory=list)  # those that nothing feeds
    equations: list[Equation] = field(default_factory=list)
    initial_equations: list[Equation] = field(default_factory=list)
    definitions: dict[int, Equation] = field(default_factory=dict)  # of the discrete variables
    discretes: dict[str, int] = field(default_factory=dict)  # a name -> the symbol that holds its value

    @property
    def parameters(self) -> list[Symbol]:
        return [symbol for symbol in self.symbols.values() if symbol.kind == "parameter"]

    @property
    def variables(self) -> list[str]:
        """The names of all but the parameters."""
        return [name for name, symbol in self.symbols.items() if symbol.kind != "parameter"]

    def hint_on_open_ports(self, parts: Iterable[str]) -> str:
        """A sentence, with a leading space, on the unconnected ports of these parts or of those that hold them."""
        paths = {path for part in parts for path in accumulate(part.split("."), "{}.{}".format)}
        ports = [port for port, owner in self.open_ports.items() if owner in paths]
        return f" Nothing is connected to {listing(ports)}." if ports else ""

    def copy(self) -> FlatModel:
        """A copy whose graph, lists and dictionaries are its own. The symbols in them are shared."""
        events = Events(**{name: copy.copy(value) for name, value in vars(self.events).items()})
        fields = {name: copy.copy(value) for name, value in vars(self).items()}
        return FlatModel(**{**fields, "graph": self.graph.copy(), "events": events})

    def rising(self, condition: int) -> int:
        """True in the round of an event in which the condition turns true."""
        graph = self.graph
        turned = graph.apply("and", condition, graph.apply("not", self.memory(condition)))
        return graph.apply("and", turned, self.events.started)

    def memory(self, node: int) -> int:
        """The symbol for pre(node)."""
        if node not in self.events.memories:
            name = self.graph.names.get(node, "...")
            self.events.memories[node] = self.graph.symbol(f"pre({name})", DISCRETE)
        return self.events.memories[node]
