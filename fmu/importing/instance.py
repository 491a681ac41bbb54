"""A running FMU, behind the same calls for FMI 2 and 3. Its failures become errors that quote its log."""

from __future__ import annotations

import ctypes
import functools
import logging
import os
import tempfile
import threading
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from acausal.errors import InputError, SimulationError
from fmu.importing.description import Description, Signal, size_of

_WARNING, _DISCARD, _FATAL = 1, 2, 4
_MOST_EVENT_ROUNDS = 1000
_LOADING = threading.Lock()  # FMPy changes the working directory while it loads a library


class _Complaints(threading.local):
    """What FMUs have lately logged in this thread. FMPy's formatting proxy allows only one logger in a process."""

    def __init__(self) -> None:
        self.lines: deque[str] = deque(maxlen=3)


_complaints = _Complaints()


def _log(status: int, message: bytes | None) -> None:
    text = (message or b"").decode(errors="replace").strip()
    logging.getLogger("fmu").log(logging.WARNING if status == _WARNING else logging.INFO, "%s", text)
    if status >= _WARNING:
        _complaints.lines.append(text)


@functools.cache
def _fmi2_logger() -> Any:
    from fmpy import fmi2

    return fmi2.fmi2CallbackLoggerTYPE(lambda environment, name, status, category, message: _log(status, message))


def _fmi2_callbacks() -> Any:
    from fmpy import calloc, fmi2, free

    callbacks = fmi2.fmi2CallbackFunctions()
    callbacks.logger = _fmi2_logger()
    callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(calloc)
    callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(free)
    with suppress(OSError):  # FMPy has no proxy for some platforms, where messages then stay unformatted
        from fmpy.logging import addLoggerProxy

        addLoggerProxy(ctypes.byref(callbacks))
    return callbacks


