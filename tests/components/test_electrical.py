"""Single-phase passive parts, sources and sensors, against closed forms."""

import numpy as np
import pytest

from acausal import ModelError, build, time
from components import electrical as el
from tests.components.accounts import assert_balances, with_accounts
from tests.components.circuits import last_period, netlist, phasor

W = 100 * np.pi


def test_series_circuit_rings_down_and_balances():
    s = netlist(
        source=(el.ConstantVoltage(V=10), 1, 0),
        r=(el.Resistor(R=2), 1, 2),
        coil=(el.Inductor(L=0.1), 2, 3),
        c=(el.Capacitor(C=1e-3), 3, 0),
    )
    result = with_accounts(s).simulate(0.3, rtol=1e-9)
    t, w = result.time, np.sqrt(1e4 - 100)
    assert result["coil.i"] == pytest.approx(10 / (0.1 * w) * np.exp(-10 * t) * np.sin(w * t), abs=1e-7)
    assert_balances(result)


def test_current_sources_add_up_in_a_conductor():
    s = netlist(
        constant=(el.ConstantCurrent(I=1), 0, 1),
        sine=(el.SineCurrent(I=2, f=3, phase=0.5, offset=4), 0, 1),
        signal=(el.SignalCurrent(), 0, 1),
        load=(el.Conductor(G=0.5), 1, 0),
    )
    s.equation(s.signal.i == time)
    result = with_accounts(s).simulate(1, rtol=1e-9)
    t = result.time
    assert result["load.v"] == pytest.approx(2 * (5 + 2 * np.sin(6 * np.pi * t + 0.5) + t))
    assert_balances(result)


def test_sensors_on_a_variable_resistor():
    s = netlist(
        source=(el.StepVoltage(V=4, offset=2, start_time=0.5), 1, 0),
        ammeter=(el.CurrentSensor(), 1, 2),
        voltmeter=(el.VoltageSensor(), 3, 0),
        load=(el.VariableResistor(), 3, 0),
    )
    s.wattmeter, s.probe = el.PowerSensor(), el.PotentialSensor()
    s.connect(s.ammeter.n, s.wattmeter.pc, s.wattmeter.pv, s.probe.p)
    s.connect(s.wattmeter.nc, s.load.p)
    s.connect(s.wattmeter.nv, s.ground.p)
    result = build(s).simulate(1, times=[0, 1], inputs={"load.R": ([0, 1], [1, 2])})
    readings = [result[name] for name in ("voltmeter.v", "probe.phi", "ammeter.i", "wattmeter.power")]
    assert np.array(readings) == pytest.approx(np.array([[2, 6], [2, 6], [2, 3], [4, 18]]))


def loaded(transformer):
    s = netlist(source=(el.SineVoltage(V=10), 1, 0), feed=(el.Resistor(R=20), 1, 2), load=(el.Resistor(R=50), 3, 0))
    s.transformer = transformer
    s.connect(s.feed.n, transformer.p1)
    s.connect(s.load.p, transformer.p2)
    s.connect(s.ground.p, transformer.n1, transformer.n2)
    return with_accounts(s).simulate(0.3, times=[0, *last_period(0.3)], rtol=1e-9)


@pytest.mark.parametrize("M", [0.15, -0.1])
def test_coupled_inductors_follow_their_phasors(M):
    result = loaded(el.Transformer(L1=0.1, L2=0.4, M=M))
    currents = np.linalg.solve([[20 + 0.1j * W, 1j * W * M], [1j * W * M, 50 + 0.4j * W]], [10, 0])
    expected = (currents[1] * np.exp(1j * W * result.time[1:])).imag
    assert result["transformer.i2"][1:] == pytest.approx(expected, abs=1e-7)
    assert_balances(result)


def test_more_than_full_coupling_is_refused():
    with pytest.raises(ModelError, match=r"transformer\.M"):
        loaded(el.Transformer(L1=0.1, L2=0.4, M=0.3))


def test_ideal_transformer_refers_its_load():
    result = loaded(el.IdealTransformer(n=2))
    assert result["load.v"] == pytest.approx(5 * 200 / 220 * np.sin(W * result.time), abs=1e-9)
    assert_balances(result)


def test_capacitor_on_an_ideal_source_needs_no_state():
    model = build(netlist(source=(el.SineVoltage(V=10, phase=0.3, offset=1), 1, 0), c=(el.Capacitor(C=1e-3), 1, 0)))
    assert model.states == []
    assert phasor(model.simulate(0.02, times=last_period(0.02)), "c.i") == pytest.approx(1e-2j * W * np.exp(0.3j))
