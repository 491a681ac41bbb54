"""Wires along the lines of a fine grid: round the boxes, never on top of each other, and with few bends."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

Spot = tuple[int, int]
HALF_WIDTH, HALF_HEIGHT = 6, 2  # of a box, in steps of the grid
_HEADINGS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_BEND, _CROSSING, _CLOSE, _OFF_CENTRE = 4, 6, 3, 0.4


class Router:
    def __init__(self, centres: Iterable[Spot], size: Spot) -> None:
        self._size = size
        self._edges: set[Spot] = set()  # each as the sum of its two ends
        self._taken: set[Spot] = set()
        self._solid: set[Spot] = set()
        self._close: set[Spot] = set()
        for x, y in centres:
            for spots, rim in ((self._solid, 0), (self._close, 1)):
                across, down = HALF_WIDTH + rim, HALF_HEIGHT + rim
                spots |= {(x + i, y + j) for i in range(-across, across + 1) for j in range(-down, down + 1)}

    def pins(self, centre: Spot) -> dict[Spot, float]:
        """The free spots on a box's outline, and the cost of using each."""
        x, y = centre
        sides = [
            ((x + i, y + j), abs(j)) for i in (-HALF_WIDTH, HALF_WIDTH) for j in range(1 - HALF_HEIGHT, HALF_HEIGHT)
        ]
        sides += [((x + i, y + j), abs(i)) for j in (-HALF_HEIGHT, HALF_HEIGHT) for i in range(-4, 5, 2)]
        return {spot: _OFF_CENTRE * offset for spot, offset in sides if spot not in self._taken}

    def route(self, starts: Mapping[Spot, float], centre: Spot) -> list[Spot]:
        """The cheapest wire from one of the starts to a box, by A*. Where there is no room, a straight line."""
        goals = self.pins(centre)

        def remaining(spot: Spot) -> int:
            return max(0, abs(spot[0] - centre[0]) - HALF_WIDTH) + max(0, abs(spot[1] - centre[1]) - HALF_HEIGHT)

        State = tuple[Spot, Spot]
        queue = [(cost + remaining(spot), cost, (spot, (0, 0)), (spot, (0, 0))) for spot, cost in starts.items()]
        heapq.heapify(queue)
        before: dict[State, State] = {}
        while queue and goals:
            _, cost, state, previous = heapq.heappop(queue)
            if state in before:
                continue
            before[state] = previous
            if state[0] in goals:
                path = [state[0]]
                while before[state] != state:
                    state = before[state]
                    path.append(state[0])
                return self._claim(path[::-1])
            for spot, heading, step in self._steps(*state, goals):
                if (spot, heading) not in before:
                    heapq.heappush(queue, (cost + step + remaining(spot), cost + step, (spot, heading), state))
        return [min(starts, key=remaining), (centre[0], centre[1] - HALF_HEIGHT)]

    def _steps(self, spot: Spot, heading: Spot, goals: Mapping[Spot, float]) -> Iterator[tuple[Spot, Spot, float]]:
        for turn in _HEADINGS:
            x, y = ahead = spot[0] + turn[0], spot[1] + turn[1]
            bends = heading not in (turn, (0, 0))
            if not (0 < x < self._size[0] and 0 < y < self._size[1]) or (x + spot[0], y + spot[1]) in self._edges:
                continue
            if (ahead in self._solid and ahead not in goals) or (
                bends and (spot in self._taken or spot in self._close)
            ):
                continue
            penalty = _BEND * bends + _CROSSING * (ahead in self._taken) + _CLOSE * (ahead in self._close)
            yield ahead, turn, 1 + penalty + goals.get(ahead, 0)

    def junctions(self, path: list[Spot]) -> dict[Spot, float]:
        """Where a wire can be tapped."""
        return {spot: 0 for spot in path if spot not in self._close}

    def _claim(self, path: list[Spot]) -> list[Spot]:
        self._taken.update(path)
        self._edges.update((a[0] + b[0], a[1] + b[1]) for a, b in pairwise(path))
        return path
