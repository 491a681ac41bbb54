"""Converters on passive loads, against the textbook formulas."""

import numpy as np
import pytest

from acausal import ModelError, System, build, time, where
from components import converters as cv
from components import electrical as el
from components import polyphase as ph
from tests.components.accounts import assert_balances, with_accounts
from tests.components.circuits import in_series, last_period, netlist, phasor
from tests.models import METHODS, change_times

W = 100 * np.pi
LAGS = 2 * np.pi / 3 * np.arange(3)
V_D0 = 3 * np.sqrt(2) / np.pi * 400


def rectifying(bridge, line=None, **load):
    s = System()
    s.grid, s.bridge = ph.Grid(), bridge
    in_series(s, s.grid.p, **({"line": line} if line else {}))
    s.connect(line.n if line else s.grid.p, bridge.ac)
    in_series(s, bridge.p, **load)
    s.connect([*load.values()][-1].n, bridge.n)
    return s


def mean_voltage(model, stop=0.06, **options):
    return model.simulate(stop, times=last_period(stop), **options)["bridge.v_dc"].mean()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("knee", [0, 2])
def test_lossless_diode_bridge_on_a_stiff_grid(knee, method):
    s = rectifying(cv.DiodeBridge(Ron=0, Goff=0, Vknee=knee), r=el.Resistor(R=10), coil=el.Inductor(L=0.1))
    model = with_accounts(s)
    assert mean_voltage(model, method=method) == pytest.approx(V_D0 - 2 * knee, rel=1e-6)
    assert_balances(model.simulate(0.04, method=method, rtol=1e-8))


@pytest.mark.parametrize("valves", [{"Ron": 0, "Goff": 0}, {"Ron": 1e-5}], ids=["ideal", "leaky"])
@pytest.mark.parametrize("degrees", [0, 30, 60, 75, 105])
def test_thyristor_bridge_on_a_resistor(degrees, valves):
    alpha = np.radians(degrees)
    model = build(rectifying(cv.ThyristorBridge(alpha=alpha, **valves), r=el.Resistor(R=10)))
    expected = np.cos(alpha) if degrees <= 60 else 1 + np.cos(alpha + np.pi / 3)
    assert mean_voltage(model) == pytest.approx(V_D0 * expected, abs=0.02)


@pytest.mark.parametrize(("inductive", "method"), [(False, "auto"), (False, "implicit"), *((True, m) for m in METHODS)])
@pytest.mark.parametrize("degrees", [15, 60, 135])
def test_overlap_costs_voltage_in_proportion_to_current(degrees, inductive, method):
    alpha = np.radians(degrees)
    mean = V_D0 * np.cos(alpha) - 3 * W * 1e-3 / np.pi * 50
    s = rectifying(
        cv.ThyristorBridge(inductive, Ron=0, alpha=alpha),
        ph.Inductor(L=1e-3),
        r=el.Resistor(R=100),
        coil=el.Inductor(L=2),
        emf=el.ConstantVoltage(V=mean - 5000),
    )
    # The formula assumes a smooth current; the ripple leaves an error of up to 0.05 V in the overlap's 15 V.
    result = build(s).simulate(0.3, times=last_period(0.3, 60), method=method)
    assert result["coil.i"].mean() == pytest.approx(50, abs=0.05 / 100)


def test_a_bridge_that_is_not_enabled_blocks():
    model = build(rectifying(cv.ThyristorBridge(alpha=0), r=el.Resistor(R=10)))
    assert mean_voltage(model, inputs={"bridge.enable": 0}) == pytest.approx(0, abs=1e-6)


def star_rms(alpha):
    """Of the phase voltage of a resistive star without neutral, over that of the supply."""
    if alpha < np.pi / 3:
        square = np.pi / 6 - alpha / 4 + np.sin(2 * alpha) / 8
    elif alpha < np.pi / 2:
        square = np.pi / 12 + 3 * np.sin(2 * alpha) / 16 + np.sqrt(3) * np.cos(2 * alpha) / 16
    else:
        square = 5 * np.pi / 24 - alpha / 4 + np.sin(2 * alpha) / 16 + np.sqrt(3) * np.cos(2 * alpha) / 16
    return np.sqrt(6 / np.pi * square)


def regulated(regulator, **load):
    s = System()
    s.grid = ph.Grid()
    return in_series(s, s.grid.p, regulator=regulator, **load, star=ph.Star())


