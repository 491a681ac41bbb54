"""The sensitivity equations of a solved model, with their jumps at events.

Between events, the derivative S of the states x by a parameter obeys dS/dt = (df/dx) S + df/dp. An event that
comes later by `shift` meets states that differ by S + f shift. That difference goes through the event's
assignments by the chain rule, and S goes on from it, less f shift with the rates after the event.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from acausal.compiler.flat import Assignment, Symbol
from acausal.compiler.graph import CONTINUOUS, DISCRETE, ONE, TIME, ZERO
from acausal.compiler.initialization import StartPlan, StartPlanner
from acausal.compiler.ode import Ode
from acausal.compiler.operators import CONDITIONS
from acausal.errors import ModelError, listing
from acausal.studies.augmentation.additions import Additions
from acausal.studies.augmentation.event_times import EventTimes
from acausal.studies.augmentation.tangents import Direction, Partials
from acausal.studies.augmentation.unlocated import UnlocatedJumps


def follows_default(name: str) -> str:
    """The name of the parameter that is 1 while an input has its default, where that depends on parameters."""
    return f"({name} has its default)"


class SensitivityEquations:
    """`directions` gives the derivatives by each name at a fixed time, times that direction's `step`."""

    def __init__(self, ode: Ode, names: Sequence[str]) -> None:
        _refuse_what_has_no_derivative(ode)
        self._ode, self._graph, self._op = ode, ode.graph, ode.graph.apply
        graph, events = ode.graph, ode.events
        # The model's own parts, before any are added.
        self._states, self._rates = list(ode.states), list(ode.rates)
        self._restarts, self._delays = list(events.restarts), list(events.delays)
        self._holds = sorted((ode.solver.values[symbol], symbol) for symbol in ode.flat.definitions)
        self._memories = [(memory, ode.value(node)) for node, memory in events.memories.items()]

        self._add = add = Additions(ode)
        self._partials = Partials(graph)
        signals = [delay.signal for delay in self._delays]
        self._jumps = UnlocatedJumps(add, [*self._rates, *signals, *(watch.operand for watch in events.watches)])
        self._in_time = self._time_direction()
        self._times = EventTimes(add, self._jumps, self._in_time, self._delays)
        self._unsettled = self._may_have_changed()
        self.directions = {name: self._differentiate(name) for name in names}
        self._jumps.end_steps_at_kinks()
        self.added = add.nodes

    def _time_direction(self) -> Direction:
        seeds = {TIME: ONE, **dict(zip(self._states, self._rates))}
        seeds |= {symbol.node: self._graph.rate(symbol.node) for symbol in self._ode.flat.inputs}
        seeds |= {d.output: self._add.symbol(f"der({self._graph.names[d.output]})", CONTINUOUS) for d in self._delays}
        direction = Direction(self._partials, seeds)
        for delay, rate in zip(self._delays, direction.of([delay.signal for delay in self._delays])):
            self._add.delay(seeds[delay.output], delay, rate, ZERO)
        return direction

    def _may_have_changed(self) -> int:
        """True in each round of an event in which the rates may differ from those of the round before."""
        add, events = self._add, self._ode.events
        changes = [add.unequal(m, source) for m, source in self._memories if self._graph.stages[source] < CONTINUOUS]
        changes += [restart.trigger for restart in self._restarts] + [call.trigger for call in events.calls]
        busy = add.any_of([*changes, *(sampler.tick for sampler in events.samplers)])
        return self._op("and", events.started, add.any_of([add.first_round, busy and add.memory(busy)]))

    def _differentiate(self, name: str) -> Direction:
        add, graph, ode = self._add, self._graph, self._ode

        def label(node: int) -> str:
            return f"d({graph.names.get(node, '...')})/d({name})"

        direction = self._own_direction(ode.flat.symbols[name])
        seeds = direction.seeds
        seeds |= {state: add.state(label(state), state) for state in self._states}
        seeds |= {delay.output: add.symbol(label(delay.output), CONTINUOUS) for delay in self._delays}
        seeds |= {held: add.symbol(label(symbol)) for held, symbol in self._holds}  # defined by _carry_over
        for memory, source in self._memories:
            if graph.ops[source] == "hold":
                seeds[memory] = add.memory(seeds[source])
            elif graph.ops[source] not in CONDITIONS:
                seeds[memory] = add.symbol(label(memory))
        direction.prepare(self._expressions())

        self._carry_over(name, direction, self._times.shift(name, direction))
        ode.rates += map(ode.value, direction.of(self._rates))
        for delay in self._delays:
            change, growth, start = direction.of([delay.signal, delay.duration, delay.start])
            lag = self._op("mul", self._in_time.of([delay.signal])[0], growth)
            add.delay(seeds[delay.output], delay, ode.value(self._op("sub", change, lag)), ode.value(start))
        return direction

    def _expressions(self) -> list[int]:
        return [
            *self._rates,
            *(self._graph.args[held][0] for held, _ in self._holds),
            *(source for _, source in self._memories),
            *(restart.value for restart in self._restarts),
            *(watch.operand for watch in self._ode.events.watches),
        ]

    def _own_direction(self, symbol: Symbol) -> Direction:
        """A step as large as the parameter gives each derivative its state's size, and so its tolerance."""
        flat, graph, op = self._ode.flat, self._graph, self._op
        if symbol.kind != "parameter":
            return Direction(self._partials, {symbol.node: ONE} if symbol in flat.inputs else {}, None, ONE)
        step = op("where", op("eq", symbol.node, ZERO), ONE, op("abs", symbol.node))
        direction = Direction(self._partials, {}, symbol.node, step)
        for signal in flat.inputs:
            if change := direction.of([signal.settings.get("default", ZERO)])[0]:
                flag = follows_default(signal.name)
                if flag not in flat.symbols:
                    node = graph.settable(flag, ONE)
                    flat.symbols[flag] = Symbol(flag, "parameter", "1", "", "", signal.source, node=node)
                direction.seeds[signal.node] = op("mul", flat.symbols[flag].node, change)
        return direction

    def _carry_over(self, name: str, direction: Direction, shift: int) -> None:
        """Differentiate what happens at an event, following the event as it moves."""
        add, graph, op, seeds = self._add, self._graph, self._op, direction.seeds

        def at_first(change: int, rate: int, later: int) -> int:
            drift = op("mul", self._jumps.before(rate), shift) if shift else ZERO
            return op("where", add.first_round, op("add", add.before(change), drift), later)

        moving = Direction(self._partials, {}, direction.parameter, direction.step)
        for node in {*seeds, *self._in_time.seeds}:
            if not self._partials.loop_of(node):
                drift = op("mul", self._in_time.seeds.get(node, ZERO), shift)
                moving.seeds[node] = op("add", seeds.get(node, ZERO), drift)
        carried = {state: add.symbol(f"{graph.names[seeds[state]]} within an event") for state in self._states}
        for state, rate in zip(self._states, self._rates):
            moving.seeds[state] = at_first(seeds[state], rate, carried[state])
        remembered = [(m, source) for m, source in self._memories if m in seeds and graph.ops[source] != "hold"]
        for memory, source in remembered:
            if source in carried:
                moving.seeds[memory] = moving.seeds[source]
            elif graph.stages[source] == CONTINUOUS:
                rate = self._in_time.of([source])[0] if shift else ZERO
                moving.seeds[memory] = at_first(direction.of([source])[0], rate, seeds[memory])

        for held, _ in self._holds:
            moving.seeds[held] = add.hold(seeds[held], moving.of(graph.args[held])[0])
        for memory, source in remembered:
            change = moving.of([source])[0]
            if graph.stages[source] == CONTINUOUS:
                add.remember(seeds[memory], change)
            else:
                add.ode.events.memories[graph.append("mul", (change, ONE), DISCRETE)] = seeds[memory]
        self._refuse_calls(name, moving, shift)

        after = {state: moving.seeds[state] for state in self._states}
        restarted = {state: add.unequal(shift, ZERO) for state in self._states}
        for trigger, state, value, _ in reversed(self._restarts):
            after[state] = op("where", trigger, moving.of([value])[0], after[state])
            restarted[state] = add.any_of([restarted[state], trigger])
        for state, rate in zip(self._states, self._rates):
            add.remember(carried[state], after[state])
            if restarted[state]:
                value = op("sub", after[state], op("mul", rate, shift))
                trigger = op("and", self._unsettled, restarted[state])
                add.ode.events.restarts.append(
                    Assignment(trigger, seeds[state], value, add.origin._replace(kind="passive"))
                )

    def _refuse_calls(self, name: str, moving: Direction, shift: int) -> None:
        add = self._add
        for call in self._ode.events.calls:
            affected = add.any_of([add.unequal(change, ZERO) for change in (shift, *moving.of(call.inputs))])
            outputs = listing(self._graph.names[output] for output in call.outputs)
            reason = f"{name} affects the call of Python code that sets {outputs}, and that cannot be differentiated."
            add.refuse(affected and self._op("and", call.trigger, affected), reason, call.origin, any_round=True)


