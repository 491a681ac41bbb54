"""`acausal linearize`."""

from __future__ import annotations

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from acausal import InputError, Model, Point, linear
from acausal.files import replacing
from systems.cli.targets import Target, model_options, opened, parse_setting
from systems.definition import Linearization

if TYPE_CHECKING:
    from control import StateSpace

_MOST_RESPONSES = 12


@click.command()
@model_options
@click.option("--input", "inputs", multiple=True, metavar="NAME", help="An input, a parameter or a block's input.")
@click.option("--output", "outputs", multiple=True, metavar="NAME", help="Any variable.")
@click.option(
    "--at",
    type=click.FloatRange(0, 1e15),
    metavar="TIME",
    help="Linearise at this instant of a run, not at a steady state.",
)
@click.option("--steady", is_flag=True, help="With --at: go on to the steady state nearest to that instant.")
@click.option("--hold", multiple=True, metavar="NAME=VALUE", help="Trim: hold a variable at a value.")
@click.option("--solve-for", multiple=True, metavar="NAME", help="Trim: solve for this input or parameter.")
@click.option("--loop", metavar="SIGNAL", help="Analyse the loop through this signal, in place of inputs and outputs.")
@click.option("--open", "cut", multiple=True, metavar="SIGNAL", help="Open the loop through this signal.")
@click.option("--locus", metavar="NAME=FROM:TO[:COUNT]", help="Root locus over a parameter or an input.")
@click.option(
    "--remove-advancing/--keep-advancing",
    default=True,
    show_default=True,
    help="Leave out states that only advance, such as absolute angles.",
)
@click.option("--discrete", is_flag=True, help="For a sampled model: the exact discrete-time model.")
@click.option("--pade", type=int, default=3, show_default=True, help="Order of the approximation of dead times.")
@click.option("-o", "folder", type=click.Path(file_okay=False, path_type=Path), help="Folder for plots and matrices.")
def linearize(
    name: str,
    scenario: str | None,
    settings: tuple[str, ...],
    inputs: tuple[str, ...],
    outputs: tuple[str, ...],
    at: float | None,
    steady: bool,
    hold: tuple[str, ...],
    solve_for: tuple[str, ...],
    loop: str | None,
    cut: tuple[str, ...],
    locus: str | None,
    folder: Path | None,
    **options: Any,
) -> None:
    """Linearise NAME, and print its poles, steady gain and modes."""
    if loop and (inputs or outputs):
        raise InputError("--loop takes the place of --input and --output. Give one or the other.")
    if at is not None and not steady and (hold or solve_for or locus):
        raise InputError("--hold, --solve-for and --locus need a steady state. Add --steady to --at.")
    trim: dict[str, Any] = {"hold": dict(map(parse_setting, hold)), "solve_for": solve_for}
    sweep = None if locus is None else _parse_range(locus)
    options["opened"] = cut
    with opened(name, scenario, settings) as target, _printed_warnings():
        model, point = _operating_point(target, at, at is None or steady, trim)
        where = "the steady state" if at is None or steady else "the instant"
        click.echo(f"{target.drive.name}, linearised at {where} at t = {point.time:g} s")
        for shown in dict.fromkeys([*model._executable.scalars(solve_for), *model.outputs[:_MOST_RESPONSES]]):
            click.echo(f"  {shown} = {point[shown] + 0.0:.6g} {point.unit(shown)}".removesuffix(" 1"))
        if loop:
            _loop(linear.open_loop(model, loop, point, **options), folder)
        else:
            study = target.drive.linearization
            sources = model._executable.scalars(inputs or (study.inputs if study else model.inputs))
            targets = model._executable.scalars(outputs or (study.outputs if study else model.outputs))
            _responses(model.linearize(sources, targets, point, **options), sources, targets, folder)
        if sweep:
            _locus(linear.parameter_locus(model, sweep[0], sweep[1], point, **trim, **options), folder)
    if folder is not None:
        click.echo(f"\nWrote the plots and matrices to {folder}")


@contextmanager
def _printed_warnings() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", linear.LinearizationWarning)
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        click.echo(f"Warning: {message}")


def _parse_range(text: str) -> tuple[str, np.ndarray]:
    name, _, span = text.partition("=")
    try:
        first, last, *rest = span.split(":")
        (count,) = map(int, rest or ["41"])
        ends = float(first), float(last)
    except ValueError:
        count = 0
    if not 2 <= count <= 10_000 or not np.isfinite(ends).all():
        raise InputError(f"--locus takes NAME=FROM:TO or NAME=FROM:TO:COUNT, with 2 to 10000 values, not {text!r}.")
    is_wide = min(ends) > 0 and max(ends) > 50 * min(ends)
    return name.strip(), np.geomspace(*ends, count) if is_wide else np.linspace(*ends, count)


