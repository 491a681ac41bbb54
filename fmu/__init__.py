"""FMUs out and in."""

from fmu.exporting import export

__all__ = ["export"]
