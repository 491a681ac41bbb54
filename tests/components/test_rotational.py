"""Rotational parts against closed forms and energy balances. Friction has its own file."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError, System, build, pi, sin, time
from components import rotational as rot
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

T = np.linspace(0, 2, 9)


def run(system, **options):
    return build(system).simulate(2, times=T, rtol=1e-9, **options)


@pytest.mark.parametrize(
    ("source", "speed"),
    [
        (lambda: rot.Torque(tau=4), 3 + 2 * T),
        (lambda: rot.ConstantTorque(tau_constant=-4), 3 - 2 * T),
        (lambda: rot.TorqueStep(step_torque=4, offset_torque=2, start_time=1), 3 + T + 2 * np.maximum(T - 1, 0)),
        (lambda: rot.SignTorque(tau_nominal=-6), np.maximum(3 - 3 * T, 0)),
        (lambda: rot.LinearSpeedDependentTorque(tau_nominal=-8, w_nominal=4), 3 * np.exp(-T)),
        (lambda: rot.QuadraticSpeedDependentTorque(tau_nominal=-8, w_nominal=2), 3 / (1 + 3 * T)),
        (lambda: rot.ConstantPowerTorque(power=5, w_min=1), np.sqrt(9 + 5 * T)),
        (lambda: rot.ConstantPowerTorque(power=-32, w_min=4), 3 * np.exp(-T)),
        (lambda: rot.ConstantSpeed(w_fixed=3), 3 + 0 * T),
        (lambda: rot.Accelerate(a_ref=5), 3 + 5 * T),
        (lambda: rot.Speed(exact=False, w_ref=1, f_crit=1 / pi), 1 + 2 * np.exp(-2 * T)),
        (lambda: rot.Position(exact=False, phi_ref=0, f_crit=1 / pi), 3 * (1 - 2 * T) * np.exp(-2 * T)),
    ],
)
def test_sources_and_loads(source, speed):
    s = chain(System(), source=source(), body=rot.Inertia(J=2, start={"w": 3}))
    result = with_accounts(s).simulate(2, times=T, rtol=1e-9)
    assert result["body.w"] == approx(speed, abs=1e-6)
    assert result["supplied"] == approx(speed**2 - 9, abs=1e-5)


def test_spring_and_damper_swing_as_their_combination_does():
    s = chain(System(), frame=rot.Fixed(phi0=1), spring=rot.Spring(c=10, phi_rel0=2),
              body=rot.Inertia(J=1, start={"phi": 4}), damper=rot.Damper(d=2), end=rot.Fixed())  # fmt: skip
    chain(s, wall=rot.Fixed(), both=rot.SpringDamper(c=10, d=2, phi_rel0=3), twin=rot.Inertia(J=1, start={"phi": 4}))
    result = with_accounts(s).simulate(2, times=T, rtol=1e-9)
    for name in ("body.phi", "twin.phi"):
        assert result[name] == approx(3 + np.exp(-T) * (np.cos(3 * T) + np.sin(3 * T) / 3))
    assert_balances(result)


def test_play_adds_its_flight_to_the_period():
    s = chain(System(), frame=rot.Fixed(), play=rot.ElastoBacklash(c=4, d=0, play=1),
              body=rot.Inertia(J=1, start={"w": 2}))  # fmt: skip
    result = build(s).simulate(5, times=[0.25 + pi / 4, pi + 1], rtol=1e-9)
    assert result["body.phi"] == approx([1.5, 0], abs=1e-6)


def test_a_shaft_in_segments_nears_the_frequency_of_a_continuous_one():
    s = chain(System(), frame=rot.Fixed(), shaft=rot.ElasticShaft(20, J=2, c=200))
    poles = build(s).linearize(inputs=[], outputs=["shaft.b.phi"]).poles()
    assert np.abs(poles).min() == approx(pi / 2 * 10, rel=5e-4)


def test_a_gear_refers_inertia_and_loads_its_support():
    s = chain(System(), source=rot.Torque(tau=3), gear=rot.IdealGear(ratio=4), load=rot.Inertia(J=16))
    result = run(s)
    assert result["source.w"] == approx(3 * T)
    assert result["gear.support.tau"] == approx(9)


def test_a_planetary_gear_with_its_ring_held():
    s = System()
    s.source, s.gear = rot.Torque(tau=1), rot.IdealPlanetary(ratio=3)
    s.load, s.frame = rot.Inertia(J=2), rot.Fixed()
    for pair in ((s.source.b, s.gear.sun), (s.gear.carrier, s.load.a), (s.gear.ring, s.frame.a)):
        s.connect(*pair)
    result = run(s)
    assert result["load.w"] == approx(2 * T)
    assert result["source.w"] == approx(8 * T)


def test_a_belt_settles_at_its_ratio():
    s = chain(System(), motor=rot.ConstantSpeed(w_fixed=10), belt=rot.Belt(radius_a=0.1, radius_b=0.4, c=1e4, d=200),
              load=rot.Inertia(J=1), drag=rot.Damper(d=2), frame=rot.Fixed())  # fmt: skip
    result = with_accounts(s).simulate(3, rtol=1e-9)
    assert [result["load.w"][-1], result["belt.f"][-1]] == approx([2.5, 12.5])
    assert_balances(result)


def test_sensors():
    s = chain(System(), drive=rot.Position(), meter=rot.PowerSensor(), gauge=rot.TorqueSensor(), body=rot.Inertia(J=2))
    s.equation(s.drive.phi_ref == sin(time))
    s.other = rot.Accelerate(a_ref=2)
    absolute = [rot.AngleSensor(), rot.SpeedSensor(), rot.AccSensor()]
    s.absolute, s.relative = absolute, [rot.RelAngleSensor(), rot.RelSpeedSensor(), rot.RelAccSensor()]
    s.connect(s.body.b, *(sensor.a for sensor in absolute), *(sensor.b for sensor in s.relative))
    s.connect(s.other.b, *(sensor.a for sensor in s.relative))
    result = run(s, start={"other.phi": 0, "other.w": 0})
    expected = {
        "absolute[0].phi": np.sin(T), "absolute[1].w": np.cos(T), "absolute[2].acceleration": -np.sin(T),
        "relative[0].phi_rel": np.sin(T) - T**2, "relative[1].w_rel": np.cos(T) - 2 * T,
        "relative[2].a_rel": -np.sin(T) - 2, "gauge.tau": -2 * np.sin(T), "meter.power": -np.sin(2 * T),
    }  # fmt: skip
    for name, values in expected.items():
        assert result[name] == approx(values, abs=1e-7), name


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda: rot.ElasticShaft(0), "whole number"),
        (lambda: rot.BearingFriction([1, 2]), r"rows \(speed, friction\)"),
        (lambda: rot.Brake([(0, -1)]), "negative"),
        (lambda: rot.LossyGear([(0, 90, 90, 0, 0)]), "efficiencies"),
    ],
)
def test_bad_structure_is_refused(part, message):
    with pytest.raises(ModelError, match=message):
        part()
