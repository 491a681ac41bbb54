"""The wedge gate against its statics, the load former against the gate, and the torque switch."""

import numpy as np
import pytest

from acausal import ModelError, System, build, interpolate, pi, time
from components.rotational import Speed
from components.valves import VALVE_TYPES, LoadFormer, TorqueSwitch, WedgeGate
from systems import energy_balance

LEVER = 0.01 / (2 * pi)
WEIGHT = 400 * 9.81 * LEVER
SEAT = 2  # rad; a short stroke
SPEED = 0.05
TURN = 28  # s; the nut is then 0.4 rad past the seat's angle
# A wedge that is started at a creep sticks and slips, so it is first made to slide at speed.
PROFILE = [0, 1, TURN, TURN, 42, 43], [2 + SPEED, SPEED, SPEED, -SPEED, -SPEED, -2]


def in_and_out(**data):
    """A gate and a load former on one nut, which turns slowly into the seat and out again."""
    s = System("rig")
    s.drive = Speed(exact=False)
    s.gate, s.former = WedgeGate(stroke=SEAT * LEVER, **data), LoadFormer(stroke=SEAT * LEVER, ratio=20, **data)
    s.connect(s.drive.b, s.gate.a)
    s.equation(s.drive.w_ref == interpolate(time, *PROFILE))
    s.equation(s.former.phi == s.drive.phi, s.former.w == s.drive.w)
    return build(s).simulate(44, times=np.linspace(0, 44, 22001))


@pytest.fixture(scope="module")
def wedge():
    return in_and_out()


def test_gate_slides_against_friction_and_with_its_weight(wedge):
    assert wedge.at(10)["gate.stem_torque"] == pytest.approx(200 + 2 * SPEED - WEIGHT, rel=1e-5)
    assert wedge.at(44)["gate.stem_torque"] == pytest.approx(-200 - 2 * 2 - WEIGHT, rel=1e-5)
    assert wedge.at(10)["gate.a.tau"] - wedge.at(10)["gate.stem_torque"] == pytest.approx(20 + SPEED, rel=1e-5)


def test_wedge_locks_itself_and_breaks_out_at_static_friction(wedge):
    depth = (2e4 * (0.4 - 0.05) - 200 + WEIGHT) / (2e4 + 2000 + 8000)
    slack = (wedge.time > TURN) & (wedge.time < 35) & (wedge["gate.stem.twist"] == 0)
    assert slack.sum() * 2e-3 == pytest.approx(0.1 / SPEED, rel=0.01)
    assert wedge["gate.seat_depth"][slack] == pytest.approx(depth * LEVER, rel=2e-3)
    breakout = 1.2 * (200 + 8000 * depth) - 2000 * depth + WEIGHT
    assert -wedge["gate.stem_torque"].min() == pytest.approx(breakout, rel=3e-3)


def test_gate_conserves_energy(wedge):
    assert energy_balance(wedge).error < 1e-3


def test_deposits_add_friction_ahead_of_the_seat():
    result = in_and_out(tau_deposits=300, deposit_depth=0.5 * LEVER)
    closing = (result.time > 3) & (result.time < 21)
    crushed = np.clip((result["gate.travel"][closing] / LEVER - (SEAT - 0.5)) / 0.5, 0, 1)
    assert crushed.max() > 0.9
    assert result["gate.stem_torque"][closing] == pytest.approx(200 - WEIGHT + 300 * crushed, abs=0.3)


@pytest.mark.parametrize("data", [*({"valve_type": name} for name in VALVE_TYPES), {"tau_deposits": 300}], ids=str)
def test_former_asks_for_what_the_gate_takes(data):
    result = in_and_out(**data)
    gate, former = result["gate.stem_torque"], result["former.stem_torque"]
    assert [former.min(), former.max()] == pytest.approx([gate.min(), gate.max()], rel=3e-3)
    # From the creep to the breakout, after which the real wedge's mass makes it stick and slip.
    slow = (result.time > 1.1) & (result.time < result.time[gate.argmin()] - 0.01)
    torque_error = np.abs(20 * result["former.tau_max"] - np.abs(result["gate.a.tau"]))
    assert torque_error[slow & (result.time < TURN)].max() < 1
    assert np.abs(former - gate)[slow].max() < 2  # the damper's torque, while the wedge sticks
    assert result["former.phi_ref"][slow] / 20 == pytest.approx(result["gate.wedge.phi"][slow], abs=1e-4)


def test_unknown_valve_type_is_named():
    with pytest.raises(ModelError, match="soft-seat"):
        WedgeGate("soft_seat")


def test_switch_latches_in_the_commanded_direction_only():
    inputs = {
        "tau": ([0, 2, 3, 4, 5, 7, 8], [0, 200, 0, 200, 200, -400, 0]),
        "command": ([0, 4, 4, 9, 9], [1, 1, -1, -1, 0]),
    }
    times = [0.9, 1.1, 3, 4.5, 6.6, 6.7, 8.5, 9.5]
    result = build(TorqueSwitch(tau_close=100, tau_open=300)).simulate(10, times=times, inputs=inputs)
    assert list(result["run"]) == [1, 0, 0, 1, 1, 0, 0, 0]
    assert list(result["tripped"]) == [0, 1, 1, 0, 0, -1, -1, 0]
    assert result["trip_time"][[2, -1]] == pytest.approx([1, 5 + 5 / 3])
