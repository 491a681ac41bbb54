"""Running a model's calls of Python functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from acausal.compiler.flat import ExternalCall
from acausal.runtime.binding import CALLBACK, Instance


class ExternalCalls:
    """The functions of one run. An exception cannot pass through C, so it waits in `error`."""

    def __init__(self, calls: list[ExternalCall]) -> None:
        self._calls = calls
        self._functions: dict[int, Any] = {}
        self.error: BaseException | None = None
        self.message = ""

    def attach(self, instance: Instance) -> None:
        if self._calls:
            instance.attach("set_callback", CALLBACK(self._run))

    def _run(self, index: int, time: float, inputs: Any, outputs: Any) -> int:
        call = self._calls[index]
        try:
            if index not in self._functions:
                self._functions[index] = call.begin()
            returned = self._functions[index](time, *inputs[: len(call.inputs)])
            results = np.array(returned if call.outputs else (), float).ravel()
            if len(results) != len(call.outputs) or not np.isfinite(results).all():
                raise ValueError(f"it returned {returned!r}, where {len(call.outputs)} finite number(s) are needed")
            for k, result in enumerate(results):
                outputs[k] = result
        except BaseException as error:
            self.error = error
            self.message = f"The call in {call.origin.owner or 'the model'} failed with {type(error).__name__}: {error}"
            return 1
        return 0

    def close(self) -> None:
        for function in self._functions.values():
            if hasattr(function, "close"):
                function.close()
        self._functions.clear()
