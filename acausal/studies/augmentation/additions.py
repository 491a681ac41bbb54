"""Adding states, held values, memories and checks to a model that has already been solved."""

from __future__ import annotations

from functools import reduce

from acausal.compiler.flat import Check, Delay, Origin, Symbol, Watch, equate
from acausal.compiler.graph import CONTINUOUS, DISCRETE, ONE, TIME, ZERO
from acausal.compiler.ode import Ode
from acausal.studies.augmentation.tangents import HUGE


class Additions:
    """`nodes` are all that has been added to the model's rows."""

    def __init__(self, ode: Ode) -> None:
        self.ode, self.graph, self.op = ode, ode.graph, ode.graph.apply
        self.origin = Origin("", next(iter(ode.flat.symbols.values())).source)
        self.nodes: set[int] = set()
        self._recalled: dict[int, int] = {}
        self._started = ode.events.started
        stamp = self.symbol("the time of the last event")
        self.hold(stamp, self.op("where", self._started, TIME, self.graph.constant(-HUGE)))
        # An event is iterated in rounds. Only in the first does pre() give the values from before it.
        self.first_round = self.op("not", self.op("eq", TIME, self.memory(stamp)))

    def symbol(self, name: str, stage: int = DISCRETE) -> int:
        symbol = self.graph.symbol(name, stage)
        self.nodes.add(symbol)
        return symbol

    def state(self, name: str, like: int) -> int:
        """A state with the nominal value of another. Its rate is still to be appended."""
        state = self.symbol(name, CONTINUOUS)
        self.ode.states.append(state)
        if nominal := self.ode.setting(like, "nominal"):
            member = Symbol(name, "variable", "1", "", "", self.origin.source, None, state, {"nominal": nominal})
            self.ode.reduced.members[state] = [(1.0, member)]
        return state

    def memory(self, node: int) -> int:
        """pre() of something discrete."""
        if node not in self.ode.events.memories:
            self.nodes.add(self.ode.flat.memory(node))
        return self.ode.events.memories[node]

    def hold(self, symbol: int, value: int) -> int:
        """Define a discrete variable, and return the node of its value."""
        held = self.ode.solver.values[symbol] = self.graph.append("hold", (value,), DISCRETE)
        self.ode.flat.definitions[symbol] = equate(self.graph, symbol, value, self.origin)
        self.nodes.add(held)
        self.memory(symbol)
        return held

    def latch(self, name: str, value: int) -> int:
        """The value that an expression had in the first round of the latest event, or 0 before any."""
        if value == ZERO:
            return ZERO
        symbol = self.symbol(name)
        latest = self.op("where", self.first_round, value, self.memory(symbol))
        return self.hold(symbol, self.op("where", self._started, latest, ZERO))

    def remember(self, memory: int, node: int) -> None:
        """Let a symbol hold an expression's value before the event, and later that of the round before.

        Its changes never prolong an event or the search for the start.
        """
        running = self.op("and", self._started, self.op("eq", TIME, TIME))  # time makes it count as continuous
        self.ode.events.memories[self.graph.append("where", (running, node, ZERO), CONTINUOUS)] = memory

    def before(self, node: int) -> int:
        """In an event's first round, the expression's value just before the event."""
        if self.graph.stages[node] < DISCRETE:
            return node
        if node not in self._recalled:
            self._recalled[node] = self.symbol(f"pre({self.graph.names.get(node, '...')})")
            self.remember(self._recalled[node], node)
        return self._recalled[node]

    def watch(self, name: str, kind: str, operand: int, table: int = ZERO) -> int:
        held = self.symbol(name)
        self.ode.events.watches.append(Watch(kind, held, operand, ONE, table, self.origin))
        return held

    def delay(self, output: int, like: Delay, signal: int, start: int) -> None:
        self.ode.events.delays.append(like._replace(output=output, signal=signal, start=start))

    def refuse(self, condition: int, reason: str, origin: Origin, any_round: bool = False) -> None:
        """End the run after an event in which the condition holds: in its first round, or else in any."""
        if condition != ZERO:
            symbol = self.symbol("a refusal")
            now = self.op("and", self._started, condition if any_round else self.op("and", self.first_round, condition))
            allowed = self.op("not", self.hold(symbol, self.op("or", now, self.memory(symbol))))
            self.ode.events.requirements.append(Check(allowed, f"The sensitivities cannot go on: {reason}", origin))

    def any_of(self, conditions: list[int]) -> int:
        possible = [condition for condition in conditions if condition != ZERO]
        return reduce(lambda a, b: self.op("or", a, b), possible) if possible else ZERO

    def unequal(self, a: int, b: int) -> int:
        return ZERO if a == b else self.op("not", self.op("eq", a, b))

    def apart(self, a: int, b: int, relative: float, absolute: int = ZERO) -> int:
        if a == b:
            return ZERO
        op = self.op
        allowed = op("mul", self.graph.constant(relative), op("add", op("abs", a), op("abs", b)))
        return op("lt", op("add", allowed, absolute), op("abs", op("sub", a, b)))
