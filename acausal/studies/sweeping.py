"""Many runs of one model, and a table of figures from them."""

from __future__ import annotations

import numbers
import os
import sys
import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from acausal.errors import InputError
from acausal.files import replacing
from acausal.studies.cases import Case, combined
from acausal.studies.figures import Figures, read_figures
from acausal.studies.jobs import Job, Outcome
from acausal.studies.names import as_number, read_options, with_values

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas

    from acausal.model import Model

NOT_RUN = "Not run."
_SAVING_SECONDS = 2.0


def sweep(
    model: Model,
    stop: float,
    figures: Figures | None = None,
    *,
    grid: Mapping[str, Iterable[Any]] | None = None,
    cases: Iterable[Mapping[str, Any]] | pandas.DataFrame | None = None,
    samples: Mapping[str, Any] | None = None,
    count: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    path: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pandas.DataFrame:
    """Simulate many cases, and return a row for each: its values, its figures, and a column `error`.

    A case that fails has its message there. After Ctrl-C the table is returned as far as it got, with a
    warning and with `attrs["interrupted"]` set. Further arguments are those of `simulate`.

    Parameters
    ----------
    figures
        Texts such as "peak(current)", or by name such texts and functions of the Result. By default
        the final value of each output.
    grid, cases, samples
        Values of parameters, constant inputs and start values: lists by name, to be combined in every way; a
        list of dictionaries; or by name a range (low, high) or a SciPy distribution, from which `count`
        samples are drawn with `seed`. Given together, they are combined in every way.
    workers, executor
        The number of cores to use, by default all; or a `concurrent.futures` executor or a Dask client.
    path
        A CSV file, which is kept up to date as the sweep goes on.
    progress
        Whether to show a bar; by default only on a terminal.
    """
    from acausal.studies.workers import run_here, run_on, usable_cores

    options = read_options(model, options)
    executable = model._executable
    all_cases = combined(partial(as_number, executable), cases, grid, samples, count, seed)
    job = Job(model, {"stop": stop, **options}, read_figures(executable, model.outputs if figures is None else figures))
    names = list(dict.fromkeys(name for case in all_cases for name in case))
    with_values(executable, options, dict.fromkeys(names))  # refuses what cannot be varied
    for name in job.figures.keys() & {*names, "error"}:
        raise InputError(f"The table already has a column {name!r}. Give the figure another name.")
    if workers is not None and (executor is not None or not isinstance(workers, numbers.Integral) or workers < 1):
        raise InputError(f"workers= takes a whole number from 1 up, and does not go with executor=. It is {workers!r}.")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor= takes a concurrent.futures executor or a Dask client, not {executor!r}.")

    table = _Table(all_cases, names, list(job.figures), path)
    table.save()
    interrupted = False
    with _progress_bar(model.name, len(all_cases), progress) as bar:

        def report(number: int, outcome: Outcome) -> None:
            if number == 0 and outcome.bad_argument:
                raise InputError(outcome.error)
            table.add(number, outcome)
            if outcome.error:
                bar.set_postfix_str(f"{table.failures} failed", refresh=False)
            bar.update()

        try:
            if executor is None:
                run_here(job, all_cases, min(workers or usable_cores(), len(all_cases)), report)
            else:
                run_on(executor, job, all_cases, report)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            table.save()
    if interrupted:
        warnings.warn(f"The sweep was interrupted after {len(table.outcomes)} of {len(all_cases)} cases.", stacklevel=2)
    frame = table.frame()
    frame.attrs["interrupted"] = interrupted
    return frame


class _Table:
    def __init__(
        self, cases: Sequence[Case], names: list[str], figures: list[str], path: str | os.PathLike[str] | None
    ) -> None:
        self._cases, self._names, self._figures, self._path = cases, names, figures, path
        self.outcomes: dict[int, Outcome] = {}
        self.failures = 0
        self._next_save = 0.0

    def add(self, number: int, outcome: Outcome) -> None:
        self.outcomes[number] = outcome
        self.failures += bool(outcome.error)
        if self._path is not None and time.monotonic() > self._next_save:
            self.save()

    def frame(self) -> pandas.DataFrame:
        import pandas

        missing, nan = Outcome({}, NOT_RUN), float("nan")
        outcomes = [self.outcomes.get(number, missing) for number in range(len(self._cases))]
        columns = {name: [case.get(name, nan) for case in self._cases] for name in self._names}
        columns |= {name: [outcome.figures.get(name, nan) for outcome in outcomes] for name in self._figures}
        return pandas.DataFrame({**columns, "error": [outcome.error for outcome in outcomes]}).rename_axis("case")

    def save(self) -> None:
        if self._path is not None:
            begin = time.monotonic()
            with replacing(self._path) as scratch:
                self.frame().to_csv(scratch, encoding="utf-8", compression=None)
            end = time.monotonic()
            self._next_save = end + max(_SAVING_SECONDS, 20 * (end - begin) if self.outcomes else 0)


def _progress_bar(name: str, total: int, progress: bool | None) -> Any:
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # no thread of its own, since workers are forked

    shown = sys.stderr is not None and sys.stderr.isatty() if progress is None else progress
    return Bar(desc=name, total=total, unit="case", leave=False, disable=not shown, miniters=1)
