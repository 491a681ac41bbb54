"""Thermal parts and heated resistors, against closed forms."""

import numpy as np
import pytest

from acausal import System, build
from components import electrical as el
from components import thermal as th
from tests.components.circuits import netlist


def cooled_through(path, s=None, surroundings=None):
    s = s or System()
    s.body, s.path, s.meter = th.HeatCapacitor(C=100), path, th.HeatFlowSensor()
    s.air, s.probe = surroundings or th.FixedTemperature(T=293.15), th.TemperatureSensor()
    s.connect(s.body.port, path.a, s.probe.port)
    s.connect(path.b, s.meter.a)
    s.connect(s.meter.b, s.air.port)
    return s


@pytest.mark.parametrize("heater", [th.FixedHeatFlow, th.PrescribedHeatFlow])
@pytest.mark.parametrize(
    ("path", "values"), [(th.ThermalConductor, {"G": 4}), (th.ThermalResistor, {"R": 0.25}), (th.Convection, {"Gc": 4})]
)
def test_heating_curve(path, values, heater):
    s = cooled_through(path(**values))
    s.heater = heater(Q_flow=200)
    s.connect(s.heater.port, s.body.port)
    result = build(s).simulate(100, rtol=1e-9)
    rise = 1 - np.exp(-result.time / 25)
    assert result["probe.T"] - 293.15 == pytest.approx(50 * rise, abs=1e-5)
    assert result["meter.Q_flow"] == pytest.approx(200 * rise, abs=1e-4)
    assert result["body.heat"] - result["body.heat"][0] == pytest.approx(5000 * rise, abs=1e-3)


def test_radiation_into_the_void():
    s = cooled_through(th.BodyRadiation(Gr=0.1), surroundings=th.PrescribedTemperature(T=0))
    result = build(s).simulate(100, start={"body.T": 1000}, rtol=1e-9)
    assert result["body.T"] == pytest.approx((1e-9 + 3 * 5.670374419e-11 * result.time) ** (-1 / 3))


def test_radiation_shield_takes_the_mean_fourth_power():
    s = cooled_through(th.BodyRadiation(Gr=1))
    s.hot, s.first, s.second = th.FixedTemperature(T=900), th.BodyRadiation(Gr=1), th.BodyRadiation(Gr=1)
    s.connect(s.hot.port, s.first.a)
    s.connect(s.first.b, s.second.a)
    s.connect(s.second.b, s.body.port)
    result = build(s).simulate(10)
    assert result["first.b.T"] == pytest.approx(((900**4 + result["body.T"] ** 4) / 2) ** 0.25)


def fed_resistor():
    return netlist(source=(el.ConstantCurrent(I=10), 0, 1), r=(el.Resistor(R=2, alpha=0.004), 1, 0))


def test_resistor_heats_itself():
    s = cooled_through(th.ThermalConductor(G=4), fed_resistor())
    s.connect(s.r.heat_port, s.body.port)
    result = build(s).simulate(100, rtol=1e-9)
    conductance = 4 - 200 * 0.004
    rise = 200 / conductance * (1 - np.exp(-conductance * result.time / 100))
    assert result["r.v"] == pytest.approx(20 * (1 + 0.004 * rise))


def test_unconnected_heat_port_adds_no_state_and_leaves_the_resistance():
    model = build(fed_resistor())
    assert model.states == []
    assert model.simulate(1, parameters={"r.T_ref": 400})["r.v"][-1] == 20
