"""The linear analysis in a report: modes, loop margins, Bode plots and a root locus."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from acausal import InputError, Model, Point, Result, linear
from acausal.errors import described
from systems.definition import Linearization, Run
from systems.report.charts import Chart, chart
from systems.responses import responds

_MOST_RESPONSES, _MOST_STATES = 2, 300
_MOST_EVENTS = 20_000  # a run with more is most likely switched, and a search for its steady state long and vain


@dataclass
class Dynamics:
    where: str = ""
    point: list[tuple[str, float, str]] = field(default_factory=list)
    modes: list[linear.Mode] = field(default_factory=list)
    gains: list[tuple[str, str, float]] = field(default_factory=list)
    margins: dict[str, linear.Margins] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@contextmanager
def noted(notes: list[str], what: str) -> Iterator[None]:
    """Whatever goes wrong in one part of a report becomes a note, and the rest is still written."""
    try:
        yield
    except Exception as error:
        notes.append(f"{what} failed. {described(error)}")


def analyse(result: Result, run: Run | None) -> Dynamics:
    """At the drive's stated operating point, or else at the steady state nearest to the end of the run."""
    found, model = Dynamics(), Model(result._executable)
    if not 0 < len(model.states) <= _MOST_STATES:
        found.notes.append(f"The model has {len(model.states)} states. A report analyses 1 to {_MOST_STATES}.")
        return found
    with warnings.catch_warnings(record=True) as caught, noted(found.notes, "The linear analysis"):
        warnings.simplefilter("always", linear.LinearizationWarning)
        if run is not None and (study := run.drive.linearization) is not None:
            scenario = study.scenario or run.scenario
            model, point = run.drive.operating_point(scenario, _values_for(run, scenario, study))
            found.where = f"At a steady state of the scenario {scenario}" + (f": {study.doc}" if study.doc else "")
        elif (events := result.statistics["events"]) > _MOST_EVENTS:
            found.notes.append(f"After {events} events no steady state was sought. Try `acausal linearize`.")
            return found
        else:
            study = Linearization(inputs=model.inputs[:_MOST_RESPONSES], outputs=model.outputs[:_MOST_RESPONSES])
            point = model.steady_state(start=result.at(result.time[-1]))
            found.where = "At the steady state nearest to the end of the run"
        found.point = [(name, point[name], point.unit(name)) for name in model.outputs[:12]]
        _fill(found, model, point, study)
    found.notes += dict.fromkeys(str(w.message) for w in caught if w.category is linear.LinearizationWarning)
    return found


def _values_for(run: Run, scenario: str, study: Linearization) -> dict[str, Any]:
    """The user's values, less those for parts that only the run's own scenario has."""
    values = {}
    for name, value in run.values.items():
        with suppress(InputError):
            run.drive.component(scenario, {name: value}, **study.options)
            values[name] = value
    return values


def _fill(found: Dynamics, model: Model, point: Point, study: Linearization) -> None:
    inputs, outputs = model._executable.scalars(study.inputs), model._executable.scalars(study.outputs)
    found.modes = linear.modes(model.linearize([], [], point, remove_advancing=True))
    with noted(found.notes, "The frequency response"):
        system = model.linearize(inputs, outputs, point, remove_advancing=True)
        gains = linear.steady_gain(system)
        for k, (row, column) in enumerate(itertools.product(range(len(outputs)), range(len(inputs)))):
            found.gains.append((inputs[column], outputs[row], gains[row, column]))
            if k >= _MOST_RESPONSES:
                continue
            if not responds(system[row, column]):
                found.notes.append(
                    f"At this point {outputs[row]} does not respond to small changes of {inputs[column]}, "
                    "so there is no frequency response to draw."
                )
            else:
                plot = partial(linear.plot_bode, system[row, column], title=f"{inputs[column]} to {outputs[row]}")
                found.charts.append(chart(f"Frequency response from {inputs[column]} to {outputs[row]}", plot))
    loops = {}
    for signal in study.loops:
        with noted(found.notes, f"Opening the loop at {signal}"):
            loops[signal] = loop = linear.open_loop(model, signal, point, remove_advancing=True)
            found.margins[signal] = loop.margins
            plot = partial(linear.plot_bode, loop.gain, loop=True, title=f"Loop at {signal}")
            found.charts.append(chart(f"Gain of the loop that is opened at {signal}", plot))
    with noted(found.notes, "The root locus"):
        if study.locus is not None:
            name, low, high = study.locus
            spaced = np.geomspace if low > 0 and high > 5 * low else np.linspace
            count = int(np.clip(400 / len(model.states), 9, 25))  # each value costs a steady state
            locus = linear.parameter_locus(model, name, spaced(low, high, count), point, remove_advancing=True)
            caption = f"Poles as {name} goes from {low:g} (crosses) to {high:g}"
            found.charts.append(chart(caption, partial(locus.plot, within=_reach(locus.poles))))
        elif loops:
            signal, loop = next(iter(loops.items()))
            crossover = found.margins[signal].crossover
            locus = linear.root_locus(loop.gain, [0, *np.geomspace(0.01, 1, 50), *np.geomspace(1.1, 20, 40)])
            plot = partial(locus.plot, within=5 * crossover if 0 < crossover < np.inf else None)
            found.charts.append(chart(f"Root locus over the gain of the loop at {signal}", plot))


def _reach(poles: np.ndarray) -> float | None:
    """The size that shows the branches that move, if faster ones that stand still would dwarf them."""
    sizes = np.abs(poles).max(axis=0)
    moving = sizes[np.abs(poles - poles[0]).max(axis=0) > 0.1 * sizes]
    return 1.2 * moving.max() if len(moving) and sizes.max() > 3 * moving.max() else None
