"""Heat transfer."""

from components.thermal.ports import HeatPort

__all__ = ["HeatPort"]
