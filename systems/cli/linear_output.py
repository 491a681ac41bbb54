"""What `acausal linearize` prints and writes."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from acausal import InputError, Model, Point, linear
from acausal.files import replacing
from systems.responses import responds

if TYPE_CHECKING:
    from control import StateSpace

_MOST_RESPONSES = 12


def show_point(heading: str, model: Model, point: Point, solved: Sequence[str]) -> None:
    click.echo(f"{heading} at t = {point.time:g} s")
    for name in dict.fromkeys([*model._executable.scalars(solved), *model.outputs[:_MOST_RESPONSES]]):
        click.echo(f"  {name} = {point[name] + 0.0:.6g} {point.unit(name)}".removesuffix(" 1"))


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


def show_responses(system: StateSpace, inputs: list[str], outputs: list[str], folder: Path | None) -> None:
    _describe(system, "poles")
    gains = linear.steady_gain(system)
    for number, (row, column) in enumerate(np.ndindex(gains.shape)):
        label, part = f"{inputs[column]} to {outputs[row]}", system[row, column]
        click.echo(f"\nsteady gain, {label}: {gains[row, column] + 0.0:.6g}")
        if number >= _MOST_RESPONSES:
            continue
        if not responds(part):
            click.echo(_indented("The response is zero at every frequency, so it has no figures or plots."))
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


def show_loop(loop: linear.Loop, folder: Path | None) -> None:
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


def show_locus(locus: linear.Locus, folder: Path | None) -> None:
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
