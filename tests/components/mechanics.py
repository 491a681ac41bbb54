"""What the tests of mechanical parts share."""

from itertools import pairwise

import numpy as np

from acausal import Variable, build, der

METHODS = ("auto", "explicit", "implicit")


def chain(system, **parts):
    """Adds the parts, each with its a on the b of the one before."""
    for name, part in parts.items():
        system.add(name, part)
    for left, right in pairwise(parts.values()):
        system.connect(left.b, right.a)
    return system


def with_accounts(system):
    """The model, with the energy `stored`, and the integrals `lost` and `supplied`, over its parts."""
    parts = [part for part in vars(system).values() if hasattr(part, "equations")]
    stored, lost, supplied = (
        sum(getattr(part, name) for part in parts if hasattr(part, name))
        for name in ("energy", "loss_power", "source_power")
    )
    system.stored, system.lost, system.supplied = Variable("J"), Variable("J", start=0), Variable("J", start=0)
    system.equation(system.stored == stored, der(system.lost) == lost, der(system.supplied) == supplied)
    return build(system)


def assert_balances(result, tolerance=1e-6):
    """What was supplied is stored or lost, and what is lost never comes back."""
    stored, lost, supplied = result["stored"], result["lost"], result["supplied"]
    scale = max(stored.max(), np.abs(supplied).max(), 1e-6)
    assert np.abs(stored - stored[0] + lost - supplied).max() <= tolerance * scale
    assert (np.maximum.accumulate(lost) - lost).max() <= tolerance * scale
