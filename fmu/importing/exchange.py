"""A Model Exchange FMU as a part. Its states are states of the model, and its events are events of the model."""

from __future__ import annotations

import functools
import operator
from collections import deque

from acausal import Discrete, Equations, Expr, Variable, call, der, floor, require, time, unchecked, when, where
from acausal.language.expressions import scalars
from acausal.language.functions import external
from fmu.importing.component import ImportedFmu, Setup, unit_of
from fmu.importing.description import Signal, grouped, size_of
from fmu.importing.exchange_run import INDICATORS, RATES, ExchangeRun, Journals, Question

_JOURNALS_KEPT = 32
_SLACK = 1e-9


class ExchangeFmu(ImportedFmu):
    """An FMU whose equations are solved together with the rest of the model."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        description, master = setup.description, self.master
        # An output that is a state needs no call, and the compiler can differentiate it.
        states = {(state.reference, state.type): state for state in description.states}
        self._mirrors = [(y, states[y.reference, y.type]) for y in setup.outputs if (y.reference, y.type) in states]
        for state in description.states:
            if state.name not in self._members:
                self._add(state, Variable(unit_of(state), doc=state.doc, size=state.shape))
            self._members[state.name].set("nominal", abs(state.nominal) if state.nominal else None)
            if state.name in self._start_values:  # outputs are read before the start has been found
                self._members[state.name].set("guess", self._start_values[state.name])
        outputs = [y for y in setup.outputs if (y.reference, y.type) not in states]
        smooth = tuple(u for u in description.inputs if u.is_continuous)
        self._questions = [
            Question(RATES, smooth, description.rates),
            Question(INDICATORS, smooth, []),
            *(Question("outputs", *group) for group in grouped(outputs, description.feeds).items()),
            *(Question("start", *group) for group in grouped(description.states, description.feeds_at_start).items()),
        ]
        self._journals: Journals = deque(maxlen=_JOURNALS_KEPT)

        sides = description.model.numberOfEventIndicators
        master.history = Discrete("1", doc="fingerprint of the FMU's events so far")
        master.last_event = Discrete("s", doc="time of the FMU's last event")
        master.next_event = Discrete("s", doc="time of the next event that the FMU has planned")
        master.jumps = Discrete("1", doc="changes between 0 and 1 whenever the states jump")
        master.landing = Discrete(size=size_of(description.states), doc="states after the last event")
        master.watched = Discrete(size=sides, doc="which event indicators are positive")
        master.handled = Discrete(size=sides, doc="the same at the last event")
        master.given = Discrete(size=size_of(description.inputs) - size_of(smooth), doc="discrete inputs as last set")

    def _begin(self) -> ExchangeRun:
        return ExchangeRun(self._setup, self._questions, self._journals)

    def _ask(self, number: int, size: int) -> list[Expr]:
        question = self._questions[number]
        states = self._scalars(self._setup.description.states)
        arguments = [number, self.master.history, *self._settings(), *states, *self._scalars(question.inputs)]
        # The start is asked for in order to find the states, so it cannot depend on them.
        first = len(arguments) - size_of(question.inputs) - len(states)
        needs = [k for k in range(len(arguments)) if question.kind != "start" or not first <= k < first + len(states)]
        return scalars(external(self._begin, arguments, size, [needs] * size, recorded=question.kind != "start"))

    def _answers(self, kind: str) -> Equations:
        for number, question in enumerate(self._questions):
            if question.kind == kind:
                members = self._scalars(question.signals)
                yield from (member == value for member, value in zip(members, self._ask(number, len(members))))

    def initial_equations(self) -> Equations:
        return self._answers("start")

    def equations(self) -> Equations:
        states = self._scalars(self._setup.description.states)
        yield from (der(state) == rate for state, rate in zip(states, self._ask(0, len(states))))
        yield from self._answers("outputs")
        for output, state in self._mirrors:
            if output is not state:
                yield unchecked(self._members[output.name] == self._members[state.name])
        yield from self._events(states)

    def _events(self, states: list[Expr]) -> Equations:
        description, master = self._setup.description, self.master
        count = description.model.numberOfEventIndicators
        # After the FMU's own indicators comes one that shows whether it asked for an event at the end of a step.
        indicators = self._ask(1, count + description.interface(False).needsCompletedIntegratorStep)
        watched = [where(indicator > 0, 1, 0) for indicator in indicators[:count]]
        yield from (member == value for member, value in zip(master.watched, watched))
        levels = [level for u in description.inputs if not u.is_continuous for level in self._levels(u)]

        reasons = [master.history < 1, time > master.next_event, *(request > 0 for request in indicators[count:])]
        reasons += [now != before for now, before in zip(master.watched, master.handled)]
        reasons += [abs(now - before) > _SLACK * (1 + abs(before)) for now, before in zip(levels, master.given)]
        arguments = [master.history, master.jumps, *self._settings(), *states, *self._scalars(description.inputs)]
        results = [master.history, master.jumps, master.last_event, master.next_event, *master.landing, *master.handled]
        due = functools.reduce(operator.or_, reasons)
        yield call(due, self._begin, [*arguments, *master.watched, *levels], [*results, *master.given], repeat=True)
        for has_jumped in (master.jumps > 0.5, master.jumps < 0.5) if states else ():
            yield when(has_jumped, dict(zip(states, master.landing)))
        yield require(
            time > master.last_event - _SLACK * abs(master.last_event) - _SLACK,
            f"{description.file} cannot go back in time. To go on from a point, give its time as begin=.",
        )

    def _levels(self, signal: Signal) -> list[Expr]:
        """A discrete input's values. Each change of one is an event."""
        values = self._scalars([signal])
        if signal.type == "Boolean":
            return [where(abs(value) >= 0.5, 1, 0) for value in values]
        return values if signal.is_real else [floor(value + 0.5) for value in values]
