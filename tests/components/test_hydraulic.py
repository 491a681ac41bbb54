"""Hydraulic parts, against closed forms and the energy balance."""

import numpy as np
import pytest

from acausal import SimulationError, System, build
from components import hydraulic as hy
from components import rotational as rot
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

G = 9.80665
RATED = 118 / 3600


def pipe(length=50):
    return hy.Pipe(V_flow_nominal=RATED, head_nominal=4, length=length, diameter=0.15)


def pool(**parts):
    pump = hy.CentrifugalPump(w_nominal=303.16, V_flow_nominal=RATED, head_nominal=10, head_shutoff=18, P_nominal=4330)
    s = chain(
        System(),
        basin=hy.Basin(area=210, level0=2),
        pump=pump,
        filter=hy.Filter(V_flow_nominal=RATED, head_nominal=6),
        valve=hy.Valve(V_flow_nominal=RATED, head_nominal=1e-4),
        **parts,
        meter=hy.VolumeFlowSensor(),
    )
    s.motor = rot.Speed()
    s.connect(s.motor.b, pump.shaft)
    s.connect(s.meter.b, s.basin.a)
    return with_accounts(s)


@pytest.fixture(scope="module")
def circuit():
    return pool(pipe=pipe())


@pytest.mark.parametrize(
    ("speed", "clog", "flow", "power"),
    [(303.16, 1, 118, 4330), (269.76, 1, 105, 3051), (311.49, 2, 105, 4382), (179.84, 1, 70, 904)],
)
def test_operating_points_of_a_pool_pump(circuit, speed, clog, flow, power):
    result = circuit.simulate(30, inputs={"motor.w_ref": speed, "filter.clog": clog})
    assert result["meter.V_flow"][-1] * 3600 == pytest.approx(flow, rel=1e-4)
    assert result["pump.shaft_power"][-1] == pytest.approx(power, rel=5e-4)
    assert_balances(result, 1e-5)


def test_throttling(circuit):
    q = 70 / 118
    opening = q * np.sqrt(1e-4 / (18 - 18 * q**2))
    result = circuit.simulate(30, inputs={"motor.w_ref": 303.16, "valve.opening": opening})
    assert result["meter.V_flow"][-1] == pytest.approx(q * RATED, rel=1e-5)
    assert result["pump.shaft_power"][-1] == pytest.approx(3449, abs=0.5)


def test_circuit_without_inertia_passes_through_standstill():
    result = pool().simulate(3, inputs={"motor.w_ref": ([0, 1, 3], [0, 303.16, -303.16])}, rtol=1e-8)
    expected = np.abs(result["pump.w"]) / 303.16 * np.sqrt(18 / 14)
    assert result["meter.V_flow"] / RATED == pytest.approx(expected, abs=1e-3)
    assert_balances(result)


def between_reservoirs(**parts):
    return chain(System(), upper=hy.Reservoir(elevation=3, level=1), **parts, lower=hy.Reservoir())


@pytest.mark.parametrize(("level", "direction"), [(0, 1), (8, -1)])
def test_water_column_starts_along_a_tanh(level, direction):
    result = with_accounts(between_reservoirs(pipe=pipe())).simulate(10, parameters={"lower.level": level}, rtol=1e-9)
    rate = G * 4 * (np.pi / 4 * 0.15**2) / (50 * RATED)
    assert result["pipe.V_flow"] / RATED == pytest.approx(direction * np.tanh(rate * result.time), abs=2e-6)
    assert_balances(result)


def test_valve_shuts_on_a_moving_column_and_opens_again():
    s = between_reservoirs(pipe=pipe(), valve=hy.Valve(V_flow_nominal=RATED, head_nominal=12))
    opening = ([0, 20, 21, 30, 31], [1, 1, 0, 0, 1])
    result = with_accounts(s).simulate(60, times=[0, 20, 25, 60], inputs={"valve.opening": opening}, rtol=1e-8)
    assert result["pipe.V_flow"] / RATED == pytest.approx([0, 0.5, 0, 0.5], abs=1e-5)
    assert_balances(result)


@pytest.mark.parametrize("length", [0, 50])
def test_check_valve_stops_the_swing_of_a_u_tube(length):
    valve = hy.CheckValve(V_flow_nominal=RATED, head_nominal=0.1)
    s = chain(System(), left=hy.Basin(area=0.02, level0=3), valve=valve, right=hy.Basin(area=0.02))
    if length:
        s = chain(System(), left=s.left, pipe=pipe(length), valve=valve, right=s.right)
    result = with_accounts(s).simulate(20, rtol=1e-8)
    level = result["right.level"]
    assert level[-1] == pytest.approx(level.max(), abs=2e-3)
    assert level[-1] > 2.3 if length else level[-1] == pytest.approx(2)
    assert_balances(result)


def test_basin_drains_by_torricelli():
    outlet = hy.Valve(V_flow_nominal=0.01, head_nominal=1)
    s = chain(System(), basin=hy.Basin(area=2, level0=4), outlet=outlet, outside=hy.Reservoir())
    s.gauge = hy.PressureSensor()
    s.connect(s.gauge.a, s.basin.a)
    result = build(s).simulate(600, rtol=1e-9)
    assert result["gauge.p"] / (1000 * G) == pytest.approx((2 - result.time / 400) ** 2, abs=1e-5)


def test_a_basin_that_is_pumped_dry_ends_the_run():
    s = chain(System(), basin=hy.Basin(area=2), pump=hy.VolumeFlow(V_flow=0.1), outside=hy.Reservoir(elevation=5))
    model = with_accounts(s)
    assert_balances(model.simulate(10))
    with pytest.raises(SimulationError, match=r"t = 20\.0.*run dry"):
        model.simulate(30)
