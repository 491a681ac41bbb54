"""Calling the C runtime."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping
from ctypes import c_double, c_int, c_void_p
from functools import cache
from typing import Any

import numpy as np

from acausal.runtime.codegen import native_count, native_source, runtime_sources
from acausal.runtime.codes import Figure, Status
from acausal.runtime.external import ExternalCalls
from acausal.runtime.image import Image, Query
from acausal.runtime.toolchain import compile_library

_DOUBLES = ctypes.POINTER(c_double)
CALLBACK = ctypes.CFUNCTYPE(c_int, c_int, c_double, _DOUBLES, _DOUBLES)
# The result, then the arguments after the first pointer.
_SIGNATURES: dict[str, list[Any]] = {
    "create": [c_void_p, c_void_p, c_void_p, c_int],
    "destroy": [None],
    "values": [c_void_p],
    "fault_row": [c_void_p],
    "configure": [None, c_int, c_double, c_double, c_double, c_double],
    "set_callback": [None, CALLBACK],
    "set_table": [None, c_int, c_void_p, c_void_p, c_int],
    "apply_parameters": [c_int],
    "start": [c_int, c_double, c_int],
    "settle": [c_int],
    "record_times": [c_int, c_void_p, c_int, c_void_p, c_void_p, c_int],
    "record_steps": [c_int, c_double, c_int, c_void_p, c_void_p, c_int],
    "evaluate": [None, c_int, c_void_p, c_int, c_void_p, c_int, c_void_p],
    "figures": [None, c_void_p],
}


@cache
def _runtime() -> dict[str, Any]:
    library = ctypes.CDLL(str(compile_library(runtime_sources(), ["runtime.c"])))
    return {
        name: ctypes.CFUNCTYPE(result, c_void_p, *arguments)((f"ac_{name}", library))
        for name, (result, *arguments) in _SIGNATURES.items()
    }


class Natives:
    """A model's hot programs as machine code."""

    def __init__(self, image: Image) -> None:
        headers = {name: runtime_sources()[name] for name in ("codes.h", "model.h", "functions.h", "stages.h")}
        self._library = ctypes.CDLL(str(compile_library({**headers, "model.c": native_source(image)}, ["model.c"])))
        self.address = ctypes.addressof(c_void_p.in_dll(self._library, "ac_natives"))
        self.count = native_count(image)


class Instance:
    """One copy of a model's values in the runtime. It knows the queries and plans that were made before it."""

    def __init__(self, image: Image, natives: Natives | None, settings: Mapping[int, float]) -> None:
        """`settings` maps slots to values."""
        self._handle = None
        self._functions = _runtime()
        self.image = image
        tables, values = image.snapshot()
        self._kept: list[Any] = [tables, natives]  # what the runtime points into
        code = (natives.address, natives.count) if natives else (None, 0)
        self._handle = self._functions["create"](_address(tables), _address(values), *code)
        if not self._handle:
            raise MemoryError("There is not enough memory for the model.")
        self.values = _view(self.call("values"), len(values))
        self.row = self.values[: image.row_size]
        for slot, value in settings.items():
            self.values[slot] = value
        self.calls = ExternalCalls(image.ode)
        if self.calls.needed:
            self.attach("set_callback", CALLBACK(self.calls.run))

    def __del__(self) -> None:
        if self._handle:
            self.call("destroy")
            self.calls.close()

    def call(self, name: str, *arguments: Any) -> Any:
        pointers = [_address(item) if type(item) is np.ndarray else item for item in arguments]
        return self._functions[name](self._handle, *pointers)

    def attach(self, name: str, *arguments: Any) -> None:
        """As `call`, for a function that keeps pointers to its arguments."""
        self._kept.append(arguments)
        self.call(name, *arguments)

    def status(self, name: str, *arguments: Any) -> Status:
        status = Status(self.call(name, *arguments))
        self.calls.pass_on_interrupt()
        return status

    def figures(self) -> np.ndarray:
        figures = np.empty(len(Figure))
        self.call("figures", figures)
        return figures

    def fault_row(self) -> np.ndarray:
        return _view(self.call("fault_row"), self.image.row_size).copy()

    def evaluate(self, query: Query, rows: np.ndarray) -> np.ndarray:
        """The query's nodes (first index) at each row (second index). The parameters must have been applied."""
        rows = np.ascontiguousarray(rows, float).reshape(-1, self.image.row_size)
        results = np.empty((len(query.slots), len(rows)))
        self.call("evaluate", query.program, rows, len(rows), query.slots, len(query.slots), results)
        if self.calls.error is not None and np.isnan(results).any():
            raise self.calls.failure()
        return results


def _address(array: np.ndarray) -> int:
    """The same as `array.ctypes.data` in a third of the time, which short runs notice."""
    if array.size and array.flags.writeable:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return array.ctypes.data


def _view(address: int, length: int) -> np.ndarray:
    return np.frombuffer(memoryview((c_double * length).from_address(address)), float)
