"""A sorted model as the tables of model.h.

Each node is computed as seldom as its stage allows: once per run, once per event, or at every evaluation.
"""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from acausal.compiler.dependence import fragile_variables, lines_in_time
from acausal.compiler.differentiation import implicit_jacobian
from acausal.compiler.flat import Symbol
from acausal.compiler.graph import CONTINUOUS, DISCRETE, PARAMETER, TIME, ZERO
from acausal.compiler.initialization import StartPlan, StartPlanner
from acausal.compiler.loops import Entries
from acausal.compiler.ode import Ode, Resolved
from acausal.compiler.parameter_checks import parameter_checks
from acausal.runtime.assembler import Assembler, Schedule
from acausal.runtime.codes import MemoryKind, Program, WatchKind


class Query(NamedTuple):
    """A program that computes some nodes from a row, and the slots where it leaves them."""

    program: int
    slots: np.ndarray


class Image:
    def __init__(self, ode: Ode) -> None:
        self.ode = ode
        self.graph = graph = ode.graph
        self.assembler = Assembler(graph)
        self.lock = threading.RLock()  # queries and plans are added when first needed, from any thread
        self.planner = StartPlanner(ode)
        self.checks = parameter_checks(ode)
        self.plans: list[StartPlan] = []
        self.first_values = {
            symbol.name: graph.settable(symbol.name, symbol.settings.get("default", ZERO)) for symbol in ode.flat.inputs
        }
        self._lines = lines_in_time(graph, ode.events.watches)
        self.watches = sorted(ode.events.watches, key=self._lines.__contains__)
        self.state_watches = [watch for watch in self.watches if watch not in self._lines]  # the rest follow time
        self.memories = [(memory, node, ode.value(node)) for node, memory in ode.events.memories.items()]
        self._hoisted: set[int] = set()
        self._queries: dict[tuple[tuple[int, ...], frozenset[int]], Query] = {}
        self.plan_numbers: dict[tuple[tuple[str, ...], frozenset[str]], int] = {}
        self._jacobians: dict[tuple[tuple[int, ...], tuple[int, ...]], tuple[Entries, int]] = {}
        self._snapshot: tuple[int, np.ndarray, np.ndarray] | None = None
        self._assemble()

    def snapshot(self) -> tuple[np.ndarray, np.ndarray]:
        """The tables and the first values, with all that has been added so far."""
        with self.lock:
            version = len(self.assembler.schedules) + len(self.assembler.values)
            if self._snapshot is None or self._snapshot[0] != version:
                self._snapshot = version, self.assembler.tables(), np.array(self.assembler.values)
            return self._snapshot[1:]

    def query(self, nodes: Sequence[int], as_recorded: bool = False) -> Query:
        """`as_recorded` takes recorded externals from the row, which must then be one of a run."""
        given = frozenset(self.ode.events.recorded if as_recorded else ())
        key = tuple(nodes), given
        with self.lock:
            if key not in self._queries:
                program = self.assembler.program(self._from_row(nodes, given))
                self._queries[key] = Query(program, np.array([self.assembler.slot(node) for node in nodes], np.int32))
            return self._queries[key]

    def jacobian(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Entries, int]:
        """`implicit_jacobian`, kept because a root locus or a search asks for the same one at many points."""
        key = tuple(rows), tuple(columns)
        with self.lock:
            if key not in self._jacobians:
                self._jacobians[key] = implicit_jacobian(self.graph, rows, columns)
            return self._jacobians[key]

    def setting_slot(self, symbol: Symbol) -> int:
        """Where a run sets a parameter, or the first value of an input."""
        return self.assembler.slots[self.graph.setter(self.first_values.get(symbol.name, symbol.node))]

    def start_slot(self, name: str) -> int:
        """Where a run sets a variable's start value."""
        with self.lock:
            return self.assembler.slot(self.graph.setter(self.planner.value(name)))

    def plan(self, names: Sequence[str], zeros: Collection[str]) -> int:
        """The number of the plan that starts from values of these variables."""
        key = tuple(names), frozenset(zeros)
        with self.lock:
            if key not in self.plan_numbers:
                self.plan_numbers[key] = self._add_plan(self.planner.plan(names, zeros))
            return self.plan_numbers[key]

    def _from_row(self, roots: Iterable[int], given: Collection[int] = ()) -> Schedule:
        ops = self.graph.ops
        return self.assembler.schedule(roots, lambda n: ops[n] != "hold" and n not in self._hoisted and n not in given)

    def _assemble(self) -> None:
        ode, graph, asm, events = self.ode, self.graph, self.assembler, self.ode.events
        holds = [ode.solver.values[symbol] for symbol in ode.flat.definitions]
        bounds = self._lay_out_row(holds)
        entries, border = implicit_jacobian(graph, ode.rates, ode.states)
        nominals = [ode.setting(state, "nominal") for state in ode.states]
        defects = [(node, loop) for loop in ode.solver.loops for node in loop.defects]
        state_sets = [ode.resolve(chosen, ode.solver.values) for chosen in ode.state_sets]
        fragile = fragile_variables(ode)

        def at_stage(lowest: int, roots: Iterable[int], holding: bool = True) -> Schedule:
            return asm.schedule(roots, lambda n: graph.stages[n] >= lowest and not (holding and graph.ops[n] == "hold"))

        schedules = {
            Program.RATES: at_stage(CONTINUOUS, ode.rates),
            Program.WATCHES: at_stage(CONTINUOUS, (watch.operand for watch in self.state_watches)),
            Program.BEFORE_EVENT: at_stage(CONTINUOUS, (source for _, _, source in self.memories)),
            Program.DELAYS: at_stage(CONTINUOUS, (delay.signal for delay in events.delays)),
            Program.RECORDED: at_stage(CONTINUOUS, events.recorded),
            Program.FRAGILE: at_stage(CONTINUOUS, fragile),
        }
        at_events = [*holds, *(node for schedule in schedules.values() for node in schedule.needs)]
        schedules[Program.EVENT] = at_stage(DISCRETE, [*at_events, *self._add_events()], holding=False)
        schedules[Program.JACOBIAN] = at_stage(DISCRETE, entries.values())
        schedules[Program.DEFECTS] = at_stage(DISCRETE, (node for node, _ in defects))
        schedules[Program.STATE_SETS] = at_stage(
            DISCRETE, (n for matrix, values in state_sets for n in matrix + values)
        )
        once = [node for schedule in schedules.values() for node in schedule.needs]
        once += [symbol.node for symbol in ode.flat.parameters]
        once += [*self.first_values.values(), *filter(None, nominals), *(check.condition for check in self.checks)]
        once += [node for sampler in events.samplers for node in (sampler.period, sampler.offset)]
        once += [*(delay.duration for delay in events.delays), *(loop.node for loop in ode.solver.loops)]
        schedules[Program.PARAMETERS] = at_stage(PARAMETER, (node for node in once if graph.stages[node] <= PARAMETER))
        self._hoisted = set(schedules[Program.PARAMETERS].nodes)
        for node in once:
            if graph.stages[node] <= PARAMETER and graph.ops[node] == "symbol":
                asm.slot(node)
        for index, schedule in schedules.items():
            asm.program(schedule, index)
        self.hot_programs = [Program.RATES, Program.WATCHES, Program.EVENT, Program.FRAGILE, *asm.loop_programs]

        pattern = asm.pattern(entries, len(ode.states) + border)
        asm.record("layout", 0, self.row_size, asm.slot(events.started), *bounds, len(self.state_watches), *pattern)
        for rate, nominal in zip(ode.rates, nominals):
            asm.record("states", asm.slot(rate), asm.slot(nominal) if nominal else -1)
        for symbol in ode.flat.inputs:
            asm.record("inputs", *map(asm.slot, (symbol.node, graph.rate(symbol.node), self.first_values[symbol.name])))
        for node, loop in defects:
            asm.record("defects", asm.slot(node), asm.loop(loop))
        asm.sections["parameter_checks"].extend([asm.slot(check.condition) for check in self.checks])
        asm.sections["fragile"].extend([asm.slot(node) for node in fragile])
        self._add_state_sets(state_sets)

    def _lay_out_row(self, holds: list[int]) -> tuple[int, int]:
        """Give slots to all that a row holds. Return where its discrete values and its iterates begin."""
        ode, events = self.ode, self.ode.events
        inputs = [symbol.node for symbol in ode.flat.inputs]
        continuous = [TIME, *ode.states, *inputs, *map(self.graph.rate, inputs), *events.recorded]
        discrete = [
            *(delay.output for delay in events.delays),
            *holds,
            *events.memories.values(),
            *(watch.held for watch in events.watches),
            *(sampler.tick for sampler in events.samplers),
            *(output for call in events.calls for output in call.outputs),
            *(symbol for chosen in ode.state_sets for symbol in chosen.choice),
            events.started,
        ]
        for node in [*continuous, *discrete, *(iterate for loop in ode.solver.loops for iterate in loop.iterates)]:
            self.assembler.slot(node)
        self.row_size = len(self.assembler.values)
        return len(continuous), len(continuous) + len(discrete)

    def _add_events(self) -> list[int]:
        """Write the records of everything that events handle. Return the nodes that they read."""
        asm, events = self.assembler, self.ode.events
        read: list[int] = []

        def slots(*nodes: int) -> list[int]:
            read.extend(nodes)
            return [asm.slot(node) for node in nodes]

        for watch in self.watches:
            fields = slots(watch.held, watch.operand, watch.scale, watch.table, *self._lines.get(watch, (ZERO, ZERO)))
            asm.record("watches", WatchKind[watch.kind.upper()], *fields)
        for memory, node, source in self.memories:
            kind = MemoryKind.CONTINUOUS if self.graph.stages[source] == CONTINUOUS else MemoryKind.EXPRESSION
            asm.record(
                "memories", MemoryKind.VARIABLE if node in self.ode.flat.definitions else kind, *slots(memory, source)
            )
        for restart in events.restarts:
            asm.record(
                "restarts", *slots(restart.trigger, restart.target, restart.value), restart.origin.kind == "passive"
            )
        for sampler in events.samplers:
            asm.record("samplers", *slots(sampler.tick, sampler.period, sampler.offset))
        for delay in events.delays:
            asm.record("delays", *slots(delay.output, delay.signal, delay.duration, delay.start))
        for call in events.calls:
            read += call.inputs
            asm.record("calls", *slots(call.trigger), *asm.span(call.inputs), *asm.span(call.outputs))
        for check in events.requirements:
            asm.record("requirements", *slots(check.condition))
        return read

    def _add_state_sets(self, state_sets: list[Resolved]) -> int:
        asm = self.assembler
        first = len(asm.sections["state_sets"]) // 7
        for chosen, (matrix, values) in zip(self.ode.state_sets, state_sets):
            sizes = len(chosen.group.constraints), len(chosen.group.dummies), len(chosen.group.candidates)
            firsts = asm.slot(chosen.states[0]), asm.slot(chosen.choice[0])
            asm.record("state_sets", *sizes, *firsts, asm.slot_list(matrix), asm.slot_list(values))
        return first

    def _add_plan(self, plan: StartPlan) -> int:
        asm = self.assembler
        defects = [(node, loop) for loop in (plan.solver.loops if plan.solver else ()) for node in loop.defects]
        sides = [side for surplus in plan.surplus for side in (surplus.lhs, surplus.rhs)]
        roots = [*(source for _, source in plan.results), *sides, *(node for node, _ in defects)]
        roots += [node for matrix, values in plan.state_sets for node in matrix + values]
        programs = [asm.program(self._from_row(nodes)) for nodes in ([source for _, source in plan.seeds], roots)]
        spans = [asm.span([node for pair in pairs for node in pair]) for pairs in (plan.seeds, plan.results)]
        numbers = [number for node, loop in defects for number in (asm.slot(node), asm.loop(loop))]
        spans += [asm.span(sides), (asm.integers(numbers), len(numbers))]
        self.plans.append(plan)
        return asm.record(
            "plans", *programs, *(n for span in spans for n in span), self._add_state_sets(plan.state_sets)
        )
