"""motor-start, against values from a separate SciPy program."""

import numpy as np
import pytest
from pytest import approx

import systems

DRIVE = systems.get("motor-start")
# Synchronous speed, time of the load; time to 95 %; peak torque, peak current, idle current, final current; speed.
EXPECTED = {
    "pump": (100 * np.pi, 1, 0.3474, (86.64, 113.21, 6.417, 14.940), 303.217),
    "conveyor": (25 * np.pi, 1, 0.0251, (86.30, 34.80, 5.379, 5.490), 77.563),
    "hoist": (100 * np.pi, 2, 0.5779, (431.65, 1026.3, 21.04, 130.74), 308.619),
}
UNDER_LOAD = {
    "pump": ([-53.584, -48.795 + 45.037j, -81.645 + 293.738j], -0.67119),
    "conveyor": ([-100.994, -14.819 + 182.702j, -149.99 + 301.284j], -0.14378),
    "hoist": ([-26.744, -13.919 + 59.139j, -40.073 + 310.716j], -0.03513),
}


@pytest.mark.parametrize("scenario", EXPECTED)
def test_figures_can_be_read_from_the_rows(scenario):
    synchronous, load_time, run_up, figures, final_speed = EXPECTED[scenario]
    result = DRIVE.simulate(scenario)
    t, speed, current = result.time, result["speed"], result["current"]
    assert t[-1] == 2 * load_time
    assert t[np.argmax(speed >= 0.95 * synchronous)] == approx(run_up, abs=1e-3)
    assert (result["torque"].max(), current.max(), current[t < load_time][-1], current[-1]) == approx(figures, rel=3e-3)
    assert speed[-1] == approx(final_speed, abs=0.01)


@pytest.mark.parametrize("scenario", UNDER_LOAD)
def test_poles_and_gain_under_load(scenario):
    expected, gain = UNDER_LOAD[scenario]
    model, point = DRIVE.operating_point(scenario)
    plant = model.linearize(DRIVE.linearization.inputs, DRIVE.linearization.outputs, at=point)
    poles = [pole for pole in plant.poles() if abs(pole) > 1e-6 and pole.imag >= 0]  # the angle's pole is at 0
    assert sorted(poles, key=np.imag) == approx(expected, rel=1e-4)
    assert plant(1e-5j).real == approx(gain, rel=3e-3)


@pytest.mark.parametrize("frame", ["stator", "rotor"])
def test_frames_agree(frame):
    ours, theirs = (DRIVE.model(frame=f).simulate(2, times=DRIVE.times(), rtol=1e-9) for f in ("supply", frame))
    for name in ("speed", "torque", "current", "motor.i[1]", "motor.flux"):
        assert np.abs(ours[name] - theirs[name]).max() < 1e-5 * np.ptp(ours[name]), name


def test_model_is_as_small_as_the_hand_reduced_one():
    model = DRIVE.model()
    fluxes = {f"motor.{winding}.psi[{k}]" for winding in ("stator", "rotor") for k in (0, 1)}
    assert set(model.states) == fluxes | {"load.phi", "load.w"}
    assert "nonlinear" not in model.report()


def test_frame_follows_an_overridden_grid():
    _, point = DRIVE.operating_point(values={"grid.f": 40, "load_torque": 0})
    assert point["speed"] == approx(80 * np.pi)
