"""A drive with its scenarios, as the command line runs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from acausal import Component, InputError, Model, Point, Result, build
from acausal.analysis.point import read_conditions
from acausal.errors import suggestion
from systems.assembling import assembled, declare
from systems.figures import Figure, Overlay

_INTERVALS = 5000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """What happens in one run.

    `values` sets parameters, the defaults of inputs, and start values of variables. `options` are the
    keyword arguments with which the drive is assembled. `interval` is the spacing of the result's rows.
    `figures` computes the key figures of a run, and `curves` further plots for its report.
    `start` gives start values or a point, if the run goes on
    from another; it is called with the drive and the values that the user has set.
    """

    stop: float
    doc: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    interval: float | None = None
    figures: Callable[[Run], Iterable[Figure]] | None = None
    curves: Callable[[Run], Iterable[Overlay]] | None = None
    start: Callable[[Drive, Mapping[str, Any]], Mapping[str, Any]] | None = None


@dataclass(frozen=True, kw_only=True)
class Linearization:
    """Where a drive is linearised by default: at the steady state nearest to `time` in a run.

    Without a time that is the end of the run. `options` and `values` go on top of the scenario's.
    `scenario` is the one to use unless another is named, and `doc` says what the point is. `loops` are
    the signals at which control loops can be opened. `locus` is a parameter and its range for a root locus.
    """

    inputs: Sequence[str]
    outputs: Sequence[str]
    time: float | None = None
    scenario: str | None = None
    doc: str = ""
    loops: Sequence[str] = ()
    locus: tuple[str, float, float] | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)


_NO_STUDY = Linearization(inputs=(), outputs=())


@dataclass(frozen=True, kw_only=True)
class Drive:
    """A system and its scenarios, of which the first is the default.

    `plant` assembles it without its controller, from the same options. `options` go on top of every scenario's.
    """

    name: str
    doc: str
    assemble: Callable[..., Component]
    scenarios: Mapping[str, Scenario]
    linearization: Linearization | None = None
    plant: Callable[..., Component] | None = None
    options: Mapping[str, Any] = field(default_factory=dict)

    def scenario(self, name: str | None = None) -> Scenario:
        if name is None:
            return next(iter(self.scenarios.values()))
        if name not in self.scenarios:
            raise InputError(f"{self.name} has no scenario {name!r}.{suggestion(name, self.scenarios)}")
        return self.scenarios[name]

    def _assembled(self, assemble: Callable[..., Component], options: Mapping[str, Any]) -> Component:
        usual = [scenario.options for scenario in self.scenarios.values()]
        return assembled(self.name, assemble, {**options, **self.options}, usual)

    def component(
        self, scenario: str | None = None, values: Mapping[str, Any] | None = None, **options: Any
    ) -> Component:
        """The assembled drive, with the scenario's values and then `values` as its declared ones."""
        chosen = self.scenario(scenario)
        component = self._assembled(self.assemble, {**chosen.options, **options})
        for name, value in {**chosen.values, **(values or {})}.items():
            declare(component, name, value)
        return component

    def model(self, scenario: str | None = None, values: Mapping[str, Any] | None = None, **options: Any) -> Model:
        return build(self.component(scenario, values, **options))

    def times(self, scenario: str | None = None, stop: float | None = None) -> np.ndarray:
        """The rows of a scenario's result."""
        chosen = self.scenario(scenario)
        stop = chosen.stop if stop is None else stop
        intervals = max(1, round(stop / chosen.interval)) if chosen.interval else _INTERVALS
        return np.arange(intervals + 1) * stop / intervals

    def plant_model(self, scenario: str | None = None, values: Mapping[str, Any] | None = None) -> Model:
        """The bare plant, with those of the scenario's values that concern it."""
        if self.plant is None:
            raise InputError(f"{self.name} has no controller to leave out.")
        chosen = self.scenario(scenario)
        component = self._assembled(self.plant, chosen.options)
        for name, value in chosen.values.items():
            with suppress(InputError):
                declare(component, name, value)
        for name, value in (values or {}).items():
            declare(component, name, value)
        return build(component)

    def start(self, scenario: str | None = None, values: Mapping[str, Any] | None = None) -> Mapping[str, Any] | None:
        """What a scenario starts from, beyond its model's declared start."""
        start = self.scenario(scenario).start
        return None if start is None else start(self, values or {})

    def standalone_model(self, scenario: str | None = None, values: Mapping[str, Any] | None = None) -> Model:
        """The model with the scenario's start as its declared one, as an FMU needs it."""
        model, start = self.model(scenario, values), self.start(scenario, values)
        if start is None:
            return model
        conditions = read_conditions(model._executable, None, None, start, 0)
        return self.model(scenario, {**(values or {}), **conditions.starts})

    def run(
        self,
        scenario: str | None = None,
        values: Mapping[str, Any] | None = None,
        *,
        stop: float | None = None,
        model: Model | None = None,
        **options: Any,
    ) -> Run:
        """Simulate a scenario, whose `model` may have been built already. Further arguments go to `Model.simulate`."""
        model, times = model or self.model(scenario, values), self.times(scenario, stop)
        result = model.simulate(times[-1], times=times, start=self.start(scenario, values), **options)
        return Run(self, scenario or next(iter(self.scenarios)), dict(values or {}), model, result)

    def simulate(self, scenario: str | None = None, values: Mapping[str, Any] | None = None, **options: Any) -> Result:
        """The result of `run`."""
        return self.run(scenario, values, **options).result

    def operating_scenario(self, scenario: str | None = None) -> str:
        """The scenario of the linear analysis, unless another is named."""
        return scenario or (self.linearization or _NO_STUDY).scenario or next(iter(self.scenarios))

    def operating_model(self, scenario: str | None = None, values: Mapping[str, Any] | None = None) -> Model:
        """The model of the linear analysis."""
        study = self.linearization or _NO_STUDY
        return self.model(self.operating_scenario(scenario), {**study.values, **(values or {})}, **study.options)

    def operating_point(
        self,
        scenario: str | None = None,
        values: Mapping[str, Any] | None = None,
        *,
        model: Model | None = None,
        at: float | None = None,
        steady: bool = True,
        inputs: Mapping[str, Any] | None = None,
        **trim: Any,
    ) -> tuple[Model, Point]:
        """The model of the linear analysis, which may have been built already, and its point.

        That is the steady state nearest to the time `at` in a run, or without `steady` that instant itself. The time
        is by default the one that the drive states, or else the start. Further arguments go to `Model.steady_state`.
        """
        model, scenario = model or self.operating_model(scenario, values), self.operating_scenario(scenario)
        if at is None and (study := self.linearization) is not None:
            at = self.scenario(scenario).stop if study.time is None else study.time
        start = self.start(scenario, values)
        if at is None and steady:
            return model, model.steady_state(inputs=inputs, start=start, **trim)
        point = model.simulate(at or 0, times=[at or 0], inputs=inputs, start=start).at(at or 0)
        return model, model.steady_state(start=point, **trim) if steady else point


@dataclass(frozen=True)
class Run:
    """A scenario that has been simulated, with the values that the user set."""

    drive: Drive
    scenario: str
    values: dict[str, Any]
    model: Model
    result: Result

    @cached_property
    def figures(self) -> list[Figure]:
        compute = self.drive.scenario(self.scenario).figures
        return [] if compute is None else list(compute(self))
