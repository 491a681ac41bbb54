"""What the tests of circuits and converters share."""

import numpy as np

from acausal import Component, System, Variable, build, der
from acausal.language.structure import members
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


def _everywhere(part, name):
    for key, member in members(part):
        if key == name:
            yield member
        elif isinstance(member, Component):
            yield from _everywhere(member, name)


def with_accounts(system):
    """The model, with the energy `stored`, and the integrals `lost` and `supplied`, over parts at any depth."""
    stored, lost, supplied = (sum(_everywhere(system, name)) for name in ("energy", "loss_power", "source_power"))
    system.stored, system.lost, system.supplied = Variable("J"), Variable("J", start=0), Variable("J", start=0)
    system.equation(system.stored == stored, der(system.lost) == lost, der(system.supplied) == supplied)
    return build(system)


def last_period(stop, points=3600):
    """The midpoints of equal slices of the last period at 50 Hz."""
    return stop - 0.02 + (np.arange(points) + 0.5) * 0.02 / points


def phasor(result, name):
    """The complex peak value at 50 Hz, against a sine, over rows from `last_period`."""
    return 2j * np.mean(result[name].T * np.exp(-100j * np.pi * result.time), axis=-1)
