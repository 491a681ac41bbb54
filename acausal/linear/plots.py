"""Pictures of linear systems. With `path` one is saved; otherwise it is a pyplot figure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import numpy as np

from acausal.errors import InputError
from acausal.linear.channels import channel, finite_zeros, matrices, single
from acausal.linear.frequency import Sweep, margins
from acausal.linear.step import step_figures, step_response

if TYPE_CHECKING:
    from control import StateSpace
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from acausal.analysis.plots import Destination
    from acausal.linear.loci import Locus

_GUIDE: dict = {"color": "0.45", "linewidth": 0.8, "linestyle": "--"}


@contextmanager
def _panels(count: int, height: float, title: str, path: Destination) -> Iterator[tuple[Figure, list[Axes]]]:
    from acausal.analysis.plots import finish, new_figure

    figure = new_figure(8, height, path)
    panels = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    figure.suptitle(title, parse_math=False)
    for panel in panels:
        panel.grid(alpha=0.3)
    yield figure, panels
    finish(figure, path)


def _title(kind: str, system: StateSpace) -> str:
    source, target = system.input_labels[0], system.output_labels[0]
    return f"{kind} at {source}" if source == target else f"{kind}, {source} to {target}"


def plot_bode(system: StateSpace, path: Destination = None, *, loop: bool = False, title: str | None = None) -> Figure:
    """Gain and phase. With `loop`, the system is a loop gain, and its margins are marked."""
    sweep = Sweep(channel(single(system)), 1.3, loop)
    phases = sweep.phases()
    with _panels(2, 6, title or _title("Frequency response", system), path) as (figure, (upper, lower)):
        upper.semilogx(sweep.frequencies, 20 * np.log10(np.abs(sweep.values).clip(1e-30)))
        lower.semilogx(sweep.frequencies, phases)
        upper.set(ylabel="gain [dB]", xlim=sweep.frequencies[[0, -1]])
        lower.set(ylabel="phase [deg]", xlabel="frequency [rad/s]")
        lower.locator_params(axis="y", steps=[1.5, 3, 4.5, 9, 10])
        if loop:
            found = margins(system)
            upper.set_title(str(found), fontsize="small")
            upper.axhline(0, **_GUIDE)
            if np.isfinite(found.crossover):
                phase = np.interp(found.crossover, sweep.frequencies, phases)
                lower.axhline(phase - found.phase_margin, **_GUIDE)
                lower.plot([found.crossover] * 2, [phase - found.phase_margin, phase], "C3", marker="_")
                upper.axvline(found.crossover, **_GUIDE)
            if found.phase_crossover > 0:
                upper.plot([found.phase_crossover] * 2, [0, -20 * np.log10(found.gain_margin)], "C3", marker="_")
                lower.axvline(found.phase_crossover, **_GUIDE)
    return figure


def plot_nyquist(
    system: StateSpace, path: Destination = None, *, loop: bool = True, title: str | None = None
) -> Figure:
    """A loop gain in the complex plane near -1, or with `loop=False` any response. Negative frequencies are dotted."""
    values = Sweep(channel(single(system)), as_loop=loop).values
    sizes = np.abs(values)
    reach = np.clip(1.1 * sizes.max(), 1.3, 4) if loop else sizes.max()
    with _panels(1, 7, title or _title("Nyquist plot", system), path) as (figure, (panel,)):
        panel.plot(values.real, values.imag)
        panel.plot(values.real, -values.imag, "C0:")
        for k in {int(np.abs(sizes - share * min(reach, sizes.max())).argmin()) for share in (0.3, 0.7)}:
            head, tail = ((value.real, value.imag) for value in values[[min(k + 1, len(values) - 1), k]])
            panel.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": "C0"})
        panel.set(xlabel="real part", ylabel="imaginary part")
        if loop:
            _unit_circle(panel)
            panel.plot(-1, 0, "C3+", markersize=12)
            panel.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
            panel.set_title(str(margins(system)), fontsize="small")
    return figure


def plot_step(
    system: StateSpace, path: Destination = None, *, stop: float | None = None, title: str | None = None
) -> Figure:
    """The response to a unit step, with its quality figures if it has them."""
    times, values = step_response(system, stop)
    if stop is None:  # leave out the tail in which nothing is to be seen
        moving = np.flatnonzero(np.abs(values - values[-1]) > 0.005 * np.ptp(values))
        if len(moving):
            times, values = step_response(system, min(times[-1], 1.5 * times[moving[-1] + 1]))
    with _panels(1, 4.5, title or _title("Step response", system), path) as (figure, (panel,)):
        panel.plot(times, values, drawstyle="steps-post" if system.dt else "default")
        panel.set(xlabel="time [s]", ylabel=system.output_labels[0])
        panel.margins(x=0)
        with suppress(InputError):
            found = step_figures(system)
            panel.set_title(str(found), fontsize="small")
            panel.axhspan(found.final * (1 - found.band), found.final * (1 + found.band), color="C2", alpha=0.15)
            panel.axhline(found.final, **_GUIDE)
    return figure


def plot_poles(system: StateSpace, path: Destination = None, *, title: str | None = None) -> Figure:
    """The poles as crosses and, for one input and one output, the zeros as circles."""
    whole = matrices(system)
    poles = np.linalg.eigvals(whole.a)
    zeros = finite_zeros(channel(whole)) if whole.d.shape == (1, 1) else np.empty(0)
    with _panels(1, 6, title or ("Poles and zeros" if len(zeros) else "Poles"), path) as (figure, (panel,)):
        _plane(panel, poles, zeros, whole.period)
        sizes = np.abs([*poles, *zeros])
        sizes = sizes[sizes > 1e-9 * sizes.max(initial=0)]
        if not whole.period and len(sizes) and sizes.max() > 300 * sizes.min():
            for scale in (panel.set_xscale, panel.set_yscale):
                scale("symlog", linthresh=10 ** np.floor(np.log10(sizes.min())))
            panel.autoscale()
    return figure


def plot_locus(locus: Locus, path: Destination, title: str | None, within: float | None) -> Figure:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LogNorm, Normalize

    poles, values = locus.poles, locus.values
    with _panels(1, 6, title or f"Root locus over {locus.name}", path) as (figure, (panel,)):
        places = np.stack([poles.real, poles.imag], axis=-1)
        positive = values[values > 0]
        is_wide = values.min() >= 0 and len(positive) and positive.max() > 50 * positive.min()
        lines = LineCollection(
            list(np.stack([places[:-1], places[1:]], axis=2).reshape(-1, 2, 2)),
            array=np.repeat((values[1:] + values[:-1]) / 2, poles.shape[1]),
            norm=LogNorm(positive.min(), positive.max(), clip=True)
            if is_wide
            else Normalize(values.min(), values.max()),
            linewidth=2.5,
        )
        panel.add_collection(lines)
        figure.colorbar(lines, label=locus.name)
        _plane(panel, poles[0], locus.zeros, locus.period)
        if not locus.points and 1 in values:
            present = poles[values == 1][0]
            panel.plot(present.real, present.imag, "C3s", markersize=5, label="the present gain")
            panel.legend()
        if within is not None:
            panel.set(xlim=(-within, within if locus.period else 0.2 * within), ylim=(-within, within))
    return figure


def _plane(panel: Axes, poles: np.ndarray, zeros: np.ndarray, period: float) -> None:
    panel.plot(poles.real, poles.imag, "kx", markersize=8)
    panel.plot(zeros.real, zeros.imag, "ko", markersize=8, fillstyle="none")
    if period:
        _unit_circle(panel)
        panel.set(xlabel="real part of z", ylabel="imaginary part of z", aspect="equal")
    else:
        panel.axvline(0, **_GUIDE)
        panel.set(xlabel="real part [1/s]", ylabel="imaginary part [rad/s]")


def _unit_circle(panel: Axes) -> None:
    angles = np.linspace(0, 2 * np.pi, 200)
    panel.plot(np.cos(angles), np.sin(angles), **_GUIDE)
