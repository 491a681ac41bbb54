"""What is asked of the rolling mill beyond the figures of its scenarios."""

import numpy as np
import pytest
from pytest import approx

from acausal import linear
from systems.rolling_mill import DRIVE
from systems.rolling_mill.figures import current_before_bite, peak_current


def missed(run):
    return [figure.label for figure in run.figures if figure.met is False]


@pytest.mark.parametrize(
    ("level", "expected"), [(0.8, (0.7735, 1.668)), (1.2, (1.1603, 1.6719)), (1.4, (1.3536, 1.7501))]
)
def test_other_levels(level, expected):
    result = DRIVE.simulate("anticipating", {"level": level})
    assert (current_before_bite(result), peak_current(result)) == approx(expected, rel=0.01)


def test_poles_and_load_angle_under_load():
    model, point = DRIVE.operating_point()
    assert np.degrees(point["load_angle"]) == approx(14.19, rel=3e-3)
    poles = model.linearize("rolling_torque", "current_pu", point, remove_advancing=True).poles()
    poles = np.sort_complex(poles[poles.imag >= 0])
    assert poles.real == approx([-83.115, -59.141, -26.43, -4.384, -1.034, -0.158], rel=3e-3)
    assert poles.imag == approx([0, 0, 311.04, 19.99, 0, 4.013], rel=3e-3)


def test_the_excitation_loop_is_stable_under_load():
    model, point = DRIVE.operating_point("regulated")
    assert point["regulator.i_held"] == approx(0, abs=1e-8)
    assert linear.open_loop(model, "regulator.v_ref", point, remove_advancing=True).margins.stable


def test_gains_and_idle_follow_the_data():
    model = DRIVE.model("regulated")
    values = {"motor.Rf": 2 * model.parameters["motor.Rf"], "grid.V_line": 5400}
    result = model.simulate(5, parameters=values)
    assert result["regulator.k"][0] == approx(4.028 / 2, rel=1e-3)  # T′d is halved
    assert result["E"] == approx(0.9)
    assert result["current_pu"].max() < 1e-6


def test_the_plant_alone_idles_at_its_field_voltage():
    result = DRIVE.plant_model().simulate(5, inputs={"E": 1.453})
    assert result["field_current"] == approx(270)
    assert result["field_voltage"] == approx(188, rel=3e-3)


def test_requirements_can_be_missed():
    assert "poles slipped" in missed(DRIVE.run("tube-mill", {"rolling_torque": 1.5e6}))
    assert missed(DRIVE.run("start", {"bite_time": 0, "rolling_torque": 1e6, "pass_time": 100}))
