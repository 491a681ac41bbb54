"""A magnetising curve from a table."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from acausal import Expr, ModelError, interpolate, maximum, sqrt

Table: TypeAlias = Sequence[Sequence[float]]


class MagnetisingCurve:
    """Straight lines from the origin through rows of (current, flux). The last one goes on without end."""

    def __init__(self, table: Table) -> None:
        try:
            rows = np.array(table, float)
        except (TypeError, ValueError):
            rows = np.empty(0)
        if rows.ndim != 2 or rows.shape[1] != 2 or not np.isfinite(rows).all() or not rows.any():
            raise ModelError("saturation must be a table of numbers, in rows (magnetising current, flux).")
        if rows[0].any():
            rows = np.vstack([[0, 0], rows])
        for before, row in pairwise(rows):
            if (row <= before).any():
                raise ModelError(
                    f"In a saturation table both current and flux must rise, but ({row[0]:g}, {row[1]:g}) "
                    f"follows ({before[0]:g}, {before[1]:g})."
                )
        self._currents, self._fluxes = rows.T
        self.unsaturated = float(self._fluxes[1] / self._currents[1])

    def current_per_flux(self, flux_squared: Expr) -> Expr:
        # The ratio is constant along the first line, so this floor is exact, and avoids 0/0.
        flux = sqrt(maximum(flux_squared, self._fluxes[1] ** 2))
        return interpolate(flux, self._fluxes, self._currents, extrapolate=True) / flux

    def energy(self, flux_squared: Expr) -> Expr:
        """The integral of current over flux."""
        slopes = np.diff(self._currents) / np.diff(self._fluxes)
        flux = sqrt(maximum(flux_squared, self._fluxes[1] ** 2))
        bends = (bend * maximum(flux - knee, 0) ** 2 for bend, knee in zip(np.diff(slopes), self._fluxes[1:]))
        return sum(bends, slopes[0] * flux_squared) / 2


def initial_slope(name: str, table: Table | None) -> dict[str, Any]:
    """The default of an inductance whose place a table takes."""
    return {} if table is None else {name: MagnetisingCurve(table).unsaturated}
