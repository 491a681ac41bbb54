"""The compiler's passes in order, and their product: explicit expressions for everything, given the states."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from acausal.compiler.aliases import remove_aliases
from acausal.compiler.blocks import Solver
from acausal.compiler.cancellation import reduce_index
from acausal.compiler.diagnosis import diagnose
from acausal.compiler.differentiation import gradient
from acausal.compiler.feedback import defer_feedback
from acausal.compiler.flat import Assignment, Equation, Events, ExternalCall, FlatModel, equate
from acausal.compiler.graph import CONTINUOUS, DISCRETE, ZERO
from acausal.compiler.index_reduction import SingularError
from acausal.compiler.matching import strong_components
from acausal.compiler.printing import cited
from acausal.compiler.state_selection import DynamicGroup, select_states
from acausal.errors import ModelError, listing


@dataclass
class StateSet:
    """States that stand for those of a group's candidates that the runtime has chosen."""

    group: DynamicGroup
    states: list[int]
    choice: list[int]  # a matrix of symbols, states by candidates, with a single 1 in each row


class Resolved(NamedTuple):
    """What the runtime needs to choose a set's states, as expressions."""

    matrix: list[int]  # the constraints' Jacobian by rows: first the dummies, then the candidates
    candidates: list[int]


class Ode:
    def __init__(self, flat: FlatModel) -> None:
        self.flat = flat
        self.graph = graph = flat.graph
        self.reduced = remove_aliases(flat)
        self.aliases = self.reduced.aliases
        self.solver = Solver(graph, {}, self.setting)
        try:
            system = reduce_index(graph, self.reduced.equations, self.reduced.members)
            self.equations = system.equations()
            self.unknowns = {symbol for variable in system.highest for symbol in system.derivatives(variable)}
            self._refuse_derivatives_of_delays()
            self.ranking, fixed_states, groups, self.makeshift_states = select_states(flat, self.reduced, system)
            self.state_sets = [self._state_set(group) for group in groups]
            equations, solved = [*self.equations, *self._choice_equations()], self.unknowns - set(fixed_states)
            self.solver.solve(equations, solved, defer_feedback(flat, self.aliases, equations, solved))
        except SingularError:
            raise diagnose(flat) from None
        self.states = fixed_states + [state for chosen in self.state_sets for state in chosen.states]
        self.rates = [self.value(graph.rates[state]) for state in fixed_states]
        for chosen in self.state_sets:
            rates = [graph.rates[candidate] for candidate in chosen.group.candidates]
            self.rates += [self.value(node) for node in self._chosen(chosen, rates)]
        self.events = self._resolved_events()

    def value(self, node: int) -> int:
        """An expression of the flat model, in terms of time, states, inputs and discrete values."""
        return self.graph.substitute(self.graph.substitute(node, self.aliases), self.solver.values)

    def setting(self, symbol: int, name: str) -> int | None:
        """The guess or nominal value of a kept variable, from any variable that it stands for."""
        for sign, member in self.reduced.members.get(symbol, []):
            if name in member.settings:
                return self.graph.apply("neg", member.settings[name]) if sign < 0 else member.settings[name]
        return None

    def resolve(self, chosen: StateSet, values: dict[int, int]) -> Resolved:
        group, graph = chosen.group, self.graph
        matrix = [
            gradient(graph, constraint.residual).get(symbol, ZERO)
            for constraint in group.constraints
            for symbol in group.dummies + group.candidates
        ]
        return Resolved(*([graph.substitute(node, values) for node in nodes] for nodes in (matrix, group.candidates)))

    def declared_states(self) -> list[str]:
        """The names of the declared variables that are states, or may become states in a run."""
        states = [*self.states, *(symbol for chosen in self.state_sets for symbol in chosen.group.candidates)]
        return [name for state in states if (name := self.graph.names[state]) in self.flat.symbols]

    def differentiated_steps(self) -> list[str]:
        """The variables that change only by jumps, and whose derivative the model nevertheless needs."""
        graph, values = self.graph, self.solver.values
        steps = [s for s in self.ranking if s in values and graph.stages[values[s]] == DISCRETE]
        rates = {graph.rates[symbol] for symbol in steps if symbol in self.reduced.members}
        for equation in self.equations:
            if not rates.isdisjoint(graph.symbols(equation.residual)):
                # As a factor, like a switch position times a current, it may well cancel.
                rates -= {
                    s for s, slope in gradient(graph, equation.residual).items() if graph.stages[slope] == CONTINUOUS
                }
        return [graph.names[graph.integrals[rate]] for rate in sorted(rates)]

    def _refuse_derivatives_of_delays(self) -> None:
        rates = {self.graph.rates.get(delay.output) for delay in self.flat.events.delays} - {None}
        for equation in self.equations if rates else ():
            if not rates.isdisjoint(self.graph.symbols(equation.residual)):
                raise ModelError(
                    "The model needs the derivative of a delayed signal, which is not known. Put a filter "
                    f"after the delay.{cited(self.graph, [equation])}"
                )

    def _state_set(self, group: DynamicGroup) -> StateSet:
        graph = self.graph
        name = f"one of ({', '.join(graph.names[candidate] for candidate in group.candidates)})"
        states = [graph.symbol(name, CONTINUOUS) for _ in range(group.size)]
        choice = [graph.symbol(f"chosen({graph.names[c]})", DISCRETE) for _ in states for c in group.candidates]
        return StateSet(group, states, choice)

    def _chosen(self, chosen: StateSet, symbols: list[int]) -> list[int]:
        graph = self.graph
        return [
            graph.total(graph.apply("mul", *pair) for pair in zip(chosen.choice[k * len(symbols) :], symbols))
            for k in range(len(chosen.states))
        ]

    def _choice_equations(self) -> list[Equation]:
        return [
            equate(self.graph, state, node, chosen.group.constraints[0].origin)
            for chosen in self.state_sets
            for state, node in zip(chosen.states, self._chosen(chosen, chosen.group.candidates))
        ]

    def _resolved_events(self) -> Events:
        events, value = self.flat.events, self.value
        calls = [c._replace(trigger=value(c.trigger), inputs=tuple(map(value, c.inputs))) for c in events.calls]
        return replace(
            events,
            watches=[w._replace(operand=value(w.operand), scale=value(w.scale)) for w in events.watches],
            delays=[d._replace(signal=value(d.signal), start=value(d.start)) for d in events.delays],
            restarts=[self._restart(restart) for restart in events.restarts],
            requirements=[check._replace(condition=value(check.condition)) for check in events.requirements],
            recorded=list(dict.fromkeys(map(value, events.recorded))),
            calls=self._in_order_of_need(calls),
        )

    def _restart(self, restart: Assignment) -> Assignment:
        sign, state = self.aliases.targets.get(restart.target, (1.0, restart.target))
        if state not in self.states:
            raise ModelError(
                f"{self.graph.names[restart.target]} cannot be restarted: other equations determine it, so it is "
                f"not a state. Restart a variable that is free to jump.\n  {restart.origin}"
            )
        value = self.graph.apply("mul", self.value(restart.value), self.graph.constant(sign))
        return Assignment(self.value(restart.trigger), state, value, restart.origin)

    def _in_order_of_need(self, calls: list[ExternalCall]) -> list[ExternalCall]:
        maker = {output: k for k, call in enumerate(calls) for output in call.outputs}
        needs = {
            k: [maker[node] for node in self.graph.varying(call.inputs) if node in maker]
            for k, call in enumerate(calls)
        }
        for group in strong_components(needs):
            for k in group:
                if k in needs[k] and calls[k].in_loop is None:  # it has a memory, so a loop may be cut before it
                    needs[k] = [other for other in needs[k] if other not in group]
        groups = strong_components(needs)
        for group in groups:
            advice = [calls[k].in_loop for k in group if calls[k].in_loop is not None]
            if advice and (len(group) > 1 or group[0] in needs[group[0]]):
                names = listing(self.graph.names[output] for k in group for output in calls[k].outputs)
                raise ModelError(f"{names} depend on each other at the same instant. {advice[0]}")
        return [calls[k] for group in groups for k in group]