class SensitivityPlanner(StartPlanner):
    """Plans the model's start, and differentiates each step of that plan."""

    def __init__(self, ode: Ode, equations: SensitivityEquations) -> None:
        super().__init__(ode)
        self._equations = equations

    def plan(self, names: Collection[str], zeros: Collection[str]) -> StartPlan:
        plan, flat = super().plan(names, zeros), self._ode.flat
        called = {output for call in flat.events.calls for output in call.outputs}
        steps = [(pairs, list(pairs)) for pairs in (plan.seeds, plan.results)]
        for name, direction in self._equations.directions.items():
            if direction.parameter is None and flat.symbols[name] not in flat.inputs:
                direction.parameter = self.value(name)
            for pairs, own in steps:
                needed = [pair for pair in own if pair[0] in direction.seeds or pair[0] in called]
                for (target, _), change in zip(needed, direction.of([source for _, source in needed])):
                    if target not in called:
                        pairs.append((direction.seeds[target], self._ode.value(change)))
                    elif change:
                        raise ModelError(
                            f"There are no sensitivities by {name}: it sets the start of "
                            f"{self._graph.names[target]}, which comes from Python code."
                        )
        return plan


def _refuse_what_has_no_derivative(ode: Ode) -> None:
    graph = ode.graph
    for chosen in ode.state_sets:
        names = listing(graph.names[candidate] for candidate in chosen.group.candidates)
        raise ModelError(
            f"There are no sensitivities of this model: its states are chosen among {names} as the run goes on. "
            "Write it in coordinates that are free of constraints, such as angles."
        )
    for node in ode.flat.events.recorded:
        owner = graph.externals[graph.function_of(graph.args[node][0])].owner or ode.flat.name
        raise ModelError(f"There are no sensitivities of this model: {owner} runs outside code that has a memory.")
