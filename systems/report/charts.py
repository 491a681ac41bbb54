"""Plots for a report. Matplotlib is slow to import, so import this module only when it is needed."""

from __future__ import annotations

import base64
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from acausal import Result
from acausal.analysis.plots import finish, new_figure
from systems.figures import Overlay
from systems.report.text import unit_text

_BUCKETS = 900
_MOST_PANELS = 12
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "acausal",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
}


class Chart(NamedTuple):
    caption: str
    source: str  # the picture as a data address


def chart(caption: str, draw: Callable[[Path], object], font_size: float = 12) -> Chart:
    """`draw` saves a picture to the path that it is given."""
    with tempfile.TemporaryDirectory() as folder, matplotlib.rc_context({**_STYLE, "font.size": font_size}):
        draw(path := Path(folder, "chart.svg"))
        return Chart(caption, "data:image/svg+xml;base64," + base64.b64encode(path.read_bytes()).decode())


def thinned(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fewer points that draw the same: the lowest and the highest of each run of neighbours."""
    length = len(y) // _BUCKETS
    if length < 3:
        return x, y
    runs = np.pad(y, (0, -len(y) % length), "edge").reshape(-1, length)
    firsts = length * np.arange(len(runs))
    kept = np.unique(np.concatenate([[0, len(y) - 1], firsts + runs.argmin(axis=1), firsts + runs.argmax(axis=1)]))
    return x[kept], y[kept]


def plot_outputs(result: Result, names: Sequence[str], path: Path, columns: int = 1) -> None:
    """Over time, each in a panel of its own; or if they are many, in one panel for each unit."""
    names = [name for name in names if result[name].any()] or names
    panels = defaultdict(list)
    for name in names:
        panels[name if len(names) <= _MOST_PANELS else result.unit(name)].append(name)
    groups = list(panels.values())[:_MOST_PANELS]
    rows = -(-len(groups) // columns)
    figure = new_figure(10, 0.5 + 1.45 * rows, path)
    grid = figure.subplots(rows, columns, sharex=True, squeeze=False)
    for panel, group in zip(grid.T.flat, groups):
        _lines(panel, {name: thinned(result.time, result[name]) for name in group})
        unit = unit_text(result.unit(group[0]))
        label = group[0] if len(group) == 1 else ""
        panel.set_ylabel(f"{label}\n[{unit}]".strip() if unit else label, parse_math=False)
        panel.margins(x=0.008)  # a first peak must not hide behind the axis
        low, high = panel.get_ylim()
        if high - low < (least := 1e-4 * max(abs(low), abs(high))):  # do not magnify the solver's error
            panel.set_ylim(low - 100 * least, high + 100 * least)
    for panel in grid.T.flat[len(groups) :]:
        panel.remove()
    for panel in (*grid[-1, :-1], grid.T.flat[len(groups) - 1]):
        panel.set_xlabel("time [s]")
        panel.tick_params(labelbottom=True)
    figure.align_ylabels()
    finish(figure, path)


def plot_overlay(overlay: Overlay, path: Path) -> None:
    figure = new_figure(10, 3.4, path)
    panel = figure.subplots()
    _lines(panel, {name: thinned(np.asarray(x), np.asarray(y)) for name, (x, y) in overlay.lines.items()})
    panel.set_xlabel(overlay.x_label, parse_math=False)
    panel.set_ylabel(overlay.y_label, parse_math=False)
    finish(figure, path)


def _lines(panel: Axes, lines: dict[str, tuple[np.ndarray, np.ndarray]]) -> None:
    widths = [2.4, 1.1] if len(lines) == 2 else [1.1] * len(lines)  # of two that coincide, both stay in sight
    handles = [panel.plot(x, y, linewidth=width)[0] for (x, y), width in zip(lines.values(), widths)]
    panel.grid(alpha=0.3)
    if len(lines) > 1:
        legend = panel.legend(
            handles, list(lines), loc="upper left", bbox_to_anchor=(1, 1), frameon=False, ncols=1 + len(lines) // 7
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
