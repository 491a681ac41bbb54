"""Diagrams of a model's connections, as shapes in pixels that the page draws."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from acausal.compiler.flat import FlatModel
from systems.report.placing import place
from systems.report.routing import HALF_HEIGHT, HALF_WIDTH, Router, Spot
from systems.report.wiring import SIGNAL, Net, Wiring, children, wiring

_STEP = 10  # pixels
_PITCH = 18, 10  # steps from box to box
_MOST_BOXES, _MOST_NETS, _MOST_INSIDES = 80, 200, 5


class Box(NamedTuple):
    x: int
    y: int
    name: str
    kind: str


class Label(NamedTuple):
    x: int
    y: int
    anchor: str
    text: str


@dataclass
class Wire:
    net: Net
    paths: list[str] = field(default_factory=list)
    dots: list[Spot] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    @property
    def text(self) -> str:
        ends = (f"{end.box} ({end.port})" if end.port else end.box for end in self.net.ends)
        return (" → " if self.net.domain == SIGNAL else " – ").join(ends)


@dataclass(frozen=True)
class Diagram:
    part: str
    kind: str
    width: int
    height: int
    boxes: list[Box]
    wires: list[Wire]
    box_size = 2 * HALF_WIDTH * _STEP, 2 * HALF_HEIGHT * _STEP


def diagrams(flat: FlatModel) -> list[Diagram]:
    """The top level, and the insides of its largest kinds of part. One that is too large to read is left out."""
    levels = {flat.parts[path].kind: path for path in reversed(children(flat, ""))}
    sizes = {path: len(children(flat, path)) for path in levels.values()}
    insides = sorted((path for path in sizes if sizes[path] > 1), key=lambda path: (-sizes[path], path))
    found = {level: wiring(flat, level) for level in ["", *insides[:_MOST_INSIDES]]}
    return [
        draw(inside, level, flat.parts[level].kind)
        for level, inside in found.items()
        if 0 < len(inside.boxes) <= _MOST_BOXES and len(inside.nets) <= _MOST_NETS
    ]


def draw(inside: Wiring, part: str = "", kind: str = "") -> Diagram:
    centres = {
        name: (_PITCH[0] * column + _PITCH[0] // 2 + 1, _PITCH[1] * row + _PITCH[1] // 2 + 1)
        for name, (column, row) in place(inside).items()
    }
    width, height = (max(spot[k] for spot in centres.values()) + _PITCH[k] // 2 + 1 for k in (0, 1))
    router = Router(centres.values(), (width, height))

    def priority(net: Net) -> tuple[bool, int]:
        return net.domain == SIGNAL, sum(_distance(centres[net.ends[0].box], centres[end.box]) for end in net.ends)

    wires = [_wire(net, centres, router) for net in sorted(inside.nets, key=priority)]
    boxes = [Box(_STEP * x, _STEP * y, name, inside.boxes[name]) for name, (x, y) in centres.items()]
    return Diagram(part, kind, _STEP * width, _STEP * height, boxes, wires)


def _distance(a: Spot, b: Spot) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def _wire(net: Net, centres: dict[str, Spot], router: Router) -> Wire:
    """A tree that grows from the first end to whichever is nearest."""
    wire, (first, *waiting) = Wire(net), net.ends
    reached, taps = [centres[first.box]], dict[Spot, float]()
    while waiting:
        end = min(waiting, key=lambda end: min(_distance(centres[end.box], spot) for spot in reached))
        waiting.remove(end)
        path = router.route(taps or router.pins(reached[0]) or {reached[0]: 0}, centres[end.box])
        if taps:
            wire.dots.append((_STEP * path[0][0], _STEP * path[0][1]))
        if net.domain != SIGNAL:
            wire.labels += [_label(path[::-1], end.port), *([] if taps else [_label(path, first.port)])]
        corners = [b for a, b, c in zip(path, path[1:], path[2:]) if a[0] != c[0] and a[1] != c[1]]
        wire.paths.append(" ".join(f"{_STEP * x},{_STEP * y}" for x, y in (path[0], *corners, path[-1])))
        taps |= router.junctions(path)
        reached.append(centres[end.box])
    return wire


def _label(path: list[Spot], text: str) -> Label:
    """A port's name, beside the wire where it leaves its box."""
    (x, y), (next_x, next_y) = path[:2]
    if next_y == y:
        return Label(_STEP * x + (3 if next_x > x else -3), _STEP * y - 3, "start" if next_x > x else "end", text)
    return Label(_STEP * x + 4, _STEP * y + (10 if next_y > y else -4), "start", text)
