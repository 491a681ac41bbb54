"""A model's motion around a row, with its dead times and samplers, as numbers and exact derivatives."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from acausal.analysis.derivatives import Derivatives
from acausal.compiler.graph import PARAMETER
from acausal.errors import ModelError, listing
from acausal.runtime.binding import Instance
from acausal.runtime.executable import Executable


class Flow(NamedTuple):
    """Between ticks. The rows are the states' rates, the signals that enter dead times, and the outputs."""

    values: np.ndarray
    slopes: np.ndarray  # by the coordinates, then by the inputs
    memories: np.ndarray  # the slopes of every pre()
    undefined: np.ndarray  # which rows have a slope that is not finite; such a slope is given as zero


class Jump(NamedTuple):
    """At a tick. The rows are the new values of the sampled variables."""

    values: np.ndarray
    slopes: np.ndarray
    through_memories: np.ndarray  # the part of the slopes that is read through pre()
    undefined: np.ndarray


class Dynamics:
    """Make it before the instance that evaluates it.

    Its coordinates are the states, then the outputs of dead times, then the sampled variables. Discrete
    variables with a plain equation follow these. Those that remember an event, such as modes, stand still.
    """

    def __init__(self, executable: Executable, outputs: Sequence[int] = (), inputs: Sequence[int] = ()) -> None:
        self.executable = executable
        ode, graph, image, events = executable.ode, executable.graph, executable.image, executable.ode.events
        self.holds = {symbol: ode.solver.values[symbol] for symbol in ode.flat.definitions}
        self.clocks: dict[int, list[int]] = {}  # a sampled variable -> the numbers of its samplers
        self.latched: list[int] = []  # the variables that a `when` sets at other events
        following = self._sort_discretes()
        self.symbols = [*ode.states, *(delay.output for delay in events.delays), *self.clocks]
        self.states = slice(0, len(ode.states))
        self.delayed = slice(self.states.stop, self.states.stop + len(events.delays))
        self.sampled = slice(self.delayed.stop, len(self.symbols))

        self._live = [*self.clocks, *following]
        memories = image.memories if self._live else []
        coordinates = [self.holds.get(symbol, symbol) for symbol in self.symbols]
        self.rows = [*ode.rates, *(delay.signal for delay in events.delays), *outputs]
        self.used = self._needed(self.rows)
        self.refuse_sampled_code()
        self._width = len(coordinates) + len(inputs)
        self._derivatives = Derivatives(
            executable,
            [*self.rows, *map(self.update, self._live), *(source for _, _, source in memories)],
            [*coordinates, *inputs, *(self.holds[s] for s in following), *(memory for memory, _, _ in memories)],
        )
        self.slots = self._slots(coordinates)
        self._remembered = self._slots([ode.flat.memory(symbol) for symbol in self.clocks])
        self._memory_slots = self._slots([memory for memory, _, _ in image.memories])
        self._sources = image.query([source for _, _, source in image.memories])
        self._updates = image.query([self.update(symbol) for symbol in self.holds])
        stops = [
            (k, watch.operand)
            for watch in events.watches
            for k, state in enumerate(ode.states)
            if graph.symbols(watch.operand) == [state] and watch.held in graph.symbols(ode.rates[k])
        ]
        # The states whose own rate switches at a level of theirs, and their distances from those levels.
        self.stops = [k for k, _ in stops], image.query([operand for _, operand in stops])
        self._timing = image.query(
            [*(d.duration for d in events.delays), *(n for s in events.samplers for n in (s.period, s.offset))]
        )

    def _sort_discretes(self) -> list[int]:
        """Fill `clocks` and `latched`, and return the variables that only follow others."""
        ode, graph, following = self.executable.ode, self.executable.graph, []
        for symbol, equation in ode.flat.definitions.items():
            read = set(
                graph.reachable([self.update(symbol)], lambda n: graph.stages[n] > PARAMETER and graph.ops[n] != "hold")
            )
            if clocks := [k for k, sampler in enumerate(ode.events.samplers) if sampler.tick in read]:
                self.clocks[symbol] = clocks
            elif equation.origin.kind == "when":
                self.latched.append(symbol)
            elif ode.flat.memory(symbol) not in read:
                following.append(symbol)
        return following

    def _needed(self, roots: Sequence[int]) -> set[int]:
        """The varying nodes on which the roots depend, now or through pre()."""
        graph, sources = self.executable.graph, {memory: source for memory, _, source in self.executable.image.memories}
        needed = set(graph.varying(roots))
        while more := {sources[node] for node in needed & sources.keys()} - needed:
            needed |= {*graph.varying(more), *more}
        return needed

    def refuse_sampled_code(self, needed_only: bool = True) -> None:
        graph, events = self.executable.graph, self.executable.ode.events
        ticks = {sampler.tick for sampler in events.samplers}
        calls = [call for call in events.calls if not ticks.isdisjoint(graph.varying([call.trigger]))]
        outputs = [output for call in calls for output in call.outputs if output in self.used or not needed_only]
        if names := [graph.names[output] for output in outputs]:
            raise ModelError(
                f"{listing(names)} is computed at each sample by Python code or a Co-Simulation FMU, which cannot be "
                "differentiated. For a steady state or a linear model, describe that part by equations."
            )

    def _slots(self, nodes: Sequence[int]) -> np.ndarray:
        return np.array([self.executable.image.assembler.slots[node] for node in nodes], int)

    def update(self, symbol: int) -> int:
        """The expression for a discrete variable's value after an event."""
        return self.executable.graph.args[self.holds[symbol]][0]

    def names(self, row: np.ndarray) -> list[str]:
        """Of the coordinates. Where the choice of states changes in a run, it is the choice at this row."""
        chosen: dict[int, int] = {}
        for group in self.executable.ode.state_sets:
            choice = row[self._slots(group.choice)].reshape(len(group.states), -1)
            chosen |= {state: group.group.candidates[k] for state, k in zip(group.states, choice.argmax(axis=1))}
        return [self.executable.graph.names[chosen.get(symbol, symbol)] for symbol in self.symbols]

    def timing(self, instance: Instance, row: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dead times, and the samplers' periods and offsets."""
        durations, rest = np.split(instance.evaluate(self._timing, row)[:, 0], [self.delayed.stop - self.delayed.start])
        return durations, rest[::2], rest[1::2]

    def moved(self, instance: Instance, row: np.ndarray, change: np.ndarray) -> np.ndarray:
        """The row with its coordinates changed, in the same modes."""
        row = row.copy()
        row[self.slots] += change
        row[self._remembered] = row[self.slots[self.sampled]]
        return self.updated(instance, row, self._live)

    def updated(self, instance: Instance, row: np.ndarray, symbols: Collection[int]) -> np.ndarray:
        """The row with these discrete variables computed anew. Each pass settles at least one more."""
        row, chosen = row.copy(), [k for k, symbol in enumerate(self.holds) if symbol in symbols]
        slots = self._slots(list(self.holds.values()))[chosen]
        for _ in chosen:
            values = instance.evaluate(self._updates, row)[chosen, 0]
            if np.array_equal(values, row[slots], equal_nan=True):
                break
            row[slots] = values
        return row

    def with_flags_set(self, instance: Instance, row: np.ndarray) -> np.ndarray:
        """The row once the ticks have set every flag, such as one that tells that a controller has begun.

        Flags choose branches, so they must have exactly their lasting values before any slope is taken.
        """
        for _ in self.clocks:
            every = range(len(self.executable.ode.events.samplers))
            jump, slots = self.jump(instance, row, self.flow(instance, row), every), self.slots[self.sampled]
            flags = ~jump.slopes.any(axis=1) & (jump.values == jump.values.round()) & (jump.values != row[slots])
            if not flags.any():
                break
            row = row.copy()
            row[slots[flags]] = jump.values[flags]
            row = self.moved(instance, row, np.zeros(len(self.slots)))
        return row

    def flow(self, instance: Instance, row: np.ndarray) -> Flow:
        values, matrix, undefined = self._evaluate(instance, row)
        count, width = len(self.rows), self._width
        dependent = matrix[count + len(self.clocks) :]
        inner = _substituted(dependent[:, width:], dependent[:, :width])
        slopes = matrix[:count, :width] + matrix[:count, width:] @ inner
        return Flow(values[:count], slopes, inner[len(self._live) - len(self.clocks) :], undefined[:count])

    def jump(self, instance: Instance, row: np.ndarray, flow: Flow, samplers: Collection[int]) -> Jump:
        """What a tick of these samplers does."""
        events, row = self.executable.ode.events, row.copy()
        row[self._memory_slots] = instance.evaluate(self._sources, row)[:, 0]
        row[self._slots([events.started, *(events.samplers[k].tick for k in samplers)])] = 1
        values, matrix, undefined = self._evaluate(instance, self.updated(instance, row, self._live))
        first, width, sampled = len(self.rows), self._width, len(self.clocks)
        updates, memories = matrix[first : first + len(self._live)], width + len(self._live) - sampled
        among = np.hstack([updates[:, self.sampled], updates[:, width:memories]])
        direct = updates[:, :width].copy()
        direct[:, self.sampled] = 0
        now, before = (_substituted(among, part)[:sampled] for part in (direct, updates[:, memories:] @ flow.memories))
        return Jump(values[first : first + sampled], now + before, before, undefined[first : first + sampled])

    def motion(self, instance: Instance, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean rate of every coordinate, then the outputs; and the slopes of both."""
        flow = self.flow(instance, row)
        if self.states.stop == len(self.symbols):
            return flow.values, flow.slopes
        values, slopes = flow.values, flow.slopes
        durations, periods, _ = self.timing(instance, row)
        if self.clocks:
            jump = self.jump(instance, row, flow, range(len(periods)))
            values = np.insert(values, self.sampled.start, jump.values)
            slopes = np.insert(slopes, [self.sampled.start] * len(self.clocks), jump.slopes, axis=0)
        lags = np.array([*np.where(durations > 0, durations, 1), *(periods[k].min() for k in self.clocks.values())])
        behind = np.arange(self.delayed.start, self.sampled.stop)
        values[behind] = (values[behind] - row[self.slots[behind]]) / lags
        slopes[behind, behind] -= 1
        slopes[behind] /= lags[:, None]
        return values, slopes

    def _evaluate(self, instance: Instance, row: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        values, matrix = self._derivatives.at(instance, row)
        finite = np.isfinite(matrix)
        return values, np.where(finite, matrix, 0), ~finite.all(axis=1)


def _substituted(among: np.ndarray, given: np.ndarray) -> np.ndarray:
    """Solve x = among @ x + given, where `among` has no cycle. Unlike a factorisation, this keeps zeros exact."""
    total = given
    for _ in among:
        given = among @ given
        if not given.any():
            break
        total = total + given
    return total
