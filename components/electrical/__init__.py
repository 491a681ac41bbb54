"""Single-phase circuits."""

from components.electrical.ports import OnePort, Pin

__all__ = ["OnePort", "Pin"]