class Instance:
    """Each has its own copy of the files, so even an FMU with global variables can be used many times at once."""

    def __init__(self, description: Description, stepped: bool) -> None:
        from fmpy import fmi2, fmi3

        self._description = description
        self._is_fmi2 = description.version == 2
        self._is_running = False
        self._failure: SimulationError | None = None
        self._is_lost = False
        self._folder = tempfile.TemporaryDirectory(prefix="acausal-fmu-", ignore_cleanup_errors=True)
        classes = (fmi2.FMU2Model, fmi2.FMU2Slave) if self._is_fmi2 else (fmi3.FMU3Model, fmi3.FMU3Slave)
        with _LOADING:
            here = os.getcwd()
            try:
                description.archive.unpack(Path(self._folder.name))
                self._fmu = classes[stepped](
                    guid=description.model.guid or "",
                    modelIdentifier=description.interface(stepped).modelIdentifier,
                    unzipDirectory=self._folder.name,
                )
            except Exception as error:
                os.chdir(here)
                self._folder.cleanup()
                raise InputError(f"The binary of {description.file} cannot be loaded. {error}") from error

    def invoke(self, function: str, *arguments: Any, **options: Any) -> Any:
        """Call one of FMPy's methods. After an error the standard allows no further call, so the error stays."""
        if self._failure is not None:
            raise self._failure
        try:
            return getattr(self._fmu, function)(*arguments, **options)
        except Exception as error:
            said = " ".join(dict.fromkeys(_complaints.lines))
            _complaints.lines.clear()
            failure = SimulationError(
                f"{self._description.file}: {str(error).rstrip('.')}." + (f" It says: {said}" if said else "")
            )
            status = getattr(error, "status", None)
            self._is_lost = status == _FATAL
            if status != _DISCARD:
                self._failure = failure
            raise failure from None

    def begin(self, time: float, values: Mapping[Signal, Any], tolerance: float | None) -> None:
        """Make a new instance with these values, and leave it in initialization mode."""
        self._free()
        _complaints.lines.clear()
        if self._is_fmi2:
            self.invoke("instantiate", callbacks=_fmi2_callbacks())
            self.invoke("setupExperiment", tolerance, time)
        else:
            self.invoke("instantiate", logMessage=lambda environment, status, category, message: _log(status, message))
        for signal, value in values.items():
            if signal.is_number:
                self.set([signal], value)
            else:
                self.invoke("setString", [signal.reference], [value])
        self.invoke("enterInitializationMode", *(() if self._is_fmi2 else (tolerance, time)))

    def end_initialization(self) -> None:
        self.invoke("exitInitializationMode")
        self._is_running = True

    def _batches(self, signals: Sequence[Signal]) -> Iterator[tuple[str, list[Signal], slice]]:
        """Neighbours of one type, with the name of that type in FMI's functions and the place of their values."""
        first = place = 0
        for k, signal in enumerate(signals, 1):
            if k == len(signals) or signals[k].type != signal.type:
                batch = list(signals[first:k])
                kind = signal.type if signal.type != "Enumeration" else "Integer" if self._is_fmi2 else "Int64"
                end = place + size_of(batch)
                yield kind, batch, slice(place, end)
                first, place = k, end

    def get(self, signals: Sequence[Signal]) -> list[float]:
        values: list[float] = []
        for kind, batch, place in self._batches(signals):
            count = () if self._is_fmi2 else (place.stop - place.start,)
            values += self.invoke(f"get{kind}", [signal.reference for signal in batch], *count)
        return values

    def set(self, signals: Sequence[Signal], values: Any) -> None:
        for kind, batch, place in self._batches(signals):
            numbers = values[place] if batch[0].is_real else self._whole(kind, batch, values[place])
            self.invoke(f"set{kind}", [signal.reference for signal in batch], numbers)

    def _whole(self, kind: str, batch: list[Signal], values: Any) -> list[int]:
        if kind == "Boolean":
            return [int(abs(value) >= 0.5) for value in values]
        limits = np.iinfo("int32" if kind == "Integer" else kind.lower())
        for name, value in zip((signal.name for signal in batch for _ in range(signal.size)), values):
            if not limits.min <= value <= limits.max:
                raise SimulationError(f"{self._description.file}: {name} is of type {kind}, and cannot be {value:g}.")
        return [int(np.floor(value + 0.5)) for value in values]

    def vector(self, function: str, count: int) -> list[float]:
        """The states, their derivatives or the event indicators, by the name of FMI 2's function."""
        if function == "getDerivatives" and not self._is_fmi2:
            function = "getContinuousStateDerivatives"
        values = (ctypes.c_double * count)()
        if count:
            self.invoke(function, values, count)
        return values[:]

    def set_states(self, states: np.ndarray) -> None:
        if len(states):
            self.invoke("setContinuousStates", (ctypes.c_double * len(states))(*states.tolist()), len(states))

    def slopes(self, of: Sequence[Signal], by: Sequence[Signal], seed: list[float]) -> list[float]:
        references = ([signal.reference for signal in signals] for signals in (of, by))
        return self.invoke("getDirectionalDerivative", *references, seed, *(() if self._is_fmi2 else (size_of(of),)))

    def step(self, time: float, length: float) -> None:
        outcome = self.invoke("doStep", time, length)
        if not self._is_fmi2 and outcome[1]:
            raise self.ending()

    def settle(self) -> tuple[bool, float | None]:
        """Finish an event. Returns whether the states have jumped, and the time of the next event."""
        jumped = False
        for _ in range(_MOST_EVENT_ROUNDS):
            again, ends, _, moved, is_planned, time = self.invoke(
                "newDiscreteStates" if self._is_fmi2 else "updateDiscreteStates"
            )
            if ends:
                raise self.ending()
            jumped |= moved
            if not again:
                self.invoke("enterContinuousTimeMode")
                return jumped, time if is_planned else None
        raise SimulationError(f"{self._description.file} does not settle at an event.")

    def ending(self) -> SimulationError:
        self._failure = SimulationError(f"{self._description.file} asks to end the simulation.")
        return self._failure

    def _free(self) -> None:
        if self._fmu.component and not self._is_lost:
            if self._is_running:
                with suppress(SimulationError):
                    self.invoke("terminate")
            (self._fmu.fmi2FreeInstance if self._is_fmi2 else self._fmu.fmi3FreeInstance)(self._fmu.component)
        self._fmu.component, self._is_running = None, False
        if not self._is_lost:
            self._failure = None

    def close(self) -> None:
        try:
            self._free()
            if not self._is_lost:
                self._fmu.freeLibrary()
        finally:
            self._folder.cleanup()
