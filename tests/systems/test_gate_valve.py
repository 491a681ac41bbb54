"""What the gate valve does beyond the figures of its scenarios."""

import math

import numpy as np
import pytest

from acausal import ModelError
from systems.gate_valve import DRIVE, GateValve

SHORT = {"valve.stroke": 0.01}


def test_peak_follows_from_the_momentum_at_the_trip():
    result = DRIVE.model("contactor", SHORT).simulate(2)
    trip = result.at(result["actuator.switch.trip_time"][-1])
    inertia, stiffness = 0.0145 * 60**2 * 0.7 + 0.55, 1 / (1 / 2e4 + 1 / 1e4)
    peak = math.sqrt(1220**2 + inertia * stiffness * trip["valve.nut.w"] ** 2) - 20
    assert result["stem_torque"].max() == pytest.approx(peak, rel=0.01)
    assert result["speed"].min() > -1e-6
    assert result["current"][-1] < 1e-3


@pytest.mark.parametrize("values", [{"actuator.tau_close": 900}, {"valve.tau_deposits": 500}], ids=str)
def test_converter_keeps_to_its_setting(values):
    run = DRIVE.run("converter", SHORT | values, stop=9)
    assert run.result["stem_torque"].max() == pytest.approx(values.get("actuator.tau_close", 1200), rel=0.05)
    assert run.figures[0].met


def test_unseat_starts_where_the_users_closing_ends_and_stops_when_open():
    values = SHORT | {"actuator.switch.tau_close": 600}
    closed, opened = (DRIVE.run(name, values, stop=2).result for name in ("contactor", "unseat"))
    for name in ("seat_depth", "stem_torque"):
        assert opened[name][0] == pytest.approx(closed[name][-1], rel=1e-3)
    assert opened["actuator.angle"][opened["actuator.switch.run"] > 0].min() == pytest.approx(0, abs=1e-3)
    assert opened["actuator.opened"][-1] == 1


def test_a_wedge_too_tight_for_the_opening_switch_stays_in_its_seat():
    run = DRIVE.run("unseat", SHORT | {"actuator.switch.tau_open": 300, "valve.peak": 3}, stop=0.5)
    assert run.result["actuator.braked"][-1] == 1
    assert np.ptp(run.result["seat_depth"]) < 1e-8
    assert run.figures[1].met is False


@pytest.mark.parametrize("options", [{"feed": "diesel"}, {"feed": "converter", "opening": True}], ids=str)
def test_impossible_feeds_are_refused(options):
    with pytest.raises(ModelError, match="contactor"):
        GateValve(**options)
