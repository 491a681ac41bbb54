"""Pictures of results. Matplotlib is slow to import, so import this module only when it is needed."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from acausal.errors import InputError
from acausal.files import replacing

Destination = str | os.PathLike[str] | None
_LONGEST_LEGEND = 12


def new_figure(width: float, height: float, path: Destination) -> Figure:
    """A figure that is only saved needs no window, and so no pyplot."""
    if path is not None:
        return Figure(figsize=(width, height), layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def finish(figure: Figure, path: Destination) -> Figure:
    if path is not None:
        suffix = Path(path).suffix[1:].lower() or "png"
        if suffix not in figure.canvas.get_supported_filetypes():
            raise InputError(f"Cannot save a picture as .{suffix}. Use .png, .svg or .pdf.")
        with replacing(path) as scratch:
            figure.savefig(scratch, format=suffix, dpi=120)
    return figure


def plot_over_time(
    time: np.ndarray, curves: Sequence[tuple[str, str, np.ndarray]], title: str, path: Destination
) -> Figure:
    """`curves` holds names, units and values."""
    panels = defaultdict(list)
    for name, unit, values in curves:
        panels[unit].append((name, values))
    figure = new_figure(8, 1.2 + 1.9 * max(1, len(panels)), path)
    axes = figure.subplots(max(1, len(panels)), sharex=True, squeeze=False)[:, 0]
    for panel, (unit, lines) in zip(axes, panels.items()):
        for name, values in lines:
            panel.plot(time, values, label=name, linewidth=1.2)
        label = lines[0][0] if len(lines) == 1 else ""
        panel.set_ylabel(label if unit == "1" else f"{label} [{unit}]".strip())
        if 1 < len(lines) <= _LONGEST_LEGEND:
            panel.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
        panel.grid(alpha=0.3)
        panel.margins(x=0)
    axes[-1].set_xlabel("time [s]")
    figure.align_ylabels()
    figure.suptitle(title, parse_math=False)
    return finish(figure, path)
