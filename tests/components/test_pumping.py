"""The fan load and the clog estimator, against closed forms."""

import math

import pytest
from pytest import approx

from acausal import AcausalError, System, build
from components.pumping import ClogEstimator, FanLoad
from components.rotational import Inertia, Torque
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

CURVES = dict(w_nominal=300, V_flow_nominal=0.03, head_nominal=12, head_shutoff=20, P_nominal=5000, P_shutoff=2000)


@pytest.fixture(scope="module")
def fan():
    s = chain(System(), motor=Torque(tau=0), rotor=Inertia(J=0.1))
    s.fan = FanLoad(tau_nominal=-20, w_nominal=100, dry_share=0.1)
    s.connect(s.rotor.b, s.fan.b)
    return with_accounts(s)


@pytest.mark.parametrize(
    ("torque", "exponent", "speed"), [(20, 3, 100), (4.25, 3, 50), (-6.5, 2, -50), (11, 1, 50), (1.9, 3, 0)]
)
def test_a_fan_settles_on_its_law_or_stays_stuck(fan, torque, exponent, speed):
    result = fan.simulate(20, inputs={"motor.tau": torque}, parameters={"fan.exponent": exponent})
    assert result["rotor.w"][-1] == approx(speed, rel=1e-5, abs=1e-12)


def test_a_fan_coasts_to_rest_in_a_finite_time(fan):
    result = fan.simulate(5, start={"rotor.w": 100})
    assert result.time[result["rotor.w"] < 1e-9][0] == approx(0.1 * 100 / math.sqrt(2 * 18) * math.atan(3), rel=1e-5)
    assert_balances(result, 1e-5)


@pytest.mark.parametrize("period", [None, 1e-2])
def test_the_estimator_inverts_the_pump_curves(period):
    model = build(ClogEstimator(**CURVES, head_filter=5, J=0.05, period=period))
    for n, clog in [(1, 1), (0.5, 3), (1.1, 0.8)]:
        q = n * math.sqrt(20 / (8 + 7 + 5 * clog))
        inputs = {"w": 300 * n, "tau": n * (2000 * n + 3000 * q) / 300, "head_rest": 7}
        result = model.simulate(4, inputs=inputs)
        assert (result["clog"][-1], result["V_flow"][-1]) == approx((clog, 0.03 * q), rel=1e-4)


@pytest.mark.parametrize("speed", [0, 30, -300, ([0, 3], [0, 300])])
def test_the_estimate_is_held_while_the_pump_is_slow_or_accelerates(speed):
    result = build(ClogEstimator(**CURVES, head_filter=5)).simulate(3, inputs={"w": speed, "tau": 3, "head_rest": 7})
    assert result["clog"] == approx(1)


def test_a_flat_power_curve_is_refused():
    with pytest.raises(AcausalError, match="P_shutoff"):
        flat = ClogEstimator(**CURVES | {"P_shutoff": 5000}, head_filter=5)
        build(flat).simulate(1, inputs={"w": 0, "tau": 0, "head_rest": 7})
