"""Planning the start: which conditions fix the states, which are only checked, and what is assumed."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from acausal.compiler.blocks import Solver
from acausal.compiler.elimination import Elimination
from acausal.compiler.flat import Equation, Origin, equate
from acausal.compiler.graph import ZERO
from acausal.compiler.index_reduction import SingularError
from acausal.compiler.ode import Ode, Resolved
from acausal.compiler.printing import cited
from acausal.compiler.sampling import Sample
from acausal.errors import ModelError

_POSITIONS, _SPEEDS = ("m", "rad"), ("m/s", "rad/s")


class Surplus(NamedTuple):
    """A condition that follows from the equations and the conditions `others`, or else contradicts them."""

    condition: Equation
    lhs: int
    rhs: int
    others: list[Equation]


@dataclass
class StartPlan:
    """Lists of (symbol, expression): `seeds` are set first, `results` once the expressions are solved."""

    seeds: list[tuple[int, int]]
    results: list[tuple[int, int]] = field(default_factory=list)
    state_sets: list[Resolved] = field(default_factory=list)
    surplus: list[Surplus] = field(default_factory=list)
    assumed: list[int] = field(default_factory=list)
    solver: Solver | None = None


class StartPlanner:
    def __init__(self, ode: Ode) -> None:
        self._ode = ode
        self._graph = ode.graph
        self._values: dict[str, int] = {}
        flat = ode.flat
        self._remembered = flat.events.remembered()
        self.declared = [
            name for name, s in flat.symbols.items() if "start" in s.settings and name not in flat.discretes
        ]
        for name in [*self.declared, *flat.discretes]:
            self.value(name)

    def value(self, name: str) -> int:
        """The node of a variable's start value, which a run may set."""
        if name not in self._values:
            default = self._ode.flat.symbols[name].settings.get("start", ZERO)
            self._values[name] = self._graph.settable(f"start({name})", default)
        return self._values[name]

    def plan(self, names: Collection[str], zeros: Collection[str]) -> StartPlan:
        """Plan for start values of these variables, of which `zeros` are zero, and the initial equations."""
        ode, graph, flat = self._ode, self._graph, self._ode.flat
        plan = StartPlan(self._seeds())
        stated: list[Equation] = []
        assignments: list[Equation] = []
        for equation in flat.initial_equations:
            assignment = self._as_assignment(equation)
            (stated if assignment is None else assignments).append(assignment or equation)
        for name in names:
            symbol = flat.symbols[name]
            origin = Origin(symbol.owner, flat.parts[symbol.owner].source, "start")
            stated.append(equate(graph, symbol.node, self.value(name), origin))
        conditions = [ode.aliases.rewrite(equation) for equation in stated]

        direct = self._direct(conditions)
        if direct is not None:
            plan.seeds += direct.items()
            plan.assumed = [state for state in ode.states if state not in direct]
            values = ode.solver.values
        else:
            vanishing = [
                s for name in zeros for s in graph.symbols(graph.substitute(flat.symbols[name].node, ode.aliases))
            ]
            values = self._solve(plan, stated, conditions, vanishing)
        for equation in assignments:
            value = graph.substitute(graph.substitute(equation.rhs, ode.aliases), values)
            plan.results.append((self._memory(graph.names[equation.lhs]), value))
        return plan

    def _as_assignment(self, equation: Equation) -> Equation | None:
        """As `d == value`, if it gives a discrete variable or its pre() a first value."""
        graph, flat = self._graph, self._ode.flat
        target = self._remembered.get(equation.lhs, equation.lhs)
        return equation._replace(lhs=target) if graph.names.get(target) in flat.discretes else None

    def _guess(self, symbol: int) -> int:
        return self._ode.setting(symbol, "guess") or ZERO

    def _memory(self, name: str) -> int:
        """Where a discrete variable's first value goes."""
        flat = self._ode.flat
        holder = flat.discretes[name]
        return flat.memory(holder) if holder in flat.definitions else holder

    def _seeds(self) -> list[tuple[int, int]]:
        ode = self._ode
        seeds = [(self._memory(name), self.value(name)) for name in ode.flat.discretes]
        seeds += [(state, self._guess(state)) for state in ode.states]
        return seeds + [pair for loop in ode.solver.loops for pair in zip(loop.iterates, loop.guesses)]

    def _direct(self, conditions: list[Equation]) -> dict[int, int] | None:
        """The states' values, if each condition is the start value of a state of its own."""
        graph, states, values = self._graph, set(self._ode.states), {}
        for condition in conditions:
            state, value = condition.lhs, condition.rhs
            if graph.ops[state] == "neg":
                state, value = graph.args[state][0], graph.apply("neg", value)
            if condition.origin.kind != "start" or state not in states or state in values:
                return None
            values[state] = value
        # Zero is a natural start only for the variables that the model itself differentiates.
        return None if self._ode.state_sets or self._ode.makeshift_states - values.keys() else values

    def _solve(
        self, plan: StartPlan, stated: list[Equation], conditions: list[Equation], zeros: list[int]
    ) -> dict[int, int]:
        ode, graph = self._ode, self._graph
        surplus, plan.assumed = self._choose(conditions, zeros) or self._choose(conditions, []) or ({}, ode.states)
        kept = [condition for k, condition in enumerate(conditions) if k not in surplus]
        values = {symbol: ode.solver.values[symbol] for symbol in ode.flat.definitions}
        values |= {symbol: self._guess(symbol) for symbol in plan.assumed}
        # A start value is the best guess for its variable, also when its condition is only checked.
        starts = {c.lhs: c.rhs for c in conditions if c.origin.kind == "start"}
        plan.solver = solver = Solver(
            graph,
            values,
            lambda s, name: starts.get(s) if name == "guess" and s in starts else ode.setting(s, name),
            True,
        )
        try:
            solver.solve([*ode.equations, *kept], ode.unknowns - set(plan.assumed), {})
        except SingularError:
            raise ModelError(f"These conditions do not determine a start:{cited(graph, stated)}") from None
        plan.seeds += [(state, starts[state]) for state in ode.states if state in starts]
        plan.seeds += [pair for loop in solver.loops for pair in zip(loop.iterates, loop.guesses)]
        plan.results += [(state, values[state]) for state in ode.states if state in values]
        for loop in ode.solver.loops:
            plan.results += [(iterate, values[symbol]) for iterate, symbol in zip(loop.iterates, loop.unknowns)]
        plan.state_sets = [ode.resolve(chosen, values) for chosen in ode.state_sets]
        for k, others in surplus.items():
            lhs, rhs = (graph.substitute(side, values) for side in (conditions[k].lhs, conditions[k].rhs))
            plan.surplus.append(Surplus(stated[k], lhs, rhs, [stated[other] for other in others]))
        return values

    def _choose(self, conditions: list[Equation], zeros: list[int]) -> tuple[dict[int, list[int]], list[int]] | None:
        """The conditions that depend on others, and the states that are left to assume."""
        ode = self._ode
        sample = Sample(self._graph, zeros=zeros)
        rows = [
            {symbol: value for symbol, value in sample.gradient(equation.residual).items() if symbol in ode.unknowns}
            for equation in [*ode.equations, *conditions]
        ]
        first, last = len(ode.equations), len(rows)
        natural = Elimination([*map(dict, rows[:first]), *({symbol: 1.0} for symbol in ode.ranking)])
        if natural.run(range(first)):
            return None
        free = [symbol for k, symbol in enumerate(ode.ranking) if not natural.run([first + k])]
        free.sort(key=self._reluctance(conditions))
        elimination = Elimination([*rows, *({symbol: 1.0} for symbol in free)])
        elimination.run(range(first))
        surplus = {}
        # The plainest conditions are used, and those that are harder to solve for are checked.
        states = set(ode.states)
        for k in sorted(range(first, last), key=lambda k: conditions[k - first].lhs not in states):
            if elimination.run([k]):
                surplus[k - first] = sorted(row - first for row in elimination.combination(k) if first <= row != k)
        assumed = [symbol for k, symbol in enumerate(free) if not elimination.run([last + k])]
        return surplus, assumed

    def _reluctance(self, conditions: list[Equation]) -> Callable[[int], int]:
        """The order in which states are assumed, where the conditions could determine one or another.

        Speeds come first: a load in balance hangs on its stretched rope, and does not ride down on its damper.
        Last come the states whose own derivatives the conditions name, as der(i) == 0 is meant to give i.
        """
        graph, members = self._graph, self._ode.reduced.members
        named = {graph.integrals.get(symbol) for c in conditions for symbol in graph.symbols(c.residual)}

        def reluctance(state: int) -> int:
            units = {member.unit for _, member in members.get(graph.base(state), [])}
            is_speed = not units.isdisjoint(_SPEEDS if graph.order(state) == 0 else _POSITIONS)
            return 0 if is_speed else 2 if state in named else 1

        return reluctance
