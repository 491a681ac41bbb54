"""The parameters, inputs and start values of a run, checked and put in the runtime's terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from acausal.arguments import by_name, real_number
from acausal.compiler.flat import Symbol
from acausal.data.tables import input_value, inputs_by_name
from acausal.errors import InputError, ParameterError, UnknownNameError, listing, suggestion
from acausal.language.quantities import in_unit
from acausal.runtime.binding import Instance
from acausal.runtime.codes import RESUME, RESUME_AFTER_EVENT
from acausal.runtime.executable import Executable

_ARGUMENT_FOR = {"parameter": "parameters", "input": "inputs"}


@dataclass(frozen=True)
class Conditions:
    settings: dict[int, float] = field(default_factory=dict)  # by slot
    tables: dict[int, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)  # by the input's number
    plan: int = RESUME
    row: np.ndarray | None = None  # to resume from
    starts: dict[str, float] = field(default_factory=dict)  # by name, since their slots are made on demand

    def resumed(self, row: np.ndarray, after_event: bool = True) -> Conditions:
        return replace(self, row=row, plan=RESUME_AFTER_EVENT if after_event else RESUME)

    def instance(self, executable: Executable, fast: bool = False) -> Instance:
        starts = {executable.image.start_slot(name): value for name, value in self.starts.items()}
        instance = executable.instance(self.settings | starts, fast)
        for number, (times, values) in self.tables.items():
            instance.attach("set_table", number, times, values, len(times))
        if self.row is not None:
            instance.row[:] = self.row
        return instance


class ConditionReader:
    """Collects settings on top of those that a point brings along."""

    def __init__(self, executable: Executable, settings: Mapping[int, float] | None = None) -> None:
        self._executable = executable
        self._flat = executable.flat
        self._image = executable.image
        self.settings = dict(settings or {})
        self.tables: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def _argument_for(self, symbol: Symbol) -> str:
        is_fed = symbol.kind == "input" and symbol.name not in self._image.first_values
        return "start" if is_fed else _ARGUMENT_FOR.get(symbol.kind, "start")

    def _items(self, argument: str, given: Mapping[str, Any] | None) -> Iterator[tuple[Symbol, Any]]:
        """Each scalar that is named, with its value."""
        for name, value in by_name(given, argument).items():
            if name in self._flat.vectors:
                elements = self._flat.vectors[name]
                values = value if isinstance(value, (list, tuple, np.ndarray)) else [value] * len(elements)
                if len(values) != len(elements):
                    raise InputError(f"{name} has {len(elements)} elements, but {len(values)} values were given.")
                yield from self._items(argument, dict(zip(elements, values)))
                continue
            symbol = self._flat.symbols.get(self._flat.synonyms.get(name, name))
            if symbol is None:
                known = [s.name for s in self._flat.symbols.values() if self._argument_for(s) == argument]
                what = "variable" if argument == "start" else argument[:-1]
                raise UnknownNameError(f"{self._flat.name} has no {what} {name!r}.{suggestion(name, known)}")
            if (proper := self._argument_for(symbol)) != argument:
                why = "the model's equations determine it" if proper == "start" else f"give it in {proper}="
                raise InputError(f"{name} cannot be given in {argument}=: {why}.")
            yield symbol, value

    def parameters(self, given: Mapping[str, Any] | None) -> None:
        for symbol, value in self._items("parameters", given):
            value = in_unit(value, symbol.unit, f"The parameter {symbol.name}")
            number = real_number(value, f"The parameter {symbol.name}", ParameterError, infinite=True)
            self.settings[self._image.setting_slot(symbol)] = number

    def inputs(self, given: Any) -> None:
        for symbol, value in self._items("inputs", inputs_by_name(given, list(self._image.first_values))):
            value = input_value(value, symbol.name, symbol.unit)
            number = self._flat.inputs.index(symbol)
            self.tables.pop(number, None)
            if isinstance(value, (list, tuple, np.ndarray)) and (not isinstance(value, np.ndarray) or value.ndim):
                self.tables[number] = _table(symbol.name, value)
                value = 0
            elif callable(value):
                raise InputError(f"The input {symbol.name} takes a number or a pair (times, values), not a function.")
            self.settings[self._image.setting_slot(symbol)] = real_number(value, f"The input {symbol.name}")

    def require_inputs(self) -> None:
        missing = [
            symbol.name
            for symbol in self._flat.inputs
            if "default" not in symbol.settings and self._image.setting_slot(symbol) not in self.settings
        ]
        if missing:
            raise InputError(
                f"Nothing feeds the input {listing(missing)}, and it has no default. Connect it, or give it a "
                f"value: inputs={{{missing[0]!r}: ...}}."
            )

    def start(self, given: Mapping[str, Any] | None) -> Conditions:
        """The conditions, with these start values beside the declared ones. None releases a declared one."""
        planner, graph = self._image.planner, self._executable.graph
        values = {name: graph.defaults.get(planner.value(name)) for name in planner.declared}
        starts = {}
        for symbol, value in self._items("start", given):
            if value is None:
                values.pop(symbol.name, None)
                continue
            value = in_unit(value, symbol.unit, f"The start value of {symbol.name}")
            starts[symbol.name] = real_number(value, f"The start value of {symbol.name}")
            if symbol.name not in self._flat.discretes:
                values[symbol.name] = starts[symbol.name]
        plan = self._image.plan(list(values), [name for name, value in values.items() if value == 0])
        return Conditions(self.settings, self.tables, plan, starts=starts)


def _table(name: str, pair: Any) -> tuple[np.ndarray, np.ndarray]:
    # Two rows would otherwise pass for a pair.
    if isinstance(pair, list) and pair and all(isinstance(row, tuple) and len(row) == 2 for row in pair):
        raise InputError(f"The input {name} takes a pair (times, values), not rows. Write tuple(zip(*rows)).")
    try:
        times, values = (np.array(column, float) for column in pair)
    except (TypeError, ValueError):
        raise InputError(f"The input {name} takes a number or a pair (times, values) of lists of numbers.") from None
    if times.ndim != 1 or times.shape != values.shape or not len(times):
        raise InputError(
            f"The input {name} needs lists of times and values of one length, not {times.shape} and {values.shape}."
        )
    if (bad := np.flatnonzero(~np.isfinite(times + values))).size:
        raise InputError(f"The input {name} has a value or a time that is not finite, at position {bad[0]}.")
    if (back := np.flatnonzero(np.diff(times) < 0)).size:
        raise InputError(
            f"The times of the input {name} run backwards, from {times[back[0]]:g} to {times[back[0] + 1]:g}."
        )
    return times, values
