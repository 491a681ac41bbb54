"""The mill stand, the roller table and the billet sequencer against closed forms."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError, System, build, time, where
from components.mill import BilletSequencer, MillStand, RollerTable
from components.rotational import ConstantSpeed, Inertia
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain
from tests.models import change_times

STAND = {"J": 2, "c": 800, "radius": 0.5, "length": 10, "rolling_torque": 30}


def driven(billet, speed=4, **values):
    s = chain(System(), drive=ConstantSpeed(w_fixed=speed), stand=MillStand(**STAND | values, start={"w": speed}))
    s.equation(s.stand.billet == where(billet, 1, 0))
    return with_accounts(s)


def test_a_bite_swings_an_undamped_spindle_to_twice_the_load():
    result = driven(time > 1, eta=0.75).simulate(3, rtol=1e-9)
    assert result["stand.shaft_torque"] == approx(40 * (1 - np.cos(20 * np.maximum(result.time - 1, 0))), abs=1e-4)
    assert_balances(result)


@pytest.mark.parametrize("speed", [4, -4])
def test_a_pass_lasts_for_the_length_of_the_billet(speed):
    # The second billet comes while the stand is full, and is not bitten.
    billets = ((time > 1) & (time < 1.1)) | ((time > 3) & (time < 3.1)) | (time > 9)
    result = driven(billets, speed, d=80).simulate(16, rtol=1e-8)
    duration = (10 / 0.5 + 30 / 800) / 4  # the rolls fall behind by the spindle's twist
    assert change_times(result, "stand.rolling") == approx([1, 1 + duration, 9, 9 + duration], abs=1e-6)
    assert result.at(5)["stand.shaft_torque"] == approx(30 * np.sign(speed))


def test_a_billet_that_is_there_at_the_start_is_rolled():
    assert change_times(driven(time > -1, d=80).simulate(8), "stand.rolling") == approx([(20 + 30 / 800) / 4], abs=1e-5)


def test_play_raises_the_first_peak():
    result = driven(time > 1, play=0.2).simulate(1.4, times=np.linspace(1, 1.4, 4001), rtol=1e-8)
    assert result["stand.shaft_torque"].max() == approx(30 + np.sqrt(30**2 + 2 * 800 * 30 * 0.1), rel=1e-5)
    assert_balances(driven(time > 1, play=0.2, d=5).simulate(9, rtol=1e-8))


def test_a_billet_stalls_the_rolls_and_never_turns_them():
    s = chain(System(), flywheel=Inertia(J=1, start={"w": 4}), stand=MillStand(**STAND, d=40, billet=1, start={"w": 4}))
    result = with_accounts(s).simulate(5)
    assert result["stand.w"].min() > -1e-9
    assert result["lost"][-1] == approx(3 * 4**2 / 2, rel=1e-5)


@pytest.fixture(scope="module")
def sequenced():
    s = System()
    s.table = RollerTable(near_distance=12, spacing=3, length=9, put_on=1, distance=18, speed=2)
    s.sequencer = BilletSequencer(near_distance=12, spacing=3, P_bite=1)
    s.connect(s.table.far, s.sequencer.far)
    s.connect(s.table.near, s.sequencer.near)
    return build(s)


RISE = ([0, 10, 11], [0, 0, 4])


@pytest.mark.parametrize(
    ("parameters", "power", "forcing"),
    [
        ({}, RISE, [8.5, 10.25]),
        ({}, ([0, 8.8, 9, 9.2, 10, 11], [0, 0, 3, 0, 0, 4]), [8.5, 10.25]),
        ({"table.taken_off[0]": 6}, 0, [8.5, 23.5]),
        ({"table.speed[0]": -2, "table.distance[0]": 1}, 0, []),
        ({"table.speed[0]": -2, "table.distance[0]": 10}, 0, []),
        ({"table.taken_off[0]": 3}, 0, []),
        ({"table.speed[0]": 12}, 0, [1.5, 16.5]),
    ],
    ids=["rolled", "earlier swing", "lost", "moving away", "put on both detectors", "seen once", "fast"],
)
def test_forcing(sequenced, parameters, power, forcing):
    result = sequenced.simulate(30, parameters=parameters, inputs={"sequencer.power": power})
    assert change_times(result, "sequencer.forcing") == approx(forcing)
    assert result["sequencer.timeouts"][-1] == (np.ptp(forcing or [0]) == 15)


def test_table_covers_each_place_for_the_length_of_a_billet(sequenced):
    result = sequenced.simulate(30, inputs={"sequencer.power": 0})
    for name, head in (("far", 2.5), ("near", 4), ("at_stand", 10)):
        assert change_times(result, f"table.{name}") == approx([head, head + 4.5])
    with pytest.raises(ModelError, match="whole number of billets"):
        RollerTable(0)
