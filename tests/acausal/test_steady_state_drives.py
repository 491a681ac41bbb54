"""Steady states of whole drives from no guess, against circuit laws, and their loops against the design."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError, build, linear
from components import control, machines
from components.design import from_data_sheet
from components.electrical import ConstantVoltage
from systems.motors import CONVEYOR
from tests.components.machine_rigs import LOADED_PUMP, MILL_SHEET, PUMP_LIMITS, W0, converter_fed, feed, loaded, on_grid


def vector_control(**options):
    controller = control.RotorFluxControl(**LOADED_PUMP, **PUMP_LIMITS, **options)
    return converter_fed(controller, machines.InductionMachine(**LOADED_PUMP, frame="input"))


@pytest.mark.filterwarnings("ignore:A limiter is saturated in control.weakening,")
def test_the_speed_loop_of_a_vector_drive_has_its_designed_margin():
    model = vector_control()
    point = model.steady_state(inputs={"control.w_ref": 150}, hold={"motor.current": 15}, solve_for="load.tau")
    i_q = np.sqrt(15**2 - (0.949 / 0.15) ** 2)
    assert abs(point["load.tau"]) == approx(1.5 * 0.15 / 0.15579 * 0.949 * i_q)
    for remove in (False, True):
        loop = linear.open_loop(model, "control.speed_loop.pi.y", point, remove_advancing=remove)
        assert loop.margins.stable and loop.margins.phase_margin == approx(32.75, abs=0.05)
    assert loop.closed_loop.poles().real.max() < -1


def test_a_position_drive_is_not_left_on_its_way():
    point = vector_control(mode="position", w_max=100).steady_state(inputs={"control.phi_ref": 20, "load.tau": -5})
    assert (point["motor.angle"], point["motor.speed"]) == approx((20, 0), abs=1e-8)


def test_a_scalar_drive_is_steady_at_idle_but_not_when_its_load_runs_away():
    motor = machines.InductionMachine(**CONVEYOR, frame="input")
    model = converter_fed(control.VoltsPerHertz(V_nominal=220, exponent=2), motor)
    assert model.steady_state(inputs={"control.f_ref": -25})["motor.speed"] == approx(-12.5 * np.pi)
    with pytest.raises(ModelError, match=r"No steady state.*motor\.inertia\.w"):
        model.steady_state(inputs={"control.f_ref": -25, "load.tau": 20})  # beyond the breakdown torque


def test_a_synchronous_machine_finds_its_stable_angle_or_none():
    sheet = from_data_sheet(**MILL_SHEET, field_current=270 / 1.453)
    s = on_grid(machines.SynchronousMachine(**sheet.circuit, J=600_000), V=6000 * np.sqrt(2 / 3))
    feed(s, "exciter", ConstantVoltage(V=1.2 * sheet.field_voltage), s.motor.field_p, s.motor.field_n)
    model = build(loaded(s, 509_296), backend="interpreted")
    for arguments in ({}, {"time": 7.003}, {"start": {"motor.speed": W0 / 40}}):
        assert np.degrees(model.steady_state(**arguments)["motor.load_angle"]) == approx(14.19, rel=1e-3)
    with pytest.raises(ModelError, match="No steady state"):
        model.steady_state({"load.step_torque": -3e6})
