"""What is asked of the pool pump beyond the figures of its scenarios."""

import math

import pytest
from pytest import approx

from acausal import ModelError, linear
from systems.pool_pump import DRIVE, PoolPump


@pytest.fixture(scope="module")
def half_speed():
    return DRIVE.operating_point()


@pytest.mark.parametrize(
    ("entry", "output", "opened", "frequencies"),
    [
        ("control.current_loop.i_ref[0]", "motor.stator.i_dq[0]", True, (1766, 1768)),
        ("control.current_loop.i_ref[1]", "motor.stator.i_dq[1]", True, (1766, 1768)),
        ("control.flux_ref", "flux", False, (1249, 884)),
        ("speed_ref", "speed", False, (708, 458)),
    ],
)
def test_the_whole_drive_at_half_speed_has_the_bandwidths_of_the_block_diagram(
    half_speed, entry, output, opened, frequencies
):
    model, point = half_speed
    assert (point["speed"], point["control.decoupling"]) == approx((151.58, 1))
    with pytest.warns(linear.LinearizationWarning, match="control.weakening"):  # it rests at zero
        system = model.linearize(entry, output, point, opened=[entry] if opened else [], remove_advancing=True)
    figures = linear.step_figures(system)
    assert (figures.bandwidth, figures.phase_bandwidth) == approx(frequencies, rel=0.05)


def test_the_gains_and_the_estimator_follow_the_data():
    values = {"motor.Rr": 1, "impeller.J": 0.0725, "pump.P_nominal": 3500, "filter.head_nominal": 3, "clog": 2.5}
    result = DRIVE.run("start", values).result
    assert result["control.speed_loop.k"][0] == approx(0.087 / 1.6e-3)
    assert result["control.flux_loop.Ti"][0] == approx(0.15579)
    assert result["flow"][-1] * 3600 == approx(118 * math.sqrt(18 / (12 + 3 * 2.5)), rel=1e-3)
    assert result["clog_estimate"][-1] == approx(2.5, rel=0.01)


def test_a_flow_that_is_out_of_reach_leaves_the_speed_at_its_limit():
    result = DRIVE.run("turn-down", {"flow_ref": 0.05}).result
    assert result["speed"][-1] == approx(1.1 * 303.16, rel=1e-4)
    assert result["voltage"].max() <= 311.1 * (1 + 1e-5)


@pytest.mark.parametrize("options", [{"load": "mill"}, {"flow_by": "hand"}, {"load": "fan", "flow_by": "speed"}])
def test_wrong_options_are_refused(options):
    with pytest.raises(ModelError, match="must be"):
        PoolPump(**options)
