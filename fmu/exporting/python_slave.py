"""What pythonfmu runs inside an FMU that contains Python code. The export copies this file into the archive."""

from __future__ import annotations

import ctypes
import json
import pickle
import sys
from collections.abc import Sequence
from ctypes import c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

from pythonfmu import Fmi2Slave

from acausal.runtime.binding import CALLBACK
from acausal.runtime.external import ExternalCalls

_LOGGER = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_int, c_char_p, c_char_p)
_CO_SIMULATION = 1


class AcausalSlave(Fmi2Slave):
    """Passes each call on to the model's library, and turns its errors into exceptions."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        folder = Path(self.resources)
        self._instance = None
        self._messages = messages = [""]
        self._calls = ExternalCalls(pickle.loads((folder / "code.pickle").read_bytes()))
        self._callback = CALLBACK(self._calls.run)
        self._logger = _LOGGER(lambda *record: messages.__setitem__(0, record[-1].decode(errors="replace")))
        self._library = ctypes.CDLL(
            str(folder / ("win64/model.dll" if sys.platform == "win32" else "linux64/model.so"))
        )
        self._library.fmi2Instantiate.restype = c_void_p
        token = json.loads((folder / "model.json").read_bytes())["token"].encode()
        functions = (c_void_p * 5)(ctypes.cast(self._logger, c_void_p))
        self._instance = c_void_p(self._library.fmi2Instantiate(b"model", _CO_SIMULATION, token, b"", functions, 0, 0))
        self._library.acausalSetCallback(self._instance, self._callback)

    def __del__(self) -> None:
        if self._instance:
            self._library.fmi2FreeInstance(self._instance)
            self._calls.close()

    def _call(self, function: str, *arguments: Any) -> None:
        self._calls.error = None
        if getattr(self._library, function)(self._instance, *arguments):
            raise self._calls.failure() if self._calls.error else RuntimeError(self._messages[0])

    def setup_experiment(
        self, start_time: float, stop_time: float | None = None, tolerance: float | None = None
    ) -> None:
        has_stop = stop_time is not None and stop_time > start_time
        numbers = [c_double(number or 0) for number in (tolerance, start_time, stop_time)]
        self._call("fmi2SetupExperiment", (tolerance or 0) > 0, numbers[0], numbers[1], has_stop, numbers[2])

    def enter_initialization_mode(self) -> None:
        self._call("fmi2EnterInitializationMode")

    def exit_initialization_mode(self) -> None:
        self._call("fmi2ExitInitializationMode")

    def do_step(self, current_time: float, step_size: float) -> bool:
        self._call("fmi2DoStep", c_double(current_time), c_double(step_size), 1)
        return True

    def terminate(self) -> None:
        try:
            self._call("fmi2Terminate")
        finally:
            self._calls.close()

    def get_real(self, vrs: Sequence[int]) -> list[float]:
        values = (c_double * len(vrs))()
        self._call("fmi2GetReal", (c_uint * len(vrs))(*vrs), c_size_t(len(vrs)), values)
        return list(values)

    def set_real(self, vrs: Sequence[int], values: Sequence[float]) -> None:
        self._call("fmi2SetReal", (c_uint * len(vrs))(*vrs), c_size_t(len(vrs)), (c_double * len(vrs))(*values))