def _operating_point(target: Target, at: float | None, steady: bool, trim: dict[str, Any]) -> tuple[Model, Point]:
    study = target.drive.linearization or Linearization(inputs=(), outputs=())
    scenario = target.scenario or study.scenario
    model = target.drive.model(scenario, {**study.values, **target.values}, **study.options)
    if target.drive.linearization is not None:
        click.echo(f"scenario {scenario or next(iter(target.drive.scenarios))}")
        if at is None:
            at = target.drive.scenario(scenario).stop if study.time is None else study.time
    inputs = model._zeros(model.inputs, None)
    for unset in inputs.keys() - set(trim["solve_for"]):
        click.echo(f"The input {unset} has no value, and is taken as 0. Give one with --set.")
    start = target.drive.start(scenario, target.values)
    point = None if at is None else model.simulate(at, times=[at], inputs=inputs, start=start).at(at)
    return model, point if point is not None and not steady else model.steady_state(None, inputs, point, **trim)


def _describe(system: StateSpace, heading: str) -> None:
    poles = sorted(system.poles(), key=lambda pole: (abs(pole), -pole.imag))
    click.echo(f"\n{heading}" + (f" in z, at a period of {system.dt:g} s:" if system.dt else ":"))
    for pole in poles:
        click.echo(f"  {pole.real + 0.0:.6g}" + (f"{pole.imag:+.6g}j" if pole.imag else ""))
    click.echo(f"\nmodes:\n{linear.modes(system)}")


def _figures(system: StateSpace) -> str:
    try:
        return str(linear.step_figures(system))
    except InputError as error:
        return str(error)


def _indented(text: object) -> str:
    return "  " + str(text).replace("\n", "\n  ")


def _responses(system: StateSpace, inputs: list[str], outputs: list[str], folder: Path | None) -> None:
    _describe(system, "poles")
    gains = linear.steady_gain(system)
    for number, (row, column) in enumerate(np.ndindex(gains.shape)):
        label, part = f"{inputs[column]} to {outputs[row]}", system[row, column]
        click.echo(f"\nsteady gain, {label}: {gains[row, column] + 0.0:.6g}")
        if number >= _MOST_RESPONSES:
            continue
        click.echo(_indented(_figures(part)))
        if folder is not None:
            suffix = (
                "-" + re.sub(r"\W+", "_", f"{part.input_labels[0]} to {part.output_labels[0]}")
                if gains.size > 1
                else ""
            )
            linear.plot_bode(part, folder / f"bode{suffix}.png", title=f"Frequency response, {label}")
            linear.plot_step(part, folder / f"step{suffix}.png", title=f"Step response, {label}")
            linear.plot_nyquist(part, folder / f"nyquist{suffix}.png", title=f"Nyquist plot, {label}", loop=False)
    if folder is not None:
        linear.plot_poles(system, folder / "poles.png")
        _write_matrices(system, folder)


def _loop(loop: linear.Loop, folder: Path | None) -> None:
    click.echo(f"\nloop at {loop.gain.input_labels[0]}:\n{_indented(loop.margins)}")
    click.echo(f"\nclosed loop:\n{_indented(_figures(loop.closed_loop))}")
    _describe(loop.closed_loop, "poles of the closed loop")
    if folder is not None:
        linear.plot_bode(loop.gain, folder / "bode.png", loop=True)
        linear.plot_bode(loop.sensitivity, folder / "sensitivity.png", title="Sensitivity")
        linear.plot_nyquist(loop.gain, folder / "nyquist.png")
        linear.plot_step(loop.closed_loop, folder / "step.png", title="Step response of the closed loop")
        linear.plot_poles(loop.closed_loop, folder / "poles.png", title="Poles and zeros of the closed loop")
        linear.root_locus(loop.gain).plot(folder / "root-locus.png")
        _write_matrices(loop.gain, folder)


def _locus(locus: linear.Locus, folder: Path | None) -> None:
    click.echo(f"\nroot locus over {locus.name}:\n{'value':>14}  least stable pole")
    for value, poles in zip(locus.values, locus.poles):
        worst = max(poles, key=abs if locus.period else np.real, default=np.nan)
        click.echo(f"{value:>14.6g}  {worst.real:.6g}" + (f" +- {abs(worst.imag):.6g}j" if worst.imag else ""))
    if folder is not None:
        locus.plot(folder / "locus.png")
        header = [
            locus.name,
            *(f"{part} {k + 1}" for k in range(locus.poles.shape[1]) for part in ("real", "imaginary")),
        ]
        _write_table(folder / "locus.csv", [header, *np.column_stack([locus.values, locus.poles.view(float)]).tolist()])


def _write_matrices(system: StateSpace, folder: Path) -> None:
    states, inputs, outputs = system.state_labels, system.input_labels, system.output_labels
    for name, rows, columns in (
        ("A", states, states),
        ("B", states, inputs),
        ("C", outputs, states),
        ("D", outputs, inputs),
    ):
        body = [[label, *values] for label, values in zip(rows, getattr(system, name).tolist())]
        _write_table(folder / f"{name}.csv", [["", *columns], *body])


def _write_table(path: Path, rows: Sequence[Sequence[Any]]) -> None:
    with replacing(path) as scratch, open(scratch, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
