"""The energy accounts of a system, and the check that they balance."""

import numpy as np

from acausal import Component, Variable, build, der
from acausal.language.structure import members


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


def assert_balances(result, tolerance=1e-6):
    """What was supplied is stored or lost, and what is lost never comes back."""
    stored, lost, supplied = result["stored"], result["lost"], result["supplied"]
    scale = max(stored.max(), np.abs(supplied).max(), 1e-6)
    assert np.abs(stored - stored[0] + lost - supplied).max() <= tolerance * scale
    assert (np.maximum.accumulate(lost) - lost).max() <= tolerance * scale
