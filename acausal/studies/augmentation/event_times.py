"""How far an event moves in time when a parameter changes.

A condition g = 0 is met dg / (dg/dt) earlier, and a sampler ticks later by the growth of its periods.
"""

from __future__ import annotations

from typing import NamedTuple

from acausal.compiler.flat import Delay, Origin, Sampler, Watch
from acausal.compiler.graph import CONTINUOUS, ONE, TIME, ZERO
from acausal.studies.augmentation.additions import Additions
from acausal.studies.augmentation.tangents import HUGE, Direction
from acausal.studies.augmentation.unlocated import UnlocatedJumps

# As fractions of the time: what counts as one instant, and a difference in shifts that is only rounding.
_INSTANT = 1e-12
_LEAST_SHIFT = 1e-9
_SHIFTS_AGREE = 1e-3
# As fractions of what a watch compares: motion that is only rounding, and nearness to its bound.
_AT_REST = 1e-11
_NEAR = 1e-9


class Cause(NamedTuple):
    name: str
    active: int  # in an event's first round: whether this brought it about
    shift: int
    origin: Origin
    imminent: int = ZERO  # whether it was just about to


class EventTimes:
    def __init__(self, additions: Additions, jumps: UnlocatedJumps, in_time: Direction, delays: list[Delay]) -> None:
        self._add, self._graph, self._op = additions, additions.graph, additions.op
        self._before = jumps.before
        self._delays = delays
        self._watches = [w for w in additions.ode.events.watches if self._graph.stages[w.operand] == CONTINUOUS]
        self._operands = [watch.operand for watch in self._watches]
        self._slopes = in_time.of(self._operands)

    def shift(self, name: str, direction: Direction) -> int:
        """The derivative of the latest event's time. Causes that coincide must move together."""
        add, op = self._add, self._op
        causes = [
            *map(self._crossing, self._watches, self._slopes, direction.of(self._operands)),
            *(self._tick(sampler, direction) for sampler in add.ode.events.samplers),
        ]
        delay_growths = direction.of([delay.duration for delay in self._delays])
        if not any(cause.shift for cause in causes) and not any(delay_growths):
            return ZERO
        # A jump leaves a delay as late as it entered, plus the growth of the delay.
        echoes = [add.symbol(f"the delayed shift by {name}", CONTINUOUS) for _ in self._delays]
        for delay, echo, growth in zip(self._delays, echoes, delay_growths):
            causes.append(self._step(delay.output, op("add", echo, growth), delay.origin))
        causes += [self._step(symbol.node, ZERO, Origin(symbol.owner, symbol.source)) for symbol in add.ode.flat.inputs]

        # Rounding in one watch can raise the event a moment before another, which the model then takes as reached.
        value = ZERO
        for cause in causes:
            value = op("where", cause.imminent, cause.shift, value)
        for cause in causes:
            value = op("where", cause.active, cause.shift, value)
        shift = add.latch(f"the shift of an event by {name}", value)
        for delay, echo in zip(self._delays, echoes):
            add.delay(echo, delay, shift, ZERO)
        for cause in causes[:-1]:
            differs = add.apart(cause.shift, shift, _SHIFTS_AGREE, self._part_of_time(_LEAST_SHIFT))
            reason = (
                f"{cause.name} coincides with another event, and {name} moves the two apart, so there may be no "
                "derivative. Move one of them a little."
            )
            add.refuse(op("and", cause.active, differs) if differs else ZERO, reason, cause.origin)
        return shift

    def _part_of_time(self, fraction: float) -> int:
        return self._op("mul", self._graph.constant(fraction), self._op("abs", TIME))

    def _crossing(self, watch: Watch, slope: int, change: int) -> Cause:
        """A watch that follows another flips too, but was not on its bound before the event."""
        add, op = self._add, self._op
        operand, slope, held = self._before(watch.operand), self._before(slope), add.memory(watch.held)
        lower, upper = self._bounds(watch, held)
        margin = op("where", op("lt", ZERO, slope), op("sub", upper, operand), op("sub", operand, lower))
        slack = op("mul", op("abs", slope), self._part_of_time(_INSTANT))
        just_passed = op("and", op("lt", margin, ZERO), op("le", op("neg", slack), margin))
        reached = op("where", add.unequal(watch.held, held), op("le", margin, slack), just_passed)
        size = op("add", ONE, op("abs", self._before(watch.scale)))
        travel = op("mul", op("abs", slope), op("add", ONE, op("abs", TIME)))
        moves = op("lt", op("mul", self._graph.constant(_AT_REST), size), travel)
        near = op("le", op("abs", margin), op("mul", self._graph.constant(_NEAR), size))
        shift = op("neg", op("div", self._before(change), slope))
        name = f"the event {self._graph.names[watch.held]}"
        return Cause(name, op("and", moves, reached), shift, watch.origin, op("and", moves, near))

    def _bounds(self, watch: Watch, held: int) -> tuple[int, int]:
        graph, op = self._graph, self._op
        if watch.kind == "floor":
            return held, op("add", held, ONE)
        knots = graph.data[watch.table] if watch.kind == "cell" else [0]
        return op("lookup", held, graph.table([-HUGE, *knots])), op("lookup", held, graph.table([*knots, HUGE]))

    def _tick(self, sampler: Sampler, direction: Direction) -> Cause:
        op = self._op
        later, longer = direction.of([sampler.offset, sampler.period])
        periods = op("div", op("sub", TIME, sampler.offset), sampler.period)
        shift = op("add", later, op("mul", periods, longer))
        return Cause(f"a tick of {self._graph.names[sampler.tick]}", sampler.tick, shift, sampler.origin)

    def _step(self, signal: int, shift: int, origin: Origin) -> Cause:
        active = self._add.apart(signal, self._add.before(signal), 1e-9, self._graph.constant(1e-12))
        return Cause(f"a step of {self._graph.names[signal]}", active, shift, origin)
