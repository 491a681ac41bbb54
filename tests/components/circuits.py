"""What the tests of circuits and converters share."""

from functools import partial

import numpy as np

from components import electrical as el
from tests.models import circuit

netlist = partial(circuit, ground_class=el.Ground)  # for the library's parts


def in_series(system, terminals, **parts):
    """Adds the parts, the first with its p on `terminals` and each other on the n of the one before."""
    for name, part in parts.items():
        system.connect(terminals, system.add(name, part).p)
        terminals = getattr(part, "n", None)
    return system


def last_period(stop, points=3600):
    """The midpoints of equal slices of the last period at 50 Hz."""
    return stop - 0.02 + (np.arange(points) + 0.5) * 0.02 / points


def phasor(result, name):
    """The complex peak value at 50 Hz, against a sine, over rows from `last_period`."""
    return 2j * np.mean(result[name].T * np.exp(-100j * np.pi * result.time), axis=-1)
