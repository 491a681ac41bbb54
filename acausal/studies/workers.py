"""Sharing out a sweep's cases among workers, in batches that are long enough to be worth sending."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from concurrent.futures.process import ProcessPoolExecutor
from contextlib import suppress

from acausal.errors import described
from acausal.studies.cases import Case
from acausal.studies.jobs import Batch, Job, Outcome, PackedJob

Report = Callable[[int, Outcome], None]  # takes the number of a case
_BATCH_SECONDS = 0.05
_WAIT_SECONDS = 0.2
_MOST_BATCHES = 4096


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_on(executor: Executor, job: Job, cases: Sequence[Case], report: Report) -> None:
    """On the user's executor, of unknown size. It stays open."""
    task = job if isinstance(executor, ThreadPoolExecutor) else PackedJob(job)
    waiting = deque(range(len(cases)))
    lost, error = _Dispatcher(executor, task, cases, report).run(waiting, 4 * usable_cores(), may_widen=True)
    for number in [*lost, *waiting]:
        report(number, Outcome({}, f"The executor broke down. {error}"))


def run_here(job: Job, cases: Sequence[Case], workers: int, report: Report) -> None:
    """Short runs spend much of their time in Python, so processes are used where they can be forked.

    Those need neither a second build nor a guard round the user's script. Elsewhere threads are used.
    """
    waiting = deque(range(len(cases)))
    if workers == 1:
        for number in waiting:
            report(number, job([cases[number]]).outcomes[0])
    elif sys.platform == "linux" and not multiprocessing.current_process().daemon:
        job.model._executable.instance({}, fast=True)  # compiles once for all
        while waiting:
            # When a worker dies, the pool is lost. Its cases are tried alone, to find the one to blame.
            for number in _run_forked(job, cases, waiting, workers, report):
                if _run_forked(job, cases, deque([number]), 1, report):
                    report(number, Outcome({}, "The process that ran this case died."))
    else:
        pool = ThreadPoolExecutor(workers)
        try:
            _Dispatcher(pool, job, cases, report).run(waiting, 2 * workers)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _run_forked(job: Job, cases: Sequence[Case], waiting: deque[int], workers: int, report: Report) -> list[int]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _adopt, (job,))
    try:
        with job.model._executable.image.lock:  # so that no other thread holds it in the copies
            pool.submit(int)
        return _Dispatcher(pool, _run_adopted, cases, report).run(waiting, 2 * workers)[0]
    except BaseException:
        for process in list(pool._processes.values()):
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


_adopted: list[Job] = []  # in a forked worker


def _adopt(job: Job) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.freeze()  # a collection would copy every page that is shared with the parent
    sys.stderr = _NoTerminal(sys.stderr)
    job.model._executable.image.lock = threading.RLock()
    _adopted.append(job)
    threading.Thread(target=_end_with_parent, daemon=True).start()


class _NoTerminal:
    """Keeps a long run from drawing its own progress over that of the sweep."""

    def __init__(self, stream: object) -> None:
        self._stream = stream

    def isatty(self) -> bool:
        return False

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_adopted(cases: Sequence[Case]) -> Batch:
    return _adopted[-1](cases)


class _Dispatcher:
    def __init__(
        self, executor: Executor, task: Callable[[Sequence[Case]], Batch], cases: Sequence[Case], report: Report
    ) -> None:
        self._executor, self._task, self._cases, self._report = executor, task, cases, report
        self._running: dict[Future[Batch], list[int]] = {}
        self._size = 1

    def run(self, waiting: deque[int], width: int, may_widen: bool = False) -> tuple[list[int], str]:
        """Keep `width` batches under way. If the executor breaks, return the cases that it lost, and why."""
        try:
            while waiting or self._running:
                while waiting and len(self._running) < width:
                    # Batches shrink towards the end, so that all workers finish together.
                    self._submit([waiting.popleft() for _ in range(max(1, min(self._size, len(waiting) // width)))])
                done = wait(self._running, _WAIT_SECONDS, FIRST_COMPLETED).done
                for future in done:
                    self._collect(future)
                if may_widen and (not done or 2 * len(done) >= width):
                    width = min(2 * width, _MOST_BATCHES)
        except BrokenExecutor as error:
            self._salvage()
            return sorted(number for numbers in self._running.values() for number in numbers), described(error)
        except BaseException:
            self._salvage()
            raise
        return [], ""

    def _submit(self, numbers: list[int]) -> None:
        future: Future[Batch] = Future()
        try:
            future = self._executor.submit(self._task, [self._cases[number] for number in numbers])
        except RuntimeError as error:  # it is broken, or has been shut down
            future.set_exception(BrokenExecutor(error))
        self._running[future] = numbers

    def _collect(self, future: Future[Batch]) -> None:
        numbers = self._running[future]
        try:
            outcomes, seconds = future.result()
            self._size = max(1, min(4 * self._size, int(_BATCH_SECONDS * len(numbers) / (seconds + 1e-9))))
        except BrokenExecutor:
            raise
        except Exception as error:
            outcomes = [Outcome({}, f"The worker failed. {described(error)}")] * len(numbers)
        for number, outcome in zip(numbers, outcomes):
            self._report(number, outcome)
        del self._running[future]

    def _salvage(self) -> None:
        """Keep what has finished, and call off the rest."""
        for future in list(self._running):
            if not future.cancel() and future.done():
                with suppress(Exception):
                    self._collect(future)
