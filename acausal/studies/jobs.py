"""Running a sweep's cases, here or in a worker."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from acausal.errors import InputError, ParameterError, described
from acausal.studies.cases import Case
from acausal.studies.figures import Figure
from acausal.studies.names import with_values

if TYPE_CHECKING:
    from acausal.model import Model


class Outcome(NamedTuple):
    figures: dict[str, Any]
    error: str = ""
    bad_argument: bool = False  # rather than a bad value of a parameter


class Batch(NamedTuple):
    outcomes: list[Outcome]
    seconds: float


@dataclass
class Job:
    """What all cases share. `options` are the arguments of `simulate`."""

    model: Model
    options: Mapping[str, Any]
    figures: Mapping[str, Figure]

    def __call__(self, cases: Sequence[Case]) -> Batch:
        begin = time.perf_counter()
        return Batch([self._run(case) for case in cases], time.perf_counter() - begin)

    def _run(self, case: Case) -> Outcome:
        try:
            result = self.model.simulate(**with_values(self.model._executable, self.options, case))
        except Exception as error:
            return Outcome(
                {}, described(error), isinstance(error, InputError) and not isinstance(error, ParameterError)
            )
        values, errors = {}, []
        for name, figure in self.figures.items():
            try:
                values[name] = figure(result)
            except Exception as error:
                errors.append(f"The figure {name} failed. {described(error)}")
        return Outcome(values, "\n".join(errors))


class PackedJob:
    """A job for other processes. Each builds the model once, however many batches it gets."""

    def __init__(self, job: Job) -> None:
        import cloudpickle

        try:
            self._bytes = cloudpickle.dumps(job)
        except Exception as error:
            raise InputError(f"The model and its figures cannot be sent to other processes: {error}") from error

    def __call__(self, cases: Sequence[Case]) -> Batch:
        with _unpacking:
            job = _unpacked(self._bytes)
        return job(cases)


_unpacking = threading.Lock()


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Job:
    return pickle.loads(packed)