@pytest.mark.parametrize("valves", [{"Ron": 0, "Goff": 0}, {"Goff": 1e-7}], ids=["ideal", "leaky"])
@pytest.mark.parametrize("degrees", [0, 30, 75, 100, 135])
def test_regulator_on_a_resistive_star(degrees, valves):
    model = build(regulated(cv.ThyristorRegulator(alpha=np.radians(degrees), **valves), r=ph.Resistor(R=10)))
    voltages = model.simulate(0.06, times=last_period(0.06))["r.v"]
    expected = 400 / np.sqrt(3) * star_rms(np.radians(degrees))
    assert np.sqrt(np.mean(voltages**2, axis=0)) == pytest.approx([expected] * 3, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_regulator_fired_before_the_load_angle_passes_the_whole_sine(method):
    regulator = cv.ThyristorRegulator(inductive=True, Ron=0, alpha=0.5)
    model = build(regulated(regulator, r=ph.Resistor(R=3), coil=ph.Inductor(L=0.02)))
    result = model.simulate(0.2, times=last_period(0.2, 60), method=method)
    assert phasor(result, "r.i") == pytest.approx(400 * np.sqrt(2 / 3) * np.exp(-1j * LAGS) / (3 + 0.02j * W), rel=1e-5)


def test_soft_starter_ramps_from_when_it_is_enabled():
    s = regulated(cv.SoftStarter(alpha_start=2, T_ramp=0.1), r=ph.Resistor(R=10))
    s.equation(s.regulator.enable == where(time > 0.05, 1, 0))
    result = build(s).simulate(0.2, times=[0.04, 0.1, 0.2])
    assert result["regulator.alpha"][1:] == pytest.approx([1, 0])
    assert result["r.loss_power"][[0, 2]] == pytest.approx([0, 16000], abs=0.1)


def test_chopper_holds_the_link_between_its_thresholds():
    s = netlist(
        feed=(el.ConstantCurrent(I=10), 0, 1),
        link=(cv.DCLink(C=1e-3, V0=600), 1, 0),
        chopper=(cv.BrakingChopper(R=29, V_on=680, V_off=660), 1, 0),
    )
    result = with_accounts(s).simulate(0.013, rtol=1e-9)
    discharge = 0.029 * np.log((680 - 290) / (660 - 290))
    switched = change_times(result, "chopper.on")
    assert switched == pytest.approx([0.008, 0.008 + discharge, 0.01 + discharge])
    assert_balances(result)


def test_exciter_lags_to_its_limits_and_does_not_wind_up():
    s = netlist(exciter=(cv.Exciter(T=0.05, v_max=300), 1, 0), field=(el.Resistor(R=2), 1, 0))
    s.equation(s.exciter.v_ref == where(time < 0.1, 1000, -1000))
    result = with_accounts(s).simulate(0.15, times=[0, 0.1, 0.15], rtol=1e-9)
    peak = 150 * (1 - np.exp(-2))
    assert result["field.i"] == pytest.approx([0, peak, peak / np.e])
    assert_balances(result)


def inverting(inverter, peak, f=50):
    s = netlist(battery=(el.ConstantVoltage(V=560), 1, 0))
    s.inverter = inverter
    if isinstance(inverter, cv.Inverter):
        s.connect(inverter.p, s.battery.p)
        s.connect(inverter.n, s.battery.n)
    s.equation(inverter.v_ref == peak * np.sin(2 * np.pi * f * time + 1 - LAGS))
    return in_series(s, inverter.ac, r=ph.Resistor(R=10), coil=ph.Inductor(L=0.02), star=ph.Star())


@pytest.mark.parametrize(
    ("inverter", "peak", "delay"),
    [
        (cv.IdealInverter, 500, 0),
        (cv.Inverter, 323, 0),
        (lambda: cv.Inverter(modulation="carrier"), 280, 0),
        (lambda: cv.Inverter(switched=True), 323, 5e-5),
        (lambda: cv.Inverter(switched=True, modulation="carrier"), 280, 5e-5),
    ],
)
def test_inverters_give_the_fundamental_up_to_their_limit(inverter, peak, delay):
    model = with_accounts(inverting(inverter(), peak))
    expected = peak * np.exp(1j * (1 - LAGS - W * delay)) / (10 + 0.02j * W)
    assert phasor(model.simulate(0.06, times=last_period(0.06)), "r.i") == pytest.approx(expected, rel=2e-4)
    assert_balances(model.simulate(0.01, rtol=1e-8))


@pytest.mark.parametrize("switched", [False, True])
def test_full_overmodulation_is_six_step(switched):
    model = build(inverting(cv.Inverter(switched, f_carrier=3000), 1e6))
    currents = phasor(model.simulate(0.06, times=last_period(0.06)), "r.i")
    assert abs(currents * (10 + 0.02j * W)) == pytest.approx([2 / np.pi * 560] * 3, rel=1e-4)


@pytest.mark.parametrize("begin", [0, 100])
def test_edges_are_exact_and_need_no_search(begin):
    model = build(inverting(cv.Inverter(switched=True, modulation="carrier"), 200, f=0))
    result = model.simulate(begin + 2e-3, begin=begin)
    for k, duty in enumerate(0.5 + 200 * np.sin(1 - LAGS) / 560):
        edges = change_times(result, f"inverter.legs[{k}]") - begin
        expected = 2e-4 * np.arange(10)[:, None] + [1e-4 * duty, 2e-4 - 1e-4 * duty]
        assert edges[edges > 0] == pytest.approx(expected.ravel(), abs=1e-13)
    assert result.statistics["events"] <= 4 * 20 + 1


@pytest.mark.parametrize("switched", [False, True])
def test_an_empty_link_gives_no_voltage(switched):
    result = build(inverting(cv.Inverter(switched), 100)).simulate(0.002, parameters={"battery.V": 0})
    assert not result["r.i"].any()


def test_unknown_modulation_is_refused():
    with pytest.raises(ModelError, match="'space-vector' or 'carrier', not 'svm'"):
        cv.Inverter(modulation="svm")
