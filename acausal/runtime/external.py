"""Running the Python code that a model contains."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from acausal.compiler.flat import ExternalCall
from acausal.compiler.graph import External
from acausal.compiler.ode import Ode
from acausal.errors import AcausalError, SimulationError


class ExternalCalls:
    """The objects of one run. An exception cannot pass through C, so it waits in `error`."""

    def __init__(self, ode: Ode) -> None:
        self._calls = ode.events.calls
        self._externals = ode.graph.externals
        self._objects: dict[Callable[[], Any], Any] = {}
        self._owner = ""
        self.needed = bool(self._calls or self._externals)
        self.error: BaseException | None = None

    def run(self, index: int, time: float, inputs: Any, outputs: Any) -> int:
        """The runtime's ac_callback."""
        if self.error is not None and not isinstance(self.error, Exception):
            return 1
        try:
            if index == len(self._calls):
                for target in self._objects.values():
                    getattr(target, "step_completed", lambda: None)()
                return 0
            if index >= 0:
                results = self._call(self._calls[index], time, inputs)
            else:
                function = self._externals[-1 - index]
                self._owner = function.owner
                results = self._external(function, function.order, np.array([time, *inputs[: len(function.inputs)]]))
            for k, result in enumerate(results.flat):
                outputs[k] = result
        except BaseException as error:
            self.error = error
            return 1
        return 0

    def _object(self, begin: Callable[[], Any]) -> Any:
        if begin not in self._objects:
            self._objects[begin] = begin()
        return self._objects[begin]

    def _call(self, call: ExternalCall, time: float, inputs: Any) -> np.ndarray:
        self._owner = call.origin.owner
        returned = self._object(call.begin)(time, *inputs[: len(call.inputs)])
        results = np.array(returned if call.outputs else (), float)
        if results.size != len(call.outputs) or not np.isfinite(results).all():
            raise ValueError(f"it returned {returned!r}, where {len(call.outputs)} finite number(s) are needed")
        return results

    def _external(self, function: External, order: int, point: np.ndarray) -> np.ndarray:
        """The outputs at (time, *inputs), with a further index for each differentiation."""
        target, inputs = self._object(function.begin), np.zeros(function.width)
        inputs[list(function.inputs)] = point[1:]
        if order == 0:
            return np.array(getattr(target, function.method)(point[0], inputs), float).ravel()[list(function.outputs)]
        exact = getattr(target, f"{function.method}_jacobian", None) if order == 1 else None
        columns = []
        for k in range(1 if exact else len(point)):
            step = np.zeros(len(point))
            step[k] = 6e-6 * max(abs(point[k]) if k else 0, 1)
            ahead, behind = (self._external(function, order - 1, point + sign * step) for sign in (1, -1))
            columns.append((ahead - behind) / (2 * step[k]))
        if exact:
            columns += list(np.array(exact(point[0], inputs), float)[np.ix_(function.outputs, function.inputs)].T)
        return np.stack(columns, axis=-1)

    def pass_on_interrupt(self) -> None:
        if self.error is not None and not isinstance(self.error, Exception):
            raise self.error

    def failure(self) -> SimulationError:
        self.pass_on_interrupt()
        kind = "" if isinstance(self.error, AcausalError) else f" with {type(self.error).__name__}"
        error = SimulationError(f"{self._owner or 'A Python call'} failed{kind}: {self.error}")
        error.__cause__ = self.error
        return error

    def close(self) -> None:
        while self._objects:
            target = self._objects.popitem()[1]
            if hasattr(target, "close"):
                target.close()
