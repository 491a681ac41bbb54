"""Gathering what a report says, and filling in its page."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import acausal
from acausal import Model, Point, Result
from acausal.compiler.flat import Symbol
from acausal.files import replacing
from systems.definition import Run
from systems.energy import Balance, energy_balance, require_live
from systems.report import text
from systems.report.diagram import diagrams

_MOST_VARIABLES, _MOST_PARAMETERS, _MOST_ENERGIES = 36, 3000, 14


class Setting(NamedTuple):
    name: str
    value: float
    unit: str
    doc: str
    changed: bool


def write_report(
    subject: Result | Run, path: str | os.PathLike[str], *, title: str | None = None, variables: Sequence[str] = ()
) -> None:
    """Write a result, or a scenario's run with its requirements, as one HTML file.

    `variables` are those to plot and tabulate, by default the model's outputs.
    """
    import jinja2

    run, result = (subject, subject.result) if isinstance(subject, Run) else (None, subject)
    require_live(result, "A report")
    names = result._executable.scalars(variables) or Model(result._executable).outputs
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("systems.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=text.number, energy=text.energy_text, unit=text.unit_text, verdict=text.verdict)
    page = environment.get_template("page.html").render(
        **_heading(result, run, title), **_findings(result, run, names[:_MOST_VARIABLES]), **_settings(result, run)
    )
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def _heading(result: Result, run: Run | None, title: str | None) -> dict[str, Any]:
    flat, request = result._executable.flat, result._request
    scenario = run.drive.scenario(run.scenario) if run else None
    return {
        "title": title or (run.drive.name if run else flat.name),
        "doc": (run and run.drive.doc) or flat.doc.partition("\n\n")[0],
        "scenario": run.scenario if run and (len(run.drive.scenarios) > 1 or (scenario and scenario.doc)) else "",
        "scenario_doc": scenario.doc if scenario else "",
        "options": (options := run.drive.options if run else {}),
        "altered": bool(
            run and scenario and (run.values or options or request.conditions.tables or request.stop != scenario.stop)
        ),
        "time": result.time,
        "statistics": result.statistics,
        "rtol": request.rtol,
        "sizes": (len(flat.parts) - 1, len(flat.equations), len(result._executable.ode.states)),
        "version": acausal.__version__,
    }


def _findings(result: Result, run: Run | None, names: list[str]) -> dict[str, Any]:
    from systems.report.charts import chart, plot_outputs, plot_overlay
    from systems.report.dynamics import analyse, noted

    symbols, notes = result._executable.flat.symbols, list[str]()
    found: dict[str, Any] = {"figures": [], "balance": None, "energies": [], "diagrams": [], "charts": []}
    found["outputs"] = [(n, _range(result[n]), result.unit(n), symbols[n].doc if n in symbols else "") for n in names]
    if names:
        found["charts"].append(chart("The run over time", partial(plot_outputs, result, names), 9))
    if run is not None:
        with noted(notes, "Computing the key figures"):
            found["figures"] = run.figures
        with noted(notes, "Drawing the scenario's curves"):
            curves = run.drive.scenario(run.scenario).curves
            for overlay in curves(run) if curves else ():
                found["charts"].append(chart(overlay.title, partial(plot_overlay, overlay), 9))
    with noted(notes, "The energy balance"):
        found["balance"] = balance = energy_balance(result)
        found["energies"] = _energies(balance)
        found["workers"] = [part for part, work in balance.machines.items() if work > 1e-3 * balance.turnover]
    with noted(notes, "Drawing the connections"):
        found["diagrams"] = diagrams(result._executable._pristine)
    return {**found, "dynamics": analyse(result, run), "notes": notes}


def _range(values: np.ndarray) -> np.ndarray:
    """The final, the least and the greatest value, with zero for what is only rounding."""
    found = np.array([values[-1], values.min(), values.max()])
    return np.where(np.abs(found) < 1e-9 * np.abs(found).max(), 0, found)


def _energies(balance: Balance) -> list[tuple[str, list[tuple[str, float]]]]:
    """The entries of each kind, largest first. The small ones are summed."""
    groups = {
        "drawn from": {part: energy for part, energy in balance.sources.items() if energy > 0},
        "delivered to": {part: -energy for part, energy in balance.sources.items() if energy < 0},
        "lost in": balance.losses,
        "stored in": balance.stores,
    }
    table = []
    for kind, energies in groups.items():
        ranked = sorted(energies.items(), key=lambda entry: -abs(entry[1]))
        rows = [entry for entry in ranked[:_MOST_ENERGIES] if abs(entry[1]) > 5e-4 * balance.turnover]
        if rest := ranked[len(rows) :]:
            rows.append(rest[0] if len(rest) == 1 else (f"{len(rest)} small ones", sum(entry[1] for entry in rest)))
        table.append((kind, rows))
    return table


def _settings(result: Result, run: Run | None) -> dict[str, Any]:
    """The parameters, and the inputs that were constant, by top-level part."""
    executable, tables = result._executable, result._request.conditions.tables
    flat, parameters = executable.flat, executable.flat.parameters
    nodes = {symbol.node for symbol in parameters}

    def is_set(symbol: Symbol) -> bool:
        return symbol.name in changed or executable.image.setting_slot(symbol) in result._settings

    def is_handed_down(symbol: Symbol) -> bool:
        return "." in symbol.owner and symbol.settings["default"] in nodes and not is_set(symbol)

    changed = set(executable.scalars(list(run.values)) if run else ())
    parameters = [symbol for symbol in parameters if not is_handed_down(symbol)]
    symbols = [*(symbol for k, symbol in enumerate(flat.inputs) if k not in tables), *parameters]
    shown = symbols[:_MOST_PARAMETERS]
    first = Point(executable, result._rows[0], result._settings, after_event=True)
    groups = defaultdict(list)
    for symbol, value in zip(shown, first._columns([symbol.name for symbol in shown])[:, 0]):
        setting = Setting(symbol.name, value, symbol.unit, symbol.doc, is_set(symbol))
        groups[symbol.owner.partition(".")[0]].append(setting)
    return {
        "settings": [(part, flat.parts[part].kind, groups[part]) for part in flat.parts if part in groups],
        "unlisted": len(symbols) - len(shown),
        "tabled": [flat.inputs[k].name for k in tables],
    }
