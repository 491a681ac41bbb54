"""Contactor, soft starter and a whole frequency converter on induction machines."""

import numpy as np
import pytest

from acausal import System, Variable, der, interpolate, time, unchecked, where
from components import converters as cv
from components import polyphase as ph
from components.machines import InductionMachine
from systems.motors import CONVEYOR
from tests.components.accounts import assert_balances, with_accounts
from tests.components.circuits import in_series
from tests.components.machine_rigs import LOADED_PUMP
from tests.models import METHODS

FORMS = pytest.mark.parametrize(
    ("inductive", "method"), [(False, "auto"), (False, "implicit"), *((True, method) for method in METHODS)]
)


def pump_motor_behind(starter):
    s = System()
    s.grid = ph.Grid(V_line=220 * np.sqrt(3))
    motor = InductionMachine(**LOADED_PUMP)
    return in_series(s, s.grid.p, starter=starter, motor=motor)


@FORMS
@pytest.mark.parametrize("at_current_zero", [False, True])
def test_flux_of_a_disconnected_motor_decays_with_the_rotor_time_constant(at_current_zero, inductive, method):
    s = pump_motor_behind(ph.Contactor(at_current_zero, inductive=inductive, Ron=0, Goff=1e-6))
    s.equation(s.starter.control == where(time < 0.5, 1, 0))
    result = with_accounts(s).simulate(0.7, method=method, rtol=1e-7)
    opened, later = result.at(0.52), result.at(0.7)
    assert result["motor.current"].max() == pytest.approx(113.21, rel=1e-3)
    assert later["motor.current"] < 1e-3
    assert later["motor.flux"] / opened["motor.flux"] == pytest.approx(np.exp(-0.18 * 0.77 / 0.15579), rel=1e-4)
    assert_balances(result, 1e-5)


@pytest.fixture(scope="module")
def soft_starts():
    starters = (cv.SoftStarter(inductive, Ron=0, Goff=1e-6, alpha_start=2, T_ramp=2) for inductive in (False, True))
    return [with_accounts(pump_motor_behind(starter)) for starter in starters]


@FORMS
def test_soft_starter_lowers_the_starting_current(soft_starts, inductive, method):
    result = soft_starts[inductive].simulate(1.2, method=method)
    assert result["motor.current"].max() < 0.7 * 113.21
    assert result["motor.speed"][-1] == pytest.approx(100 * np.pi, rel=0.01)
    assert_balances(result, 1e-5)


def test_the_two_forms_of_a_thyristor_give_the_same_start(soft_starts):
    leaky, ideal = (model.simulate(0.6, times=np.linspace(0, 0.6, 500)) for model in soft_starts)
    assert leaky["motor.i"] == pytest.approx(ideal["motor.i"], abs=0.01)


@pytest.mark.parametrize("method", ["auto", "implicit"])
def test_thyristors_without_leakage_put_no_false_spikes_on_the_motor(method):
    result = with_accounts(pump_motor_behind(cv.SoftStarter(Ron=0, Goff=0))).simulate(0.2, method=method)
    assert result["motor.voltage"].max() == pytest.approx(220 * np.sqrt(2), rel=1e-4)


def braking_drive(inductive, switched):
    s = System()
    s.grid, s.choke, s.bridge = ph.Grid(), ph.Inductor(L=1e-3), cv.DiodeBridge(inductive)
    s.link, s.chopper = cv.DCLink(C=2e-4, V0=565), cv.BrakingChopper(R=29, V_on=680)
    s.inverter = cv.Inverter(switched, f_carrier=2000)
    s.motor = InductionMachine(**CONVEYOR | {"J": 0.1})
    s.connect(s.grid.p, s.choke.p)
    s.connect(s.choke.n, s.bridge.ac)
    s.connect(s.bridge.p, s.link.p, s.chopper.p, s.inverter.p)
    s.connect(s.bridge.n, s.link.n, s.chopper.n, s.inverter.n)
    s.connect(s.inverter.ac, s.motor.p)
    s.angle = Variable("rad")
    f = interpolate(time, [0, 0.3, 0.4, 0.7], [0, 50, 50, 0])
    s.equation(unchecked(der(s.angle) == 2 * np.pi * f))
    s.equation(unchecked(s.inverter.v_ref == 6.2 * f * np.sin(s.angle - 2 * np.pi / 3 * np.arange(3))))
    return with_accounts(s)


@pytest.mark.parametrize("inductive", [False, True])
def test_drive_brakes_into_its_chopper_alike_averaged_and_switched(inductive):
    times = np.linspace(0, 0.7, 701)
    averaged, switched = (braking_drive(inductive, switched).simulate(0.7, times=times) for switched in (False, True))
    for result in (averaged, switched):
        assert result.at(0.4)["motor.speed"] == pytest.approx(25 * np.pi, rel=0.01)
        assert 670 < result["link.v"].max() < 681
        assert_balances(result, 1e-5)
    assert switched["motor.speed"] == pytest.approx(averaged["motor.speed"], abs=0.1)
