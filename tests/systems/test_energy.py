"""The energy balance, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import systems
from acausal import Component, InputError, System, Variable, build, der, load_result, time, where
from components.electrical import Capacitor, Ground, Resistor, SignalVoltage
from components.rotational import Inertia, Torque
from systems import energy_balance


def circuit(capacitor=True):
    s = System("circuit")
    s.source, s.resistor, s.ground = SignalVoltage(), Resistor(R=2), Ground()
    s.connect(s.source.p, s.resistor.p)
    s.connect(s.source.n, s.ground.p)
    if capacitor:
        s.capacitor = Capacitor(C=1e-3)
        s.connect(s.resistor.n, s.capacitor.p)
    s.connect(s.capacitor.n if capacitor else s.resistor.n, s.ground.p)
    return s


def test_charging_loses_half_with_the_values_of_the_run_and_only_two_rows():
    result = build(circuit()).simulate(1, times=[0, 1], inputs={"source.v": 10}, parameters={"capacitor.C": 4e-3})
    balance = energy_balance(result)
    assert balance.sources == approx({"source": 0.4}, rel=1e-4)
    assert (balance.losses["resistor"], balance.stores["capacitor"]) == approx((0.2, 0.2), rel=1e-4)
    assert balance.error < 1e-5 and np.isnan(balance.efficiency)


def test_pulses_that_every_row_misses_are_counted():
    s = circuit(capacitor=False)
    s.equation(s.source.v == where(time * 1000 % 1 > 0.7, 10, 0))
    result = build(s).simulate(0.1, times=np.arange(100) * 1e-3 + 1e-4)
    assert not result["resistor.loss_power"].any()
    assert energy_balance(result).lost == approx(99 * 0.3e-3 * 50)


def test_start_values_points_and_tables_carry_over():
    model = build(circuit())
    first = model.simulate(2e-3, inputs={"source.v": 0}, start={"capacitor.v": 10}, parameters={"resistor.R": 4})
    assert energy_balance(first).lost == approx(0.05 * (1 - np.exp(-1)), rel=1e-4)
    second = model.simulate(4e-3, begin=2e-3, start=first.at(2e-3))
    assert energy_balance(second).lost == approx(0.05 * (np.exp(-1) - np.exp(-2)), rel=1e-4)
    ramp = build(circuit(capacitor=False)).simulate(1, inputs={"source.v": ([0, 1], [0, 6])})
    assert energy_balance(ramp).drawn == approx(6)


def test_a_part_that_hides_its_losses_leaves_a_residual():
    s = System("leaky")
    s.source, s.body = Torque(tau=2), Inertia(J=1)
    s.connect(s.source.b, s.body.a)

    class Drag(Component):
        a = type(s.body.a)()

        def equations(self):
            yield self.a.tau == 1

    s.drag = Drag()
    s.connect(s.body.b, s.drag.a)
    balance = energy_balance(build(s).simulate(2))
    assert (balance.drawn, balance.stored, balance.residual, balance.error) == approx((4, 2, 2, 0.5))


def test_an_unloaded_start_loses_the_kinetic_energy_in_the_rotor():
    """The classical result holds for a start that is slow beside the electrical transients."""
    run = systems.get("motor-start").run(values={"load.J": 0.5, "load_torque": 0}, stop=8)
    balance, kinetic = energy_balance(run.result), 0.5 * 0.5145 * (100 * np.pi) ** 2
    assert balance.machines == approx({"motor": kinetic}, rel=1e-4)
    assert balance.losses["motor.rotor"] == approx(kinetic, rel=0.02)
    assert balance.machine_efficiency("motor") == approx(kinetic / balance.drawn, rel=1e-3)


def test_a_model_without_energies_has_an_empty_balance():
    s = System("decay")
    s.x = Variable(start=1)
    s.equation(der(s.x) == -s.x)
    model = build(s)
    assert energy_balance(model.simulate(1)).turnover == 0
    with pytest.raises(InputError, match="at least one row"):
        energy_balance(model.simulate(1, times=[]))


def test_a_loaded_result_has_no_model_to_run_again(tmp_path):
    build(circuit()).simulate(1, inputs={"source.v": 1}).save(tmp_path / "r.result")
    with pytest.raises(InputError, match="needs the model, and a result from load_result"):
        energy_balance(load_result(tmp_path / "r.result"))
