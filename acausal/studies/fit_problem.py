"""A fit as a least-squares problem: its unknowns, their bounds, its residuals and their derivatives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.result import Result
from acausal.arguments import by_name, real_number
from acausal.errors import InputError, ModelError, SimulationError
from acausal.studies.names import argument_for, as_number, symbol_of, with_values
from acausal.studies.records import Record
from acausal.studies.sensitivity import sensitivities

if TYPE_CHECKING:
    from acausal.model import Model


class FitProblem:
    """`options` are the arguments of `simulate`. Records of the model's inputs feed them."""

    def __init__(
        self,
        model: Model,
        records: dict[str, Record],
        estimate: Sequence[str] | Mapping[str, Any] | str,
        bounds: Mapping[str, Any] | None,
        options: Mapping[str, Any],
    ) -> None:
        self._model, self._executable = model, model._executable
        self.names = list(
            dict.fromkeys(self._executable.scalars(estimate if isinstance(estimate, str) else [*estimate]))
        )
        self.records = {name: record for name, record in records.items() if name not in model.inputs}
        fed = {name: record[:2] for name, record in records.items() if name not in self.records}
        for name in fed.keys() & {*self.names, *(options.get("inputs") or ())}:
            raise InputError(f"The data feed the input {name}, so it can be neither given nor estimated.")
        if not self.names:
            raise InputError("Name at least one parameter to estimate.")
        count = sum(len(record.times) for record in self.records.values())
        if count <= len(self.names):
            raise InputError(
                f"{count} measured values of variables are too few to estimate {len(self.names)} unknowns."
            )
        for name in {"stop", "times"} & options.keys():
            raise InputError(f"A fit takes no {name}=: the data set the times.")

        times = np.unique(np.concatenate([record.times for record in self.records.values()]))
        begin = real_number(options.get("begin", 0), "begin")
        if times[0] < begin:
            raise InputError(f"The data begin at {times[0]:g} s, before the run at {begin:g} s. Set begin=.")
        self._rows = {name: np.searchsorted(times, record.times) for name, record in self.records.items()}
        guesses = {n: v for n, v in estimate.items() if v is not None} if isinstance(estimate, Mapping) else {}
        options = with_values(self._executable, {"rtol": 1e-8, **options}, fed | guesses)
        self._options = {**options, "stop": times[-1], "times": times}
        self.rtol = options["rtol"]
        self.runs = 0

        first = model.simulate(begin, times=[begin], **options)
        self.first = np.array([self._first_value(first, name) for name in self.names])
        self.lower, self.upper = self._bounds(first, bounds)
        for name, value, lower, upper in zip(self.names, self.first, self.lower, self.upper):
            if not lower < upper or not lower <= value <= upper:
                raise InputError(
                    f"{name} starts at {value:g}, and needs room between its bounds {lower:g} and {upper:g}."
                )
        self.sizes = np.where(self.first != 0, np.abs(self.first), np.minimum(self.upper - self.lower, 1))

    def _first_value(self, first: Result, name: str) -> float:
        is_input = argument_for(self._executable, name) == "inputs"
        if is_input and self._model.inputs.index(name) in first._request.conditions.tables:
            raise InputError(f"The input {name} follows a table, so it has no single value to estimate.")
        return real_number(first[name][0], f"The first value of {name}")

    def _bounds(self, first: Result, given: Mapping[str, Any] | None) -> np.ndarray:
        """The user's, within the declared ones."""
        executable = self._executable
        bounds = {name: [-np.inf, np.inf] for name in self.names}
        for name in self.names:
            settings = symbol_of(executable, name).settings
            for side, key in enumerate(("min", "max")):
                if key in settings:
                    bounds[name][side] = executable.evaluate([settings[key]], first._rows, first._settings).item()
        for name, pair in by_name(given, "bounds").items():
            if not isinstance(pair, (tuple, list, np.ndarray)) or len(pair) != 2:
                raise InputError(f"The bounds of {name} must be a pair (lower, upper), with None for no bound.")
            for scalar in executable.scalars(name):
                if scalar not in bounds:
                    raise InputError(f"There are bounds for {scalar}, but it is not estimated.")
                for side, tighter in enumerate((max, min)):
                    if pair[side] is not None:
                        end = real_number(
                            as_number(executable, scalar, pair[side]), f"A bound of {name}", infinite=True
                        )
                        bounds[scalar][side] = tighter(bounds[scalar][side], end)
        return np.array(list(bounds.values())).T

    def _arguments(self, values: np.ndarray) -> dict[str, Any]:
        self.runs += 1
        inside = np.clip(values, self.lower, self.upper).tolist()  # scaling may round past a bound
        return with_values(self._executable, self._options, dict(zip(self.names, inside)))

    def simulate(self, values: np.ndarray) -> Result:
        return self._model.simulate(**self._arguments(values))

    def misfits(self, result: Result) -> dict[str, np.ndarray]:
        return {name: result[name][self._rows[name]] - record.values for name, record in self.records.items()}

    def residuals(self, values: np.ndarray) -> np.ndarray:
        """NaN where the model fails, from which the search steps back."""
        try:
            return np.concatenate(list(self.misfits(self.simulate(values)).values()))
        except (ModelError, SimulationError):
            return np.full(sum(map(len, self._rows.values())), np.nan)

    def exact_jacobian(self, values: np.ndarray) -> np.ndarray:
        try:
            found = sensitivities(self._model, by=self.names, **self._arguments(values))
        except (ModelError, SimulationError) as error:
            error.args = (f"{error}\nThe fit can use finite differences instead: derivatives='differences'.",)
            raise
        return np.vstack([found[name][rows] for name, rows in self._rows.items()])

    def jacobian_by_differences(self, values: np.ndarray) -> np.ndarray:
        """Central ones, or one-sided at a bound."""
        columns = []
        for k, step in enumerate(np.diag(self.rtol ** (1 / 3) * np.maximum(np.abs(values), 1e-3 * self.sizes))):
            above, below = np.minimum(values + step, self.upper), np.maximum(values - step, self.lower)
            ends = [np.concatenate(list(self.misfits(self.simulate(end)).values())) for end in (above, below)]
            columns.append((ends[0] - ends[1]) / (above[k] - below[k]))
        return np.column_stack(columns)
