"""Saying why a run failed, in the model's own names."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping

from acausal.compiler.flat import Equation
from acausal.compiler.graph import PARAMETER
from acausal.compiler.parameter_checks import check_message
from acausal.compiler.printing import cited, expression_text
from acausal.compiler.report import assumed_values
from acausal.errors import AcausalError, ModelError, ParameterError, SimulationError, listing
from acausal.limits import MOST_EVENTS
from acausal.runtime.binding import Instance
from acausal.runtime.codes import Figure, Status
from acausal.runtime.executable import Executable

_OF_A_LOOP = (Status.SINGULAR, Status.LOOP_FAILED)


class Failure:
    def __init__(
        self, executable: Executable, instance: Instance, status: Status, settings: Mapping[int, float]
    ) -> None:
        self._executable = executable
        self._instance = instance
        self._settings = settings
        self._ode, self._graph, self._image = executable.ode, executable.graph, executable.image
        self._status = status
        figures = instance.figures()
        self.time, self._index = float(figures[Figure.TIME]), int(figures[Figure.FAULT_INDEX])

    def at_start(self, plan: int = 0) -> AcausalError:
        if self._status == Status.BAD_PARAMETER:
            check = self._image.checks[self._index]
            return ParameterError(check_message(self._ode, check, f"{self._stored(check.subject):g}"))
        if self._status == Status.START_CONFLICT:
            return ModelError(self._conflict(plan))
        if (
            self._status == Status.SINGULAR
            and self._graph.stages[list(self._image.assembler.loops)[self._index].node] <= PARAMETER
        ):
            return ParameterError(self.cause())
        if self._status == Status.NOT_FINITE:
            return _UndefinedStartError(
                f"The model cannot be started at t = {self.time:g} s. {self.cause()}", time=self.time
            )
        if self._status == Status.REQUIREMENT_FAILED:
            return _UndefinedStartError(str(self.in_run()), time=self.time)
        error = ModelError(f"The model cannot be started. {self.cause()}{self._assumptions(plan)}")
        error.__cause__ = self._instance.calls.error
        return error

    def in_run(self) -> SimulationError:
        error = SimulationError(f"The run ends at t = {self.time:.9g} s. {self.cause()}", time=self.time)
        error.__cause__ = self._instance.calls.error
        return error

    def cause(self) -> str:
        status, index, graph = self._status, self._index, self._graph
        if status in _OF_A_LOOP:
            return self._loop()
        if status == Status.NOT_FINITE:
            return self._not_finite()
        if status in (Status.STEP_COLLAPSED, Status.STALLED):
            state = self._ode.states[index]
            value, rate = self._at_fault([state, self._ode.rates[index]])
            what = "collapsed" if status == Status.STEP_COLLAPSED else "become too small to finish"
            return (
                f"The step size has {what}, because of {graph.names[state]} = {value:g}, "
                f"which changes by {rate:g} per second. It may grow without bound, switch to and fro inside "
                "no_event, or be too stiff for an explicit method."
            )
        if status in (Status.CHATTERING, Status.NO_CONSISTENT_MODE):
            return self._switching()
        if status == Status.ENDLESS_EVENT:
            name = graph.names.get(self._image.memories[index][1], "A condition") if index >= 0 else "A state"
            return f"Events pile up at this instant: {name} keeps changing, and never comes to rest."
        if status == Status.REQUIREMENT_FAILED:
            check = self._ode.events.requirements[index]
            return f"{check.message}\n  {check.origin}"
        if status == Status.CALL_FAILED:
            return str(self._instance.calls.failure())
        if status == Status.TOO_MANY_EVENTS:
            return f"It has had {MOST_EVENTS:,} events, which is the limit."
        if status == Status.ROWS_FULL:
            return "Its result has reached the largest size allowed. Ask for fewer rows with times=."
        return "There is not enough memory to go on."

    def _assumptions(self, number: int) -> str:
        """If the start conditions take part in a loop that failed, the values that were assumed beside them."""
        plan = self._image.plans[number] if 0 <= number < len(self._image.plans) else None
        if plan is None or not plan.solver or not plan.assumed or self._status not in _OF_A_LOOP:
            return ""
        values = listing(assumed_values(self._ode, plan))
        return f"\nBeside the start conditions, {values} was assumed. Give start= values to choose otherwise."

    def _stored(self, node: int) -> float:
        return (
            self._graph.constants[node]
            if node in self._graph.constants
            else self._instance.values[self._image.assembler.slots[node]]
        )

    def _at_fault(self, nodes: list[int]) -> list[float]:
        return self._executable.evaluate(nodes, self._instance.fault_row(), self._settings)[:, 0].tolist()

    def _named_values(self, equations: Iterable[Equation], skip: Iterable[int] = ()) -> dict[str, float]:
        """The values of the variables and parameters in these equations."""
        graph = self._graph
        inside = graph.reachable([e.residual for e in equations], lambda node: node not in graph.names)
        named = [node for node in inside if node in graph.names and node not in skip]
        return dict(zip(map(graph.names.__getitem__, named), self._at_fault([self._ode.value(node) for node in named])))

    def _open_ports(self, equations: Iterable[Equation]) -> str:
        return self._ode.flat.hint_on_open_ports(equation.origin.owner for equation in equations)

    def _conflict(self, plan: int) -> str:
        surplus = self._image.plans[plan].surplus[self._index]
        conditions = [surplus.condition, *surplus.others]
        names = [expression_text(self._graph, condition.lhs) for condition in conditions]
        found = f"{names[0]} would be {self._stored(surplus.lhs):.9g}, not {self._stored(surplus.rhs):.9g}"
        if surplus.others:
            cause = f"The start values of {listing(names)} conflict: by the rest of them, {found}."
        else:
            cause = f"The start value of {names[0]} conflicts with the model's equations, by which {found}."
        cause += self._open_ports(conditions)
        return (
            f"{cause} Remove one, make it a guess=, or release a declared one with start={{{names[0]!r}: None}}."
            f"{cited(self._graph, conditions)}"
        )

    def _loop(self) -> str:
        graph, loop = self._graph, list(self._image.assembler.loops)[self._index]
        names, equations = (listing(graph.names[symbol] for symbol in loop.unknowns), cited(graph, loop.equations))
        if self._status == Status.LOOP_FAILED:
            hint = self._open_ports(loop.equations)
            advice = "There may be no solution, or it needs a better guess="
            return f"No solution was found for {names}.{hint} {advice}:{equations}"
        inside = graph.reachable([e.residual for e in loop.equations], lambda node: node not in graph.names)
        parameters = [
            node
            for node in inside
            if graph.names.get(node) in self._ode.flat.symbols and graph.stages[node] == PARAMETER
        ]
        zeros = [node for node in parameters if self._stored(node) == 0]
        values = listing(f"{graph.names[node]} = {self._stored(node):g}" for node in zeros or parameters)
        mode = " in the present mode, as when ideal switches short a source" if loop.switched else ""
        return f"The equations for {names} are singular{mode}{', with ' + values if values else ''}:{equations}"

    def _not_finite(self) -> str:
        ode, graph = self._ode, self._graph
        blocks = [(symbol, block) for block in ode.solver.blocks for symbol in block.unknowns]
        symbols = [*ode.states, *(symbol for symbol, _ in blocks)]
        for k, value in enumerate(self._at_fault([ode.value(symbol) for symbol in symbols])):
            if not math.isfinite(value):
                text = f"{graph.names[symbols[k]]} is {'not a number (NaN)' if math.isnan(value) else 'infinite'}"
                if k < len(ode.states):
                    return f"The state {text}."
                block = blocks[k - len(ode.states)][1]
                given = self._named_values(block.equations, block.unknowns)
                values = listing(f"{name} = {number:g}" for name, number in given.items())
                return f"{text}{', with ' + values if values else ''}:{cited(graph, block.equations)}"
        return "A value is not a number (NaN)."

    def _switching(self) -> str:
        if not 0 <= self._index < len(self._image.watches):
            return "Events pile up at this instant. Is a sampler's period far too short?"
        watch = self._image.watches[self._index]
        name = textwrap.shorten(self._graph.names[watch.held], 120, placeholder=" ...)")
        if self._status == Status.CHATTERING:
            return (
                f"Events pile up: the condition {name} chatters, switching again and again while time hardly advances. "
                f"Give it hysteresis, or a mode in which it rests, as friction has.\n  {watch.origin}"
            )
        return (
            f"The condition {name} chatters at one instant: each of its outcomes leads to the other.\n  {watch.origin}"
        )


class _UndefinedStartError(ModelError, SimulationError):
    """A run that fails at its first instant has neither started nor can it go on."""
