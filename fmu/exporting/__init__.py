"""Writing a model as an FMU."""

from fmu.exporting.archive import export

__all__ = ["export"]
