"""Where in the user's code something was written."""

from __future__ import annotations

import dis
import linecache
import os
import sys
from types import FrameType
from typing import NamedTuple

from acausal.errors import ModelError

_LANGUAGE_FOLDER = os.path.dirname(__file__)
_CACHE, _POP_TOP, _COMPARE = (dis.opmap.get(name) for name in ("CACHE", "POP_TOP", "COMPARE_OP"))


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


def refuse_if_discarded(
    what: str, otherwise: str = "give it to a System's equation(...)", comparison: bool = False
) -> None:
    """Raise if the function that asks was called, or as `==` applied, by a statement that drops its result.

    The result itself cannot tell: an equation that is never used looks like one that is kept for later.
    """
    frame = sys._getframe(2)
    code, place = frame.f_code.co_code, frame.f_lasti
    if comparison and code[place] != _COMPARE:
        return
    place += 2
    while place < len(code) and code[place] == _CACHE:
        place += 2
    if place < len(code) and code[place] == _POP_TOP:
        raise ModelError(f"This {what} is never used. Write `yield` before it, or {otherwise}.\n  {caller()}")
