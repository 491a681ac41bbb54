"""What is asked of the hoist beyond the figures of its scenarios."""

import numpy as np
import pytest
from pytest import approx

from systems.skip_hoist import DRIVE

pytestmark = pytest.mark.filterwarnings("ignore::acausal.linear.LinearizationWarning")


def missed(values, **options):
    """The requirements that a trip misses. The first two figures belong to the rated payload."""
    return {figure.label for figure in DRIVE.run("rated", values, **options).figures[2:] if figure.met is False}


@pytest.mark.parametrize(("scenario", "bounce"), [("rated", 10.54), ("empty", 16.21), ("heavy", 9.98)])
def test_the_bounce_with_the_drum_held(scenario, bounce):
    plant = DRIVE.plant_model(scenario)
    poles = plant.linearize("payload", "position", plant.simulate(0.1).at(0.1)).poles()
    assert poles.imag.max() == approx(bounce, rel=0.002)


@pytest.mark.parametrize("payload", [130, 330, 770])
def test_one_tuning_serves_every_payload_even_on_a_rope_without_damping(payload):
    assert missed({"payload": payload, "rope.T_damping": 0}) == set()


@pytest.mark.parametrize("payload", [0, 720])
def test_the_drive_damps_the_bounce(payload):
    model, point = DRIVE.operating_point(values={"payload": payload, "rope.T_damping": 0})
    poles = model.linearize("control.phi_ref", "position", point, remove_advancing=True).poles()
    assert (-poles.real / np.abs(poles)).min() > 0.05


def test_the_limit_on_acceleration_takes_jerk_limiting():
    assert "peak acceleration of the skip" in missed({"diagram.T_jerk": 0.05})


def test_the_rope_gives_back_more_stretch_than_the_landing_allows():
    result = DRIVE.simulate("rated")
    wound = result["rope.a.s"][-1] - result["rope.a.s"][0]
    assert result["position"][-1] - wound == approx(9.81 * (1058.5 * 130 - 1004.5 * 10) / 1.5e7, rel=0.005)
    assert (result["brake.mode"][-1], result["torque"][-1]) == approx((0, 0), abs=1e-3)


def test_the_skip_sinks_if_the_brake_lifts_before_the_torque_is_there():
    values = {"sequencer.proof": 0, "torque_max": 100}
    assert "sinking when the brake lifts" in missed(values, stop=2)


def test_a_motor_too_weak_for_the_load_never_gets_the_brake_lifted():
    result = DRIVE.run("rated", {"torque_max": 100}, stop=5).result
    assert result["brake.release"].max() == 0
    assert result["torque"][-1] == approx(100, rel=1e-3)


def test_a_trip_may_be_asked_for_before_the_motor_is_magnetised():
    assert missed({"start_time": 0}) == set()


def test_a_run_that_is_cut_short_misses_its_figures():
    assert "largest miss of the landing" in missed({}, stop=0.1)
