"""Rope, skip, brake, sequencer and motion diagram, against closed forms and the energy balance."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from acausal import AcausalError, SimulationError, System, build
from components import rotational as rot
from components import translational as tr
from components.hoisting import BrakeSequencer, HoistRope, HoldingBrake, MotionDiagram, Skip
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

G, EA, MU, LENGTH, MASS = 9.81, 1.5e7, 0.9, 130, 500
STATIC = (MASS + MU * LENGTH / 2) * G * LENGTH / EA


def hoist(drive):
    s = chain(System(), drive=drive, rope=HoistRope(length=LENGTH, EA=EA, mu=MU))
    s.skip = Skip(m=400, payload=100)
    s.connect(s.rope.b, s.skip.a)
    return with_accounts(s)


@pytest.fixture(scope="module")
def winder():
    return hoist(tr.Accelerate(a_ref=0, start={"s": 0, "v": 0}))


def test_a_rope_at_rest_carries_the_skip_and_itself(winder):
    result = winder.simulate(1, start={"skip.acceleration": 0, "skip.v": 0})
    assert result["rope.stretch"] == approx(STATIC, rel=1e-6)
    assert result["rope.tension"] == approx((MASS + MU * LENGTH) * G, rel=5e-4)  # to within the strain


@pytest.mark.parametrize("wound", [0, 100])
def test_the_bounce_is_that_of_a_continuous_rope(winder, wound):
    hanging = LENGTH - wound
    root = brentq(lambda x: x * np.tan(x) - MU * hanging / MASS, 0, 1.5)
    point = winder.simulate(1, start={"drive.s": wound, "rope.stretch": 0.01, "skip.v": 0}).at(0)
    with pytest.warns(UserWarning, match="steady"):
        pole = max(winder.linearize("drive.a_ref", "skip.s", point).poles(), key=abs)
    assert abs(pole) == approx(root / hanging * np.sqrt(EA / MU), rel=1e-3)
    assert -pole.real / abs(pole) == approx(0.002 * abs(pole) / 2)


def test_energy_balances_while_a_bouncing_load_is_wound_in(winder):
    result = winder.simulate(15, inputs={"drive.a_ref": 1}, start={"rope.stretch": STATIC, "skip.v": 0}, rtol=1e-10)
    assert result["rope.hanging"][-1] == approx(17.5)
    assert result["rope.tension"][-1] == approx((MASS + MU * 17.5) * (G + 1), rel=2e-3)
    assert result["drive.b.f"][-1] == approx(-result["rope.tension"][-1] - MU * 122.5)
    assert_balances(result, 1e-8)


def test_an_undamped_bounce_keeps_its_action_as_the_rope_shortens(winder):
    start = {"drive.v": 2, "rope.stretch": STATIC, "skip.v": 2.05}
    result = winder.simulate(50, times=np.linspace(0, 50, 25001), start=start, parameters={"rope.T_damping": 0})
    early, late = (np.ptp(result["skip.v"][rows]) for rows in (result.time < 0.5, result.time > 49.7))
    masses = (MASS + MU * LENGTH / 3) / (MASS + MU * 30 / 3)
    assert late / early == approx((LENGTH / 30) ** 0.25 * masses**0.75, rel=0.02)


def test_a_slack_rope_does_not_push(winder):
    result = winder.simulate(1, start={"rope.stretch": 0, "skip.v": 3}, parameters={"rope.mu": 0})
    assert result.at(3 / G)["skip.s"] == approx(9 / (2 * G), rel=1e-5)
    assert result["rope.tension"].min() == approx(0, abs=1e-5)  # the event is located to 1e-11 m
    assert_balances(result, 1e-4)


@pytest.mark.parametrize(("speed", "message"), [(10, "Overwind"), (-10, "run off the drum")])
def test_the_ends_of_the_rope_end_the_run(winder, speed, message):
    with pytest.raises(SimulationError, match=message):
        winder.simulate(20, start={"drive.v": speed, "skip.v": speed, "rope.stretch": STATIC})


def test_the_brake_lets_go_when_its_torque_falls_to_the_load_and_holds_again():
    s = chain(System(), load=rot.Torque(tau=-50), rotor=rot.Inertia(J=1), brake=HoldingBrake(tau_brake=200, T=0.1))
    result = with_accounts(s).simulate(3, inputs={"brake.release": ([0, 1, 1, 3], [1, 1, 0, 0])})
    assert result.time[result["brake.mode"] != 0][0] == approx(-0.1 * np.log(1 - 0.8 * 0.75), rel=1e-4)
    assert result.at(0.9)["rotor.w"] - result.at(0.4)["rotor.w"] == approx(-25)
    assert result["rotor.w"][-1] == approx(0, abs=1e-9)
    assert_balances(result, 1e-5)


def step(at, height=1):
    return [0, at, at, 100], [0, 0, height, height]


@pytest.fixture(scope="module")
def sequencer():
    return build(BrakeSequencer(load_max=1000, lever=0.1))


def stages(result):
    return [result.time[result["stage"] >= stage][0] for stage in range(1, int(result["stage"][-1]) + 1)]


@pytest.mark.parametrize(
    ("start", "torque_at", "times"), [(step(1), 0, [1, 1.3, 1.8]), (step(1), 2, [1, 2, 2.5]), (1, 0, [0, 0.3, 0.8])]
)
def test_the_brake_lifts_only_once_the_torque_is_proved(sequencer, start, torque_at, times):
    result = sequencer.simulate(7, inputs={"start": start, "load": 900, "tau": step(torque_at, 90), "arrived": step(5)})
    assert stages(result) == approx([*times, 5, 5.5])
    assert result.time[result["release"] > 0][[0, -1]] == approx([times[1], 5])
    assert [result.at(t)["enable"] for t in (times[0] + 0.15, 5.4, 5.65, 6)] == approx([0.5, 1, 0.5, 0])


@pytest.mark.parametrize(("load", "torque", "alarm"), [(([0, 2, 3], [1100, 1100, 0]), 200, 1), (900, 80, 0)])
def test_an_overload_or_a_weak_motor_keeps_the_brake_on(sequencer, load, torque, alarm):
    result = sequencer.simulate(5, inputs={"start": step(1), "load": load, "tau": torque, "arrived": 0})
    assert (result["release"].max(), result["alarm"][-1]) == (0, alarm)


@pytest.fixture(scope="module")
def diagram():
    speeds = dict(v_leave=1, v_run=5, v_creep=0.4, acceleration=0.8, deceleration=1.1)
    return build(MotionDiagram(distance=80, leave_length=4, creep_length=1.5, T_jerk=1.2, **speeds))


def test_the_diagram_is_consistent_and_keeps_its_limits(diagram):
    result = diagram.simulate(35, times=np.linspace(0, 35, 35001), inputs={"go": step(1)})
    t, s, v, a, period = result.time, result["s"], result["v"], result["a"], result["period"]
    assert np.abs(cumulative_trapezoid(a, t, initial=0) - v).max() < 1e-6
    assert np.abs(cumulative_trapezoid(v, t, initial=0) - s).max() < 1e-6
    assert (s[-1], a.max(), a.min()) == approx((80, 0.8, -1.1))
    assert np.abs(np.diff(a)).max() / 1e-3 == approx(1.1 * np.pi / 2.4, rel=1e-4)
    assert list(np.unique(period)) == list(range(8))
    assert (v[period == 1].max(), v[period == 3].min(), v[period == 5].max()) == approx((1, 5, 0.4))
    assert (s[period == 2][0], s[period == 5][0]) == approx((4, 78.5), abs=1e-3)


@pytest.mark.parametrize(("name", "value"), [("distance", 30), ("leave_length", 1), ("creep_length", 0.2)])
def test_a_diagram_that_does_not_fit_is_refused(diagram, name, value):
    with pytest.raises(AcausalError, match=f"{name} is too short"):
        diagram.simulate(1, inputs={"go": 0}, parameters={name: value})
