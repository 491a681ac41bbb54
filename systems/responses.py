"""Telling a linear response from none."""

from __future__ import annotations

from typing import TYPE_CHECKING

from acausal.linear.channels import channel, single

if TYPE_CHECKING:
    from control import StateSpace


def responds(system: StateSpace) -> bool:
    """Whether any path leads from its one input to its one output. Values would show rounding where none does."""
    path = channel(single(system))
    return bool(path.a.size or path.d.any())
