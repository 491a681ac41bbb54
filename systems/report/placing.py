"""Placing boxes on a grid, so that those which are connected lie side by side."""

from __future__ import annotations

import itertools
import math
import random

from systems.report.wiring import SIGNAL, Wiring

Cell = tuple[int, int]
_MOVES_PER_BOX = 900
_ROW_COST = 1.3  # a step down costs more than a step along, so that chains run in rows


def place(wiring: Wiring) -> dict[str, Cell]:
    """The column and row of each box, by simulated annealing. The same wiring gives the same places."""
    names = list(wiring.boxes)
    pulls = _pulls(wiring, {name: k for k, name in enumerate(names)})
    columns = min(6 if len(names) <= 42 else 8, len(names) + 1)
    rows = math.ceil(len(names) / columns) + 1
    snake = [
        (column if row % 2 == 0 else columns - 1 - column, row) for row in range(rows) for column in range(columns)
    ]
    costs = [[_cost(a, b) for b in snake] for a in snake]
    chain = _chain_order(pulls)
    start = [chain.index(box) for box in range(len(names))]
    # Long chains are best left nearly as they are laid, and tangles best shaken hard.
    trials = [_annealed(start, pulls, costs, heat) for heat in (0.5, 4)]
    best = min(trials, key=lambda at: sum(w * costs[at[a]][at[b]] for a, near in enumerate(pulls) for b, w in near))
    cells = [snake[k] for k in best]
    xs, ys = (sorted(set(axis)) for axis in zip(*cells))
    placed = {name: (xs.index(x), ys.index(y)) for name, (x, y) in zip(names, cells)}
    if _leftward(wiring, placed) > 0:
        return {name: (len(xs) - 1 - x, y) for name, (x, y) in placed.items()}
    return placed


def _cost(a: Cell, b: Cell) -> float:
    dx, dy = abs(a[0] - b[0]), abs(a[1] - b[1])
    length = dx + _ROW_COST * dy
    return length + 0.08 * length**2 + (0.6 if dx + dy > 1 else 0)


def _pulls(wiring: Wiring, numbers: dict[str, int]) -> list[list[tuple[int, float]]]:
    """For each box, its neighbours and how much each matters."""
    weights: list[dict[int, float]] = [{} for _ in numbers]
    for net in wiring.nets:
        boxes = sorted({numbers[end.box] for end in net.ends})
        for a, b in itertools.permutations(boxes, 2):
            weights[a][b] = weights[a].get(b, 0) + (0.7 if net.domain == SIGNAL else 2) / (len(boxes) - 1)
    return [list(near.items()) for near in weights]


def _chain_order(pulls: list[list[tuple[int, float]]]) -> list[int]:
    """Depth first along the strongest connections, from a loose end."""
    order: dict[int, None] = {}
    stack = sorted(range(len(pulls)), key=lambda box: (not pulls[box], len(pulls[box]), box), reverse=True)
    while stack:
        if (box := stack.pop()) not in order:
            order[box] = None
            stack += [other for other, _ in sorted(pulls[box], key=lambda pull: (pull[1], -len(pulls[pull[0]])))]
    return list(order)


def _annealed(
    start: list[int], pulls: list[list[tuple[int, float]]], costs: list[list[float]], heat: float
) -> list[int]:
    at, chance = list(start), random.Random(0).random
    holder = {cell: box for box, cell in enumerate(at)}
    moves = _MOVES_PER_BOX * len(at)

    def change(box: int, partner: int, old: list[float], new: list[float]) -> float:
        return sum([weight * (new[at[other]] - old[at[other]]) for other, weight in pulls[box] if other != partner])

    for move in range(moves):
        box, there = int(chance() * len(at)), int(chance() * len(costs))
        here, other = at[box], holder.get(there, -1)
        rise = change(box, other, costs[here], costs[there])
        if other >= 0:
            rise += change(other, box, costs[there], costs[here])
        if rise < 0 or chance() < math.exp(-rise / (heat * (0.05 / heat) ** (move / moves))):
            at[box], holder[there], holder[here] = there, box, other
            if other >= 0:
                at[other] = here
    return at


def _leftward(wiring: Wiring, placed: dict[str, Cell]) -> int:
    """How far signals, and shafts from b to a, run to the left on balance."""
    total = 0
    for net in wiring.nets:
        ports = {end.port: placed[end.box][0] for end in net.ends}
        if net.domain == SIGNAL:
            total += placed[net.ends[0].box][0] - placed[net.ends[1].box][0]
        elif {"a", "b"} <= ports.keys():
            total += 2 * (ports["b"] - ports["a"])
    return total
