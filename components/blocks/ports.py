"""The bases of blocks, by their signals. A signal that names no unit fits any."""

from __future__ import annotations

from acausal import Component, Input, Output

UNLIMITED = 1e60  # finite, so that it survives arithmetic and every file format


class SO(Component):
    """Base of blocks with one output."""

    y = Output(doc="output")


class SISO(SO):
    """Base of blocks with one input and one output."""

    u = Input(doc="input")


class SI2SO(SO):
    """Base of blocks with two inputs and one output."""

    u1 = Input(doc="first input")
    u2 = Input(doc="second input")
