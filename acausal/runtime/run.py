"""One run. C works in slices, between which Python notices Ctrl-C and shows progress."""

from __future__ import annotations

import sys
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from acausal.errors import AcausalError, InputError
from acausal.limits import MOST_EVENTS, MOST_RESULT_BYTES
from acausal.runtime.binding import Instance
from acausal.runtime.codes import Figure, Method, Status
from acausal.runtime.conditions import Conditions
from acausal.runtime.executable import Executable
from acausal.runtime.failures import Failure

_DEFAULT_INTERVALS = 1000
_LEAST_STEPS = 50
_SLICE_SECONDS = 0.05
_QUIET_SECONDS = 1.0
_COUNTS = [figure.name.lower() for figure in Figure][Figure.STEPS :]


@dataclass(frozen=True)
class Request:
    conditions: Conditions
    begin: float
    stop: float
    times: np.ndarray | None = None
    method: Method = Method.AUTO
    rtol: float = 1e-6
    atol: float = 0.0  # zero scales it to each state
    max_step: float | None = None
    most_steps: float = np.inf  # after which the run ends early, without an error


class Outcome(NamedTuple):
    rows: np.ndarray
    statistics: dict[str, int]
    error: AcausalError | None


def started(executable: Executable, conditions: Conditions, begin: float) -> Instance:
    """An instance at its first instant, before any sampler ticks. Raises if there is none."""
    instance = conditions.instance(executable)
    if status := instance.status("start", begin, conditions.plan):
        raise Failure(executable, instance, status, conditions.settings).at_start(conditions.plan)
    return instance


def run(executable: Executable, request: Request) -> Outcome:
    conditions, span = request.conditions, request.stop - request.begin
    instance = conditions.instance(executable, fast=True)
    longest = request.max_step or span / _LEAST_STEPS or np.inf
    instance.call("configure", request.method, request.rtol, request.atol, longest, request.stop)
    recorder = _Recorder(instance, request)
    error: AcausalError | None = None
    try:
        if status := instance.status("start", request.begin, conditions.plan):
            error = Failure(executable, instance, status, conditions.settings).at_start(conditions.plan)
        else:
            _refuse_too_many_ticks(executable, instance, request)
            if status := _run_in_slices(recorder, instance, request, executable.flat.name):
                error = Failure(executable, instance, status, conditions.settings).in_run()
    finally:
        instance.calls.close()
    statistics = dict(zip(_COUNTS, map(int, instance.figures().tolist()[Figure.STEPS :])))
    return Outcome(recorder.rows[: recorder.count[0]], statistics, error)


def _refuse_too_many_ticks(executable: Executable, instance: Instance, request: Request) -> None:
    for sampler in executable.ode.events.samplers if request.most_steps == np.inf else ():
        ticks = (request.stop - request.begin) / instance.values[executable.image.assembler.slots[sampler.period]]
        if ticks > MOST_EVENTS:
            raise InputError(f"A sampler would tick {ticks:.3g} times, past {MOST_EVENTS:,}.\n  {sampler.origin}")
        if request.times is None and 2 * ticks * instance.row.nbytes > MOST_RESULT_BYTES:
            raise InputError(f"Rows at {ticks:.3g} samples would take over {MOST_RESULT_BYTES >> 30} GB. Give times=.")


class _Recorder:
    def __init__(self, instance: Instance, request: Request) -> None:
        self._instance = instance
        self._times = request.times
        self._spacing = (request.stop - request.begin) / _DEFAULT_INTERVALS or 1.0
        length = 4 * _DEFAULT_INTERVALS if request.times is None else len(request.times)
        self.rows = np.empty((length, len(instance.row)))
        self.count = np.zeros(1, np.int32)

    def record(self, budget: int) -> Status:
        if self._times is not None:
            return self._instance.status("record_times", self._times, len(self._times), self.rows, self.count, budget)
        status = self._instance.status("record_steps", self._spacing, len(self.rows), self.rows, self.count, budget)
        if status != Status.ROWS_FULL or self.rows.nbytes >= MOST_RESULT_BYTES:
            return status
        self.rows.resize((2 * len(self.rows), self.rows.shape[1]), refcheck=False)
        return Status.PAUSED


def _run_in_slices(recorder: _Recorder, instance: Instance, request: Request, name: str) -> Status:
    budget = max(1, 400_000 // len(instance.values))
    first = last = time.monotonic()
    bar = None
    try:
        while (status := recorder.record(budget)) == Status.PAUSED:
            now, figures = time.monotonic(), instance.figures()
            if figures[Figure.STEPS] >= request.most_steps:
                return Status.OK
            if figures[Figure.EVENTS] > MOST_EVENTS:
                return Status.TOO_MANY_EVENTS
            budget = 1 + int(min(budget * _SLICE_SECONDS / (now - last + 1e-6), 4 * budget, 1e6))
            last = now
            if bar is None and now - first > _QUIET_SECONDS and sys.stderr is not None and sys.stderr.isatty():
                bar = _progress_bar(name, request.stop - request.begin)
            if bar is not None:
                bar.update(figures[Figure.TIME] - request.begin - bar.n)
    finally:
        if bar is not None:
            bar.close()
    return status


def _progress_bar(name: str, span: float) -> Any:
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {n:.4g} of {total:.4g} s, {remaining} left"
    return tqdm(desc=name, total=span, leave=False, bar_format=layout)
