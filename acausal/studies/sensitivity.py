"""Derivatives of a run's trajectories by parameters, constant inputs and start values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from acausal.analysis.point import Point
from acausal.analysis.result import Result
from acausal.compiler.ode import Ode
from acausal.errors import InputError, UnknownNameError, listing
from acausal.runtime.conditions import ConditionReader
from acausal.runtime.executable import Executable
from acausal.studies.augmentation.equations import SensitivityEquations, SensitivityPlanner, follows_default
from acausal.studies.names import argument_for, read_options, symbol_of

if TYPE_CHECKING:
    from acausal.model import Model


class Sensitivities:
    """Derivatives over time: `s["load.w", "load.J"]` is that of load.w by load.J, beside `s.time`.

    `s["load.w"]` has a last index that runs over `s.by`. `s.result` holds the trajectories themselves.
    """

    def __init__(self, variant: _Variant, result: Result) -> None:
        self._variant = variant
        self.by: list[str] = list(variant.equations.directions)
        self.result = result
        self.time: np.ndarray = result.time

    def __getitem__(self, key: str | tuple[str, str]) -> np.ndarray:
        name, by = key if isinstance(key, tuple) else (key, None)
        executable = self._variant.executable
        causes = np.array(self.by, object) if by is None else executable.elements(by)
        if unknown := [cause for cause in causes.flat if cause not in self.by]:
            raise UnknownNameError(f"The derivatives were taken by {listing(self.by)}, not by {unknown[0]}.")
        elements = executable.elements(name)
        columns = [self._column(list(elements.flat), cause) for cause in causes.flat]
        return np.stack(columns, axis=-1).reshape(len(self.time), *elements.shape, *causes.shape)

    def _column(self, scalars: list[str], cause: str) -> np.ndarray:
        executable, direction = self._variant.executable, self._variant.equations.directions[cause]
        with executable.image.lock:
            changes = direction.of([executable.node(scalar) for scalar in scalars])
            nodes = [executable.graph.apply("div", executable.ode.value(change), direction.step) for change in changes]
        return executable.evaluate(nodes, self.result._rows, self.result._settings).T

    def __repr__(self) -> str:
        return f"<Sensitivities of {self._variant.executable.flat.name} by {listing(self.by)}: {len(self.time)} rows>"


class _Variant:
    """A model compiled together with its sensitivity equations."""

    def __init__(self, original: Executable, names: Sequence[str]) -> None:
        def extend(ode: Ode) -> None:
            self.equations = SensitivityEquations(ode, names)

        self.executable = original.fresh(extend=extend)
        self.executable.image.planner = SensitivityPlanner(self.executable.ode, self.equations)

    def adopted(self, point: Point) -> Point:
        """A point of the original model, with all derivatives zero."""
        original, image = point._executable, self.executable.image
        added = [image.assembler.slots[node] for node in self.equations.added if node in image.assembler.slots]
        row = np.zeros(image.row_size)
        row[np.setdiff1d(np.arange(image.row_size), added)] = point._row
        given = [
            symbol for symbol in original.flat.parameters if original.image.setting_slot(symbol) in point._settings
        ]
        reader = ConditionReader(self.executable)
        reader.parameters({symbol.name: point[symbol.name] for symbol in given})
        return Point(self.executable, row, reader.settings, point._after_event)


_variants: WeakKeyDictionary[Executable, dict[tuple[str, ...], _Variant]] = WeakKeyDictionary()


def sensitivities(model: Model, stop: float, by: Sequence[str] | str, **options: Any) -> Sensitivities:
    """Run the model together with the derivatives of all its variables by the names in `by`.

    Those are parameters, inputs (a constant added to each), or variables (their start values). The other
    arguments are those of `simulate`. The derivatives are exact up to the solver's tolerance, across events
    too. Where they cannot be found, a ModelError or a SimulationError says why.
    """
    options = read_options(model, options)
    executable = model._executable
    names = tuple(dict.fromkeys(executable.scalars(by)))
    if not names:
        raise InputError("by= needs the name of at least one parameter.")
    start = options.get("start")
    for name in names:
        if argument_for(executable, name) == "start":
            _require_start_value(executable, name, start)
    with executable.image.lock:
        known = _variants.setdefault(executable, {})
        variant = known[names] = known.get(names) or _Variant(executable, names)

    if isinstance(start, Point) and start._executable is executable:
        options["start"] = variant.adopted(start)
    flags = {name: follows_default(name) for name in model.inputs}
    if flags := {name: flag for name, flag in flags.items() if flag in variant.executable.flat.symbols}:
        given = executable.scalars(list(options.get("inputs") or ()))
        replaced = [name for name in flags if name in given or (isinstance(start, Point) and name in start)]
        options["parameters"] = {**(options.get("parameters") or {}), **{flags[name]: 0 for name in replaced}}
    result = type(model)(variant.executable).simulate(stop, **options)
    return Sensitivities(variant, result)


def _require_start_value(executable: Executable, name: str, start: Any) -> None:
    if isinstance(start, Point):
        raise InputError(f"There is no derivative by the start value of {name} in a run that goes on from a point.")
    start = start if isinstance(start, Mapping) else {}
    given = {scalar: value for key, value in start.items() for scalar in executable.scalars(key)}
    declared = "start" in symbol_of(executable, name).settings or name in executable.flat.discretes
    if given.get(name, declared or None) is None:
        raise InputError(f"{name} is no parameter, and has no start value to differentiate by. Give it one in start=.")
