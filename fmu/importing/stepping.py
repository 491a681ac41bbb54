"""A Co-Simulation FMU as a part.

At each communication point the FMU steps up to the present on the inputs that it has held. Its outputs are then
read, each after the inputs that it needs at once, and last it is given the inputs to hold. These are separate
calls, which the compiler orders among those of all FMUs, so that a chain of them adds no delay.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from acausal import Discrete, Equations, Parameter, SimulationError, call, pre, sample
from acausal.language.functions import external
from fmu.importing.component import ImportedFmu, Setup
from fmu.importing.description import Signal, grouped, size_of
from fmu.importing.instance import Instance

_STEP, _HOLD = -1, -2  # any other call reads the group of outputs that has its number
_LOOP_ADVICE = (
    "Co-Simulation FMUs cannot solve such a loop. Load them for Model Exchange, without a period; or load one "
    "with feedthrough=False, which delays its answer by a period."
)
Groups = list[tuple[tuple[Signal, ...], list[Signal]]]


class SteppedFmu(ImportedFmu):
    """An FMU with its own solver, whose outputs are held between communication points."""

    def __init__(self, setup: Setup, period: Any, offset: Any, feedthrough: bool) -> None:
        super().__init__(setup)
        feeds = setup.description.feeds if feedthrough else lambda output: ()
        self._groups: Groups = list(grouped(setup.outputs, feeds).items())
        self.master.period = Parameter("s", period, min=0, doc="time between communication points")
        self.master.offset = Parameter("s", offset, doc="time of the first regular communication point")
        self.master.exchanges = Discrete("1", doc="communication points so far")

    def _begin(self) -> _Run:
        return _Run(self._setup, self._groups)

    def initial_equations(self) -> Equations:
        inputs, outputs = self._scalars(self._setup.description.inputs), self._scalars(self._setup.outputs)
        if outputs:
            values = external(self._begin, [*self._settings(), *inputs], len(outputs), method="first_outputs")
            yield from (output == value for output, value in zip(outputs, values))

    def equations(self) -> Equations:
        master, begin, inputs = self.master, self._begin, self._scalars(self._setup.description.inputs)
        count = master.exchanges
        due = sample(master.period, master.offset) | (pre(count) < 1)
        yield call(due, begin, [_STEP, pre(count), master.period, *self._settings()], [count], repeat=True)
        # Each call takes what the calls before it have set, and so runs after them.
        for k, (feeds, outputs) in enumerate(self._groups):
            arguments = [k, count, *self._scalars(feeds)]
            yield call(due, begin, arguments, self._scalars(outputs), repeat=True, in_loop=_LOOP_ADVICE)
        yield call(due, begin, [_HOLD, count, *inputs, *self._scalars(self._setup.outputs)], [], repeat=True)


class _Run:
    def __init__(self, setup: Setup, groups: Groups) -> None:
        self._setup, self._groups = setup, groups
        self._description = setup.description
        self._instance = Instance(setup.description, stepped=True)
        self._time: float | None = None
        self._is_initializing = True

    def _start(self, time: float, settings: Any) -> None:
        if self._time is None:
            self._instance.begin(time, self._setup.changes(settings), self._setup.tolerance)
            self._time = time

    def first_outputs(self, time: float, arguments: np.ndarray) -> list[float]:
        """The outputs in initialization mode, where the start of the whole model is found by iteration."""
        count = size_of(self._setup.settings)
        self._start(time, arguments[:count])
        self._instance.set(self._description.inputs, arguments[count:])
        return self._instance.get(self._setup.outputs)

    def __call__(self, time: float, task: float, count: float, *arguments: float) -> list[float]:
        if task == _STEP:
            self._step(time, count, arguments[0], arguments[1:])
            return [count + 1]
        if task == _HOLD:
            self._instance.set(self._description.inputs, arguments)
            if self._is_initializing:
                self._instance.end_initialization()
                self._is_initializing = False
            return []
        feeds, outputs = self._groups[int(task)]
        self._instance.set(feeds, arguments)
        values = self._instance.get(outputs)
        if not all(map(math.isfinite, values)):
            names = [signal.name for signal in outputs for _ in range(signal.size)]
            name, value = next(pair for pair in zip(names, values) if not math.isfinite(pair[1]))
            raise SimulationError(f"{self._description.file} gives {name} = {value}.")
        return values

    def _step(self, time: float, count: float, period: float, settings: Any) -> None:
        file = self._description.file
        if count and self._time is None:
            raise SimulationError(
                f"{file} keeps its state to itself in Co-Simulation, so a run cannot go on from a point. "
                "Load it for Model Exchange, without a period."
            )
        self._start(time, settings)
        assert self._time is not None
        length = time - self._time
        if length <= 1e-9 * period:
            return
        if length > period * (1 + 1e-6) or (
            length < period * (1 - 1e-6)
            and not self._description.interface(True).canHandleVariableCommunicationStepSize
        ):
            raise SimulationError(
                f"{file} would have to make a first step of {length:g} s, where its period is {period:g} s. "
                f"Load it with offset={self._time:g}, the time at which the run begins."
            )
        self._instance.step(self._time, length)
        self._time = time

    def close(self) -> None:
        self._instance.close()
