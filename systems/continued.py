"""The model of a scenario that goes on from another run, for studies that vary values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from acausal import Model, Point, Result

Values = Mapping[str, Any]


class Continued(Model):
    """Finds its start anew for each run, since the values that a study varies may change the earlier run too."""

    def __init__(self, model: Model, start: Callable[[Values], Values | None], values: Values) -> None:
        super().__init__(model._executable)
        self._start, self._values = start, values

    @wraps(Model.simulate)
    def simulate(self, stop: float, **options: Any) -> Result:
        parameters, inputs, own = (options.get(key) or {} for key in ("parameters", "inputs", "start"))
        constants = {name: value for name, value in inputs.items() if isinstance(value, (int, float, str))}
        start = self._start({**self._values, **parameters, **constants, **own}) or {}
        options["start"] = start if isinstance(start, Point) else {**own, **start}
        return super().simulate(stop, **options)
