"""The picture of a fit. Matplotlib is slow to import, so import this module only when it is needed."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from acausal.analysis.plots import Destination, finish, new_figure
from acausal.analysis.result import Result


def plot_fit(result: Result, data: Mapping[str, tuple[np.ndarray, np.ndarray]], path: Destination) -> Figure:
    """Beside each variable its misfit, in which a pattern shows what the model lacks."""
    figure = new_figure(10, 1.2 + 2.1 * len(data), path)
    axes = figure.subplots(len(data), 2, sharex=True, squeeze=False, width_ratios=[3, 2])
    for (curves, misfits), (name, (times, values)) in zip(axes, data.items()):
        unit = "" if result.unit(name) == "1" else f" [{result.unit(name)}]"
        curves.plot(times, values, ".", color="0.6", markersize=3, label="measured")
        curves.plot(result.time, result[name], linewidth=1.2, label="fitted")
        curves.set_ylabel(name + unit)
        misfits.plot(times, values - np.interp(times, result.time, result[name]), ".", color="0.4", markersize=2)
        misfits.set_ylabel("misfit" + unit)
    for panel in axes.flat:
        panel.grid(alpha=0.3)
        panel.margins(x=0)
    for panel in axes[-1]:
        panel.set_xlabel("time [s]")
    axes[0, 0].legend(fontsize="small", frameon=False)
    figure.align_ylabels()
    return finish(figure, path)
