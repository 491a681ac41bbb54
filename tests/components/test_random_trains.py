"""Seeded random drive trains with friction and play all finish, obey the friction law and never gain energy."""

import os

import numpy as np
import pytest

from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import random_train
from tests.models import METHODS

TRAINS = int(os.environ.get("ACAUSAL_RANDOM_TRAINS", 30))
# Lossy gears between stuck neighbours, and ties at the start.
HARD = (62, 125, 134, 271, 457, 514, 596, 997, 1603, 1604, 1701)


def assert_obeys_friction(system, result):
    for name, part in vars(system).items():
        if hasattr(part, "mode"):
            mode, speed = result[f"{name}.mode"], result[f"{name}.w_rel" if hasattr(part, "w_rel") else f"{name}.w"]
            assert np.abs(speed[mode == 0]).max(initial=0) < 1.01e-7, f"{name} creeps"  # the law's dead band
            assert (mode * speed)[np.abs(mode) == 1].min(initial=0) > -1e-7, f"{name} slides against its mode"


@pytest.mark.parametrize("seed", sorted({*range(TRAINS), *HARD}))
def test_random_train(seed):
    system = random_train(seed)
    result = with_accounts(system).simulate(3, rtol=1e-8, method=METHODS[seed % 3])
    assert_balances(result, 1e-4)
    assert_obeys_friction(system, result)
