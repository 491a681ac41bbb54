"""What is connected to what among the parts of one component, read from the flat model."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from acausal.compiler.flat import Equation, FlatModel, Symbol
from acausal.compiler.hierarchy import parent_of

SIGNAL = "signal"
_DOMAINS = {"A": "electrical", "N.m": "rotational", "N": "translational", "W": "thermal", "m3/s": "hydraulic"}
_MOST_LISTED = 60  # with more parts than this, each list of parts becomes one box


class End(NamedTuple):
    box: str
    port: str  # empty at a port of the component itself


class Net(NamedTuple):
    """Ports that are joined, or the signals from the first end's box to the second's."""

    domain: str
    ends: tuple[End, ...]
    width: int = 1  # the number of conductors


@dataclass(frozen=True)
class Wiring:
    boxes: dict[str, str]  # a name -> the part's class, or nothing for a port of the component itself
    nets: list[Net]


def children(flat: FlatModel, level: str) -> list[str]:
    return [path for path in flat.parts if path and parent_of(path) == level]


def wiring(flat: FlatModel, level: str = "") -> Wiring:
    """The inside of the part at this path."""
    reader = _Reader(flat, level)
    nets = [net for net in (*reader.physical(), *reader.signals()) if len({end.box for end in net.ends}) > 1]
    parts = {reader.box(path): flat.parts[path].kind for path in children(flat, level)}
    return Wiring({**{end.box: "" for net in nets for end in net.ends if end.box not in parts}, **parts}, nets)


def _without_index(name: str) -> str:
    return re.sub(r"(\[\d+\])+$", "", name)


class _Reader:
    def __init__(self, flat: FlatModel, level: str) -> None:
        self.flat, self.level = flat, level
        self.declared = {symbol.node: symbol for symbol in flat.symbols.values()}
        self.declared |= {node: flat.symbols[name] for name, node in flat.discretes.items()}
        self.folds = len(children(flat, level)) > _MOST_LISTED

    def local(self, name: str) -> str:
        return name.removeprefix(f"{self.level}.") if self.level else name

    def box(self, path: str) -> str:
        name = self.local(path).partition(".")[0]
        return re.sub(r"\[\d+\]", "[…]", name) if self.folds else name

    def end(self, symbol: Symbol, name: str) -> End:
        if symbol.owner == self.level:
            return End(_without_index(self.local(name)), "")
        return End(self.box(name), _without_index(self.local(name).partition(".")[2]))

    def physical(self) -> Iterator[Net]:
        symbols, sets = self.flat.symbols, dict[str, list[str]]()
        for link in self.flat.links:
            if link.owner == self.level and symbols[link.a].kind == "flow":
                small, large = sorted((sets.setdefault(name, [name]) for name in (link.a, link.b)), key=len)
                if small is not large:
                    large += small
                    sets |= dict.fromkeys(small, large)
        found = Counter(
            (
                _DOMAINS.get(symbols[names[0]].unit, "other"),
                tuple(sorted({self.end(symbols[name], parent_of(name)) for name in names})),
            )
            for names in {id(names): names for names in sets.values()}.values()
        )
        return (Net(domain, ends, 1 if self.folds else width) for (domain, ends), width in found.items())

    def signals(self) -> Iterator[Net]:
        feeds, linked = self.feeds(), {name for link in self.flat.links for name in (link.a, link.b)}
        pairs: dict[tuple[str, str], tuple[dict[str, None], dict[str, None]]] = defaultdict(lambda: ({}, {}))
        for node in list(feeds):
            target = self.declared.get(node)
            is_port = target is not None and target.kind == "output" and self.level and target.name in linked
            if target is None or (target.owner == self.level and not is_port):
                continue
            sink = self.end(target, target.name)
            for symbol in self.origins(node, feeds):
                source = self.end(symbol, symbol.name)
                outputs, inputs = pairs[source.box, sink.box]
                outputs[source.port] = inputs[sink.port] = None
        for boxes, ports in pairs.items():
            yield Net(SIGNAL, tuple(End(box, ", ".join(names)) for box, names in zip(boxes, ports)))

    def origins(self, target: int, feeds: dict[int, list[int]]) -> Iterator[Symbol]:
        """The parts' variables and the component's inputs that reach the target, through any of its own variables."""
        seen, stack = {target}, list(feeds[target])
        while stack:
            if (node := stack.pop()) not in seen:
                seen.add(node)
                symbol = self.declared.get(node)
                if symbol is not None and (symbol.owner != self.level or symbol.kind == "input"):
                    yield symbol
                else:
                    stack += feeds.get(node, [])

    def feeds(self) -> dict[int, list[int]]:
        """For each variable that this level gives a value, and each hidden one, those that it is made from."""
        flat, events = self.flat, self.flat.events
        feeds: dict[int, list[int]] = defaultdict(list)
        for equation in [*flat.equations, *flat.definitions.values()]:
            if equation.origin.owner == self.level and equation.origin.kind in ("equation", "signal", "when"):
                for target in self.targets(equation):
                    feeds[target] += self.inside([equation.lhs, equation.rhs])
        hidden = [
            *((watch.held, [watch.operand]) for watch in events.watches),
            *((memory, [node]) for node, memory in events.memories.items()),
            *((delay.output, [delay.signal]) for delay in events.delays),
            *((output, list(call.inputs)) for call in events.calls for output in call.outputs),
        ]
        for node, roots in hidden:
            if node not in self.declared:
                feeds[node] += self.inside(roots)
        return feeds

    def inside(self, roots: Iterable[int]) -> list[int]:
        graph = self.flat.graph
        return [graph.base(node) for root in roots for node in graph.symbols(root)]

    def targets(self, equation: Equation) -> list[int]:
        """What the equation gives a value: a part's input or an own variable, best one that stands alone on a side."""
        left, right = self.inside([equation.lhs]), self.inside([equation.rhs])

        def takes_a_value(node: int) -> bool:
            symbol = self.declared.get(node)
            return symbol is not None and (symbol.kind == "input") != (symbol.owner == self.level)

        choices = (list(filter(takes_a_value, nodes)) for nodes in ([equation.lhs], [equation.rhs], left, right))
        return next(filter(None, choices), left)
