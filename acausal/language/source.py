"""Where in the user's code something was written."""

from __future__ import annotations

import linecache
import os
import sys
from types import FrameType
from typing import NamedTuple

_LANGUAGE_FOLDER = os.path.dirname(__file__)


class Source(NamedTuple):
    file: str
    line: int

    @property
    def place(self) -> str:
        return f"{os.path.basename(self.file)}:{self.line}"

    def __str__(self) -> str:
        text = linecache.getline(self.file, self.line).strip()
        return f"{self.place}: {text}" if text else self.place


def caller() -> Source:
    """The nearest line on the stack that is outside the language's own code."""
    frame: FrameType = sys._getframe(1)
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_LANGUAGE_FOLDER):
        frame = frame.f_back
    return Source(frame.f_code.co_filename, frame.f_lineno)
