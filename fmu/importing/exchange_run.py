"""A Model Exchange FMU as a pure function, which is what the solver and the analyses need.

The FMU's hidden discrete state follows from its events. The model holds a fingerprint of those, and a journal
holds the events themselves. Asked about another history than its own, a run replays that one, which works also
with FMUs that cannot save their state.
"""

from __future__ import annotations

import hashlib
from collections import deque
from typing import NamedTuple, TypeAlias

import numpy as np

from acausal import SimulationError
from fmu.importing.component import Setup
from fmu.importing.description import Signal, size_of
from fmu.importing.instance import Instance

RATES, INDICATORS = "rates", "indicators"
_NEVER = 1e100  # a call must return finite numbers


class Question(NamedTuple):
    """Values that are fetched together, and the inputs that they need."""

    kind: str  # RATES, INDICATORS, "outputs" or "start"
    inputs: tuple[Signal, ...]
    signals: list[Signal]


class Event(NamedTuple):
    history: float  # the fingerprint that it leads to
    before: Event | None
    time: float
    states: np.ndarray
    inputs: np.ndarray


Journals: TypeAlias = deque[dict[float, Event]]


class ExchangeRun:
    def __init__(self, setup: Setup, questions: list[Question], journals: Journals) -> None:
        self._setup, self._questions, self._journals = setup, questions, journals
        self._description = description = setup.description
        self._instance = Instance(description, stepped=False)
        self._journal: dict[float, Event] = {}
        self._last: Event | None = None
        self._start: tuple[float, bytes] | None = None  # the time and inputs of a start that no event has followed
        self._first_states: list[float] = []
        self._earliest, self._next_event, self._wants_event = -_NEVER, _NEVER, False
        self._settings_end = size_of(setup.settings)
        self._states_end = self._settings_end + size_of(description.states)
        self._inputs = np.array([value for u in description.inputs for value in u.start or [0] * u.size], float)
        self._input_places, self._state_places = _places(description.inputs), _places(description.states)
        self._reports_steps = description.interface(False).needsCompletedIntegratorStep

    def evaluate(self, time: float, arguments: np.ndarray) -> list[float]:
        question, states, inputs = self._prepare(time, arguments)
        if question.kind == "start":
            return [self._first_states[k] for state in question.signals for k in self._state_places[state]]
        return self._answer(question, time, states, inputs)

    def evaluate_jacobian(self, time: float, arguments: np.ndarray) -> np.ndarray:
        """By the states and the continuous inputs, in the present mode."""
        question, states, _ = self._prepare(time, arguments)
        first = 2 + self._settings_end
        matrix = np.zeros((len(self.evaluate(time, arguments)), len(arguments)))
        knowns = [*self._description.states, *question.inputs]
        scalars = [signal for signal in knowns for _ in range(signal.size)]
        free = [k for k, signal in enumerate(scalars) if signal.is_continuous]
        if question.kind == "start":
            free = [k for k in free if k >= len(states)]
        elif self._has_slopes(question):
            smooth = [signal for signal in knowns if signal.is_continuous]
            for k, seed in zip(free, np.eye(len(free)).tolist()):
                matrix[:, first + k] = self._instance.slopes(question.signals, smooth, seed)
            return matrix
        for k in free:
            step = np.zeros(len(arguments))
            step[first + k] = 6e-6 * max(abs(arguments[first + k]), abs(scalars[k].nominal or 1))
            ahead, behind = (
                self.evaluate(time, moved)
                if question.kind == "start"
                else self._answer(question, time, *np.split(moved[first:], [len(states)]))
                for moved in (arguments + step, arguments - step)
            )
            matrix[:, first + k] = np.subtract(ahead, behind) / (2 * step[first + k])
        return matrix

    def _has_slopes(self, question: Question) -> bool:
        interface = self._description.interface(False)
        return (
            interface.providesDirectionalDerivative
            and question.kind != INDICATORS
            and all(y.is_continuous and (question.kind == RATES or y.causality == "output") for y in question.signals)
        )

    def _prepare(self, time: float, arguments: np.ndarray) -> tuple[Question, np.ndarray, np.ndarray]:
        question, history, values = self._questions[int(arguments[0])], arguments[1], arguments[2:]
        settings, inputs = values[: self._settings_end], values[self._states_end :]
        if history:
            self._restore(history, settings)
        else:
            # Another FMU's output may have no value at its guessed states.
            inputs = np.where(np.isfinite(inputs), inputs, 0)
            self._inputs[[k for u in question.inputs for k in self._input_places[u]]] = inputs
            self._initialize(time, settings, self._inputs)
        return question, values[self._settings_end : self._states_end], inputs

    def _answer(self, question: Question, time: float, states: np.ndarray, inputs: np.ndarray) -> list[float]:
        instance = self._instance
        self._move(time, states, question.inputs, inputs)
        if question.kind == RATES:
            return instance.vector("getDerivatives", len(states))
        if question.kind == INDICATORS:
            values = instance.vector("getEventIndicators", self._description.model.numberOfEventIndicators)
            return [*values, 1 if self._wants_event else -1][: len(values) + self._reports_steps]
        return instance.get(question.signals)

    def _move(self, time: float, states: np.ndarray, signals: tuple[Signal, ...], inputs: np.ndarray) -> None:
        self._instance.invoke("setTime", max(time, self._earliest))
        self._instance.set_states(states)
        self._set_inputs(signals, inputs, continuous=True)

    def _set_inputs(self, signals: tuple[Signal, ...], values: np.ndarray, continuous: bool) -> None:
        chosen = [u for u in signals if u.is_continuous == continuous]
        if len(chosen) < len(signals):
            values = values[[u.is_continuous == continuous for u in signals for _ in range(u.size)]]
        self._instance.set(chosen, values.tolist())

    def _initialize(self, time: float, settings: np.ndarray, inputs: np.ndarray) -> None:
        """While the model's start is sought, the FMU starts anew for each trial of its inputs."""
        if self._start == (time, inputs.tobytes()):
            return
        instance, description = self._instance, self._description
        self._start = self._last = None
        instance.begin(time, self._setup.changes(settings), self._setup.tolerance)
        instance.set(description.inputs, inputs.tolist())
        instance.end_initialization()
        if description.version == 2:  # OpenModelica's FMUs initialize at time 0, whatever they are told
            instance.invoke("setTime", time)
        self._settle(time)
        self._first_states = instance.vector("getContinuousStates", size_of(description.states))
        self._start = time, inputs.tobytes()

    def _settle(self, time: float) -> bool:
        jumped, planned = self._instance.settle()
        self._earliest, self._wants_event = time, False
        self._next_event = _NEVER if planned is None else min(planned, _NEVER)
        return jumped

    def _perform(self, event: Event, settings: np.ndarray) -> bool:
        """Take the FMU through an event, of which the first is its start. Returns whether its states jumped."""
        jumped = False
        if event.before is None:
            self._initialize(event.time, settings, event.inputs)
        else:
            inputs = tuple(self._description.inputs)
            self._move(event.time, event.states, inputs, event.inputs)
            self._instance.invoke("enterEventMode")
            self._set_inputs(inputs, event.inputs, continuous=False)
            self._start = None
            jumped = self._settle(event.time)
        self._last = event
        return jumped

    def _restore(self, history: float, settings: np.ndarray) -> None:
        if self._last is not None and self._last.history == history:
            return
        journals = [self._journal, *self._journals.copy()]
        event = next((journal[history] for journal in journals if history in journal), None)
        if event is None:
            raise SimulationError(
                f"The events that led {self._description.file} to this point are no longer kept. Simulate again."
            )
        missed = []
        while event is not None and event is not self._last:
            missed.append(event)
            event = event.before
        for event in reversed(missed):
            self._perform(event, settings)

    def __call__(self, time: float, history: float, jumps: float, *arguments: float) -> list[float]:
        """Handle an event. The arguments after the inputs are handed back, for the model to remember."""
        ends = [self._settings_end, self._states_end, self._states_end + len(self._inputs)]
        settings, states, inputs, echoed = np.split(np.array(arguments), ends)
        if history:
            self._restore(history, settings)
            # The model joins events that differ by rounding, but the FMU waits for the very time it has planned.
            is_planned = 0 < self._next_event - time <= 1e-13 * abs(time)
            time = self._next_event if is_planned else max(time, self._earliest)
        digest = hashlib.blake2b(np.array([history, time, *arguments]).tobytes(), digest_size=6).digest()
        event = Event(1.0 + int.from_bytes(digest), self._last if history else None, time, states.copy(), inputs.copy())
        if not self._journal:
            self._journals.append(self._journal)
        self._journal[event.history] = event
        if self._perform(event, settings):
            jumps, states = 1 - jumps, np.array(self._instance.vector("getContinuousStates", len(states)))
        return [event.history, jumps, time, self._next_event, *states, *echoed]

    def step_completed(self) -> None:
        if self._reports_steps and self._last is not None:
            wants_event, ends = self._instance.invoke("completedIntegratorStep")
            self._wants_event |= wants_event
            if ends:
                raise self._instance.ending()

    def close(self) -> None:
        self._instance.close()


def _places(signals: list[Signal]) -> dict[Signal, range]:
    """Where each signal's values lie among those of all."""
    ends = np.cumsum([signal.size for signal in signals])
    return {signal: range(end - signal.size, end) for signal, end in zip(signals, ends)}
