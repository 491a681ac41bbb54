"""What the tests of circuits and converters share."""

import numpy as np

from acausal import System
from components import electrical as el

METHODS = ("auto", "explicit", "implicit")


def netlist(**branches):
    """A grounded system from name=(part, node at p, node at n). Node 0 is the ground."""
    system = System()
    system.ground = el.Ground()
    nodes = {0: [system.ground.p]}
    for name, (part, p, n) in branches.items():
        system.add(name, part)
        nodes.setdefault(p, []).append(part.p)
        nodes.setdefault(n, []).append(part.n)
    for pins in nodes.values():
        if len(pins) > 1:
            system.connect(*pins)
    return system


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
