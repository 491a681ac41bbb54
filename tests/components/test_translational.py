"""Translational parts and couplings against closed forms and energy balances."""

import numpy as np
import pytest
from pytest import approx

from acausal import System, build, pi, sin, time
from components import rotational as rot
from components import translational as tr
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

T = np.linspace(0, 2, 9)


@pytest.mark.parametrize(
    ("source", "speed"),
    [
        (lambda: tr.Force(f=4), -3 + 2 * T),
        (lambda: tr.ConstantForce(f_constant=-4), -3 - 2 * T),
        (lambda: tr.ForceStep(step_force=4, offset_force=2, start_time=1), -3 + T + 2 * np.maximum(T - 1, 0)),
        (lambda: tr.SignForce(f_nominal=-6), np.minimum(3 * T - 3, 0)),
        (lambda: tr.SupportFriction(d=2), -3 * np.exp(-T)),
        (lambda: tr.Brake(fn_max=6, cgeo=2, f_normalized=1), np.minimum(3 * T - 3, 0)),
        (lambda: tr.LinearSpeedDependentForce(f_nominal=-8, v_nominal=4), -3 * np.exp(-T)),
        (lambda: tr.QuadraticSpeedDependentForce(f_nominal=-8, v_nominal=2), -3 / (1 + 3 * T)),
        (lambda: tr.ConstantSpeed(v_fixed=-3), -3 + 0 * T),
        (lambda: tr.Accelerate(a_ref=5), -3 + 5 * T),
        (lambda: tr.Speed(exact=False, v_ref=1, f_crit=1 / pi), 1 - 4 * np.exp(-2 * T)),
        (lambda: tr.Position(exact=False, s_ref=0, f_crit=1 / pi), -3 * (1 - 2 * T) * np.exp(-2 * T)),
    ],
)
def test_what_acts_on_a_mass(source, speed):
    s = chain(System(), source=source(), mass=tr.Mass(m=2, start={"v": -3}))
    result = with_accounts(s).simulate(2, times=T, rtol=1e-9)
    assert result["mass.v"] == approx(speed, abs=1e-6)
    assert_balances(result)


def test_lengths_add_up_and_springs_store_what_dampers_do_not_take():
    s = chain(System(), wall=tr.Fixed(s0=1), rod=tr.Rod(L=2), spring=tr.Spring(c=6, s_rel0=1),
              mass=tr.Mass(m=1, L=2, start={"s": 6}), both=tr.SpringDamper(c=4, d=1.5, s_rel0=3),
              end=tr.Fixed(s0=9))  # fmt: skip
    chain(s, frame=tr.Fixed(), damper=tr.Damper(d=0.5))
    s.connect(s.damper.b, s.mass.a)
    result = with_accounts(s).simulate(2, times=T, rtol=1e-9)
    assert result["mass.s"] == approx(5 + np.exp(-T) * (np.cos(3 * T) + np.sin(3 * T) / 3))
    assert_balances(result)


def impact(contact):
    s = chain(System(), wall=tr.Fixed(), contact=contact, mass=tr.Mass(m=2, start={"s": 1, "v": -3}))
    return with_accounts(s)


@pytest.mark.parametrize("method", ["explicit", "implicit"])
@pytest.mark.parametrize("n", [1, 1.5, 2])
def test_a_contact_takes_up_the_energy_and_gives_it_back(n, method):
    model = impact(tr.ElastoGap(c=100, d=0, s_rel0=0.5, n=n))
    result = model.simulate(2, times=np.linspace(0, 2, 4001), rtol=1e-9, method=method)
    assert result["contact.depth"].max() == approx((9 * (n + 1) / 100) ** (1 / (n + 1)), rel=1e-5)
    assert result["mass.v"][-1] == approx(3)
    assert_balances(result)


def test_a_damped_contact_never_pulls():
    result = impact(tr.ElastoGap(c=100, d=50, n=1.5)).simulate(5, rtol=1e-9)
    assert result["contact.f"].max() <= 1e-9
    assert 0 < result["mass.v"][-1] < 1
    assert_balances(result)


def test_play_rattles_between_both_flanks():
    model = impact(tr.ElastoBacklash(c=200, d=1, play=1, s_rel0=1))
    assert_balances(model.simulate(3, rtol=1e-9))
    times = [1 / 6 + pi / 20, 1 / 2 + 3 * pi / 20]
    result = model.simulate(2, times=times, parameters={"contact.d": 0}, rtol=1e-9)
    assert result["mass.s"] == approx([0.2, 1.8])


@pytest.mark.parametrize(
    ("coupling", "lever"),
    [
        (lambda: tr.IdealRollingWheel(radius=0.3), 0.3),
        (lambda: tr.Screw(lead=-0.2), -0.1 / pi),
        (lambda: tr.Drum(radius=0.6, falls=4), 0.15),
    ],
)
def test_couplings_refer_mass_and_weight_to_the_shaft(coupling, lever):
    s = chain(System(), motor=rot.Torque(tau=7), rotor=rot.Inertia(J=2), coupling=coupling(), load=tr.Mass(m=50))
    s.weight = tr.ConstantForce(f_constant=-10)
    s.connect(s.weight.b, s.load.b)
    result = build(s).simulate(2, times=T)
    assert result["load.v"] == approx(lever * (7 - 10 * lever) / (2 + 50 * lever**2) * T)


def test_a_screw_on_a_free_carriage_keeps_the_momentum():
    s = chain(System(), motor=rot.Torque(tau=1), screw=tr.Screw(lead=2 * pi), load=tr.Mass(m=1))
    s.carriage = tr.Mass(m=4)
    s.connect(s.screw.support_t, s.carriage.a)
    result = build(s).simulate(2, times=T)
    assert result["load.v"] == approx(T)
    assert result["carriage.v"] == approx(-T / 4)


def test_sensors():
    s = chain(System(), drive=tr.Position(), meter=tr.PowerSensor(), gauge=tr.ForceSensor(), mass=tr.Mass(m=2))
    s.equation(s.drive.s_ref == sin(time))
    s.other = tr.Speed(v_ref=2, start={"s": 0})
    s.on = [tr.PositionSensor(), tr.SpeedSensor(), tr.AccSensor()]
    s.across = [tr.RelPositionSensor(), tr.RelSpeedSensor(), tr.RelAccSensor()]
    s.connect(s.mass.b, *(sensor.a for sensor in s.on), *(sensor.b for sensor in s.across))
    s.connect(s.other.b, *(sensor.a for sensor in s.across))
    result = build(s).simulate(2, times=T)
    expected = {
        "on[0].s": np.sin(T), "on[1].v": np.cos(T), "on[2].acceleration": -np.sin(T),
        "across[0].s_rel": np.sin(T) - 2 * T, "across[1].v_rel": np.cos(T) - 2, "across[2].a_rel": -np.sin(T),
        "gauge.f": -2 * np.sin(T), "meter.power": -np.sin(2 * T),
    }  # fmt: skip
    for name, values in expected.items():
        assert result[name] == approx(values, abs=1e-7), name
