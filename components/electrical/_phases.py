"""What lets one law serve a single phase and three."""

from __future__ import annotations

from acausal import Expr
from acausal.language.expressions import scalars, total


def over_phases(quantity: Expr) -> Expr:
    """The sum over all phases, of which there may be just one."""
    return total(scalars(quantity))
