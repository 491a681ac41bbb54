"""What the bench does beyond the figures of its scenarios."""

import math

import numpy as np
import pytest

from systems import gate_valve
from systems.valve_bench import DRIVE, figures


def test_loops_are_tuned_by_the_rules():
    parameters = DRIVE.model(values={"load_motor.J": 0.03}).parameters
    small = 4 * 0.8e-3
    expected = {
        "speed_loop.k": 0.03 / (2 * small),
        "speed_loop.Ti": 4 * small,
        "position_loop.k": 1 / (8 * small),
        "position_loop.Ti": 16 * small,
    }
    assert {name: parameters[f"load_control.{name}"] for name in expected} == pytest.approx(expected)


def test_bench_and_overlay_follow_the_users_valve_and_actuator():
    data = {"stroke": 0.01, "tau_deposits": 400, "c_seat": 4000}
    setting = {"actuator.tau_close": 900}
    run = DRIVE.run("wedge", {f"former.{name}": value for name, value in data.items()} | setting, stop=8)
    values = {f"valve.{name}": value for name, value in data.items()} | setting
    real = gate_valve.DRIVE.run("converter", values, stop=8).result["actuator.output_torque"]
    over_time, seating = figures.overlays(run)
    assert over_time.lines["on the valve"][1] == pytest.approx(real, abs=0.5)
    # In the ramps the load motor's inertia shows, and under the brake the stuck nut may carry any share.
    creeping = (run.result.time > 3.5) & (run.result["speed"] > 3)
    assert real[creeping].max() > 900
    assert np.abs(over_time.lines["on the bench"][1] - real)[creeping].max() < 0.02 * 900
    assert [torque.max() for _, torque in seating.lines.values()] == pytest.approx([920, 920], rel=0.05)


def test_a_load_drive_that_is_too_weak_misses_the_requirement():
    run = DRIVE.run("wedge", {"former.stroke": 0.01, "load_control.i_max": 10}, stop=8)
    assert False in [figure.met for figure in run.figures]


def test_a_run_cut_short_has_no_peak():
    run = DRIVE.run(stop=0.5)
    assert math.isnan(run.figures[0].value)
    assert len(list(figures.overlays(run))) == 1
