"""pandas DataFrames as signals over time. They are known by their attributes, since pandas is slow to import."""

from __future__ import annotations

from typing import Any

from acausal.errors import InputError


def is_frame(given: Any) -> bool:
    return hasattr(given, "columns") and hasattr(given, "index")


def frame_signals(frame: Any) -> dict[str, tuple[Any, Any]]:
    """Each column as a pair (times, values). The times are the column `time`, or else the index."""
    if "time" not in frame.columns and frame.index.name is None and frame.index.dtype.kind != "f":
        raise InputError("The DataFrame needs a column 'time', or the times in seconds as its index.")
    times = frame["time"] if "time" in frame.columns else frame.index
    if times.dtype.kind in "mM":
        raise InputError("The DataFrame's times must be numbers of seconds.")
    return {name: (times, frame[name]) for name in frame.columns if name != "time"}
