"""Friction that sticks, against closed forms, with every integration method."""

import numpy as np
import pytest
from pytest import approx

from acausal import System, build, pi, sin, time, where
from components import rotational as rot
from components import translational as tr
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain
from tests.models import METHODS, change_times

pytestmark = pytest.mark.parametrize("method", METHODS)


def driven(torque, **parts):
    s = chain(System(), source=rot.Torque(), **parts)
    s.equation(s.source.tau == torque)
    return s


def first_motion(result, name, after=0):
    """The last instant of rest before the speed leaves zero."""
    return result.time[np.flatnonzero((np.abs(result[name]) > 1e-12) & (result.time > after))[0] - 1]


def test_a_held_shaft_does_not_creep(method):
    s = driven(4.9 + 0.099 * sin(time), body=rot.Inertia(J=1e-3), bearing=rot.BearingFriction(tau_c=5))
    result = build(s).simulate(1e4, method=method)
    assert not result["body.phi"].any()
    assert result["bearing.tau"] == approx(result["source.tau"])


def test_a_coasting_shaft_stops_and_stays(method):
    s = driven(1, body=rot.Inertia(J=2, start={"w": 10}), bearing=rot.BearingFriction(tau_c=5))
    result = build(s).simulate(1e4, method=method)
    assert result.time[result["bearing.mode"] == 0][0] == approx(5)
    assert result["body.phi"][-1] == approx(25, abs=1e-7)


def test_an_oscillator_loses_the_same_stroke_in_each_swing(method):
    s = chain(System(), wall=tr.Fixed(), spring=tr.Spring(c=1), mass=tr.Mass(m=1, start={"s": 10.5}),
              guide=tr.SupportFriction(f_c=1))  # fmt: skip
    result = build(s).simulate(30, times=[*pi * np.arange(6), 30], rtol=1e-9, method=method)
    assert result["mass.s"] == approx([10.5, -8.5, 6.5, -4.5, 2.5, -0.5, -0.5], abs=1e-6)


def test_stick_and_slip_behind_a_pulled_spring(method):
    s = chain(System(), pull=tr.ConstantSpeed(v_fixed=0.5, start={"s": 0}), spring=tr.Spring(c=1), mass=tr.Mass(m=1),
              guide=tr.SupportFriction(f_c=1, peak=1.5))  # fmt: skip
    result = build(s).simulate(15, rtol=1e-9, method=method)
    switches = change_times(result, "guide.mode")
    slide = 1.5 * pi  # 2 pi - 2 atan((static - sliding) / speed)
    assert switches == approx(np.cumsum([3, slide, 2, slide]), abs=1e-5)


@pytest.mark.parametrize("inertia", [0, 1])
def test_friction_on_a_shaft_whose_motion_is_imposed(method, inertia):
    s = chain(System(), drive=rot.Position(), body=rot.Inertia(J=inertia), bearing=rot.BearingFriction(tau_c=2, d=0.5))
    s.equation(s.drive.phi_ref == sin(time))
    t = np.linspace(0, 10, 41)
    result = build(s).simulate(10, times=t, method=method)
    assert -result["drive.b.tau"] == approx(2 * np.sign(np.cos(t)) + 0.5 * np.cos(t) - inertia * np.sin(t))


def test_an_imposed_speed_that_rests_and_reverses(method):
    s = chain(System(), drive=rot.Speed(), bearing=rot.BearingFriction(tau_c=2, peak=1.5))
    profile = ([0, 1, 2, 3, 4, 5, 6], [0, 0, 1, 0, 0, -1, 1])
    times = [0.5, 1.5, 2.5, 3.5, 4.5, 5.25, 5.75]
    result = build(s).simulate(6, times=times, inputs={"drive.w_ref": profile}, method=method)
    assert result["bearing.mode"].tolist() == [0, 1, 1, 0, -1, -1, 1]
    assert result["bearing.tau"][[1, 2, 4, 5, 6]] == approx([2, 2, -2, -2, 2])


@pytest.mark.parametrize("size", [1e-8, 1e-6, 1e3])
def test_an_imposed_motion_that_starts_gently(method, size):
    s = chain(System(), drive=rot.Position(), bearing=rot.BearingFriction(tau_c=2))
    s.equation(s.drive.phi_ref == -size * time**4)
    assert build(s).simulate(10, method=method)["bearing.tau"][-1] == -2


@pytest.mark.filterwarnings("ignore:The model needs the derivative")
def test_an_imposed_speed_that_jumps(method):
    s = chain(System(), drive=rot.Speed(), bearing=rot.BearingFriction(tau_c=2))
    s.equation(s.drive.w_ref == where(time < 1, 0, where(time < 2, 3, where(time < 3, -3, 0))))
    result = build(s).simulate(4, times=[0.5, 1.5, 2.5, 3.5], method=method)
    assert result["bearing.mode"].tolist() == [0, 1, -1, 0]
    assert result["bearing.tau"][1:3] == approx([2, -2])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("ratio", [1, 3, -0.25])
@pytest.mark.parametrize("peaks", [(1, 1), (1.5, 1.1)])
def test_two_elements_on_one_body_break_away_at_the_sum_of_their_limits(method, sign, ratio, peaks):
    static, sliding = 2 * peaks[0] + 5 * peaks[1] / abs(ratio), 2 + 5 / abs(ratio)
    # Loaded almost to the limit one way, and then past it the other way, at t = 3.
    load = sign * static * where(time < 1, 0.99 * time, 0.99 - 1.99 * (time - 1) / 2)
    s = driven(load, body=rot.Inertia(J=1), bearing=rot.BearingFriction(tau_c=2, peak=peaks[0]),
               gear=rot.IdealGear(ratio=ratio), brake=rot.Brake(fn_max=10, f_normalized=1, peak=peaks[1]))  # fmt: skip
    result = build(s).simulate(4, method=method)
    assert first_motion(result, "body.w") == approx(3, abs=1e-6)
    assert result["body.w"][-1] == approx(-sign * (static - sliding + static * 1.99 / 4), rel=1e-5)
    assert np.abs(result["bearing.tau"]).max() <= 2 * peaks[0] + 1e-6
    assert np.abs(result["brake.tau"]).max() <= 5 * peaks[1] + 1e-6


def test_a_released_brake_leaves_the_load_to_the_bearing(method):
    s = driven(4, body=rot.Inertia(J=1), bearing=rot.BearingFriction(tau_c=3), brake=rot.Brake(fn_max=10))
    s.equation(s.brake.f_normalized == 1 - time)
    assert first_motion(build(s).simulate(2, method=method), "body.w") == approx(0.8, abs=1e-6)


def test_a_clutch_shares_momentum_and_locks(method):
    s = chain(System(), motor=rot.Inertia(J=1, start={"w": 12}), clutch=rot.Clutch(fn_max=6, f_normalized=1),
              load=rot.Inertia(J=3))  # fmt: skip
    result = with_accounts(s).simulate(5, method=method)
    assert result.time[result["clutch.mode"] == 0][0] == approx(3)
    assert [result["motor.w"][-1], result["load.w"][-1], result["lost"][-1]] == approx([3, 3, 54])


def test_a_freewheel_takes_along_and_overruns(method):
    s = driven(where(time < 1, 3, -1), motor=rot.Inertia(J=1), wheel=rot.OneWayClutch(), load=rot.Inertia(J=2))
    result = build(s).simulate(3, times=[1, 3], method=method)
    assert result["motor.w"] == approx([1, -1])
    assert result["load.w"] == approx([1, 1])


def hoist(torque, **more):
    """A weight of 60 N.m behind two gears: 10 N.m at the motor, 10 / 0.72 to lift and 10 * 0.42 when lowered."""
    s = driven(torque, motor=rot.Inertia(J=1), **more, first=rot.LossyGear(ratio=2, eta1=0.9, eta2=0.7),
               second=rot.LossyGear(ratio=3, eta1=0.8, eta2=0.6))  # fmt: skip
    s.weight = rot.ConstantTorque(tau_constant=-60)
    s.connect(s.weight.b, s.second.b)
    return with_accounts(s)


@pytest.mark.parametrize("braked", [0, 1])
@pytest.mark.parametrize(("slope", "limit"), [(1, 10 / 0.72), (-1, 4.2)])
def test_lossy_gears_in_series_hold_between_lifting_and_lowering(method, slope, limit, braked):
    brake = {"brake": rot.Brake(fn_max=4, f_normalized=1)} if braked else {}
    result = hoist(10 + slope * time, **brake).simulate(10, rtol=1e-8, method=method)
    start = abs(limit - 10) + 2 * braked
    assert first_motion(result, "motor.w") == approx(start, abs=1e-5)
    assert result["motor.w"][-1] == approx(slope * (10 - start) ** 2 / 2, rel=1e-5)
    assert_balances(result)


def test_lossy_gears_in_series_stop_and_reverse(method):
    result = hoist(9 + 12 * sin(time), brake=rot.Brake(fn_max=4, f_normalized=1)).simulate(20, rtol=1e-8, method=method)
    assert set(result["first.mode"]) == {-1, 0, 1}
    assert_balances(result)


def test_dry_loads_hold_and_then_oppose(method):
    s = driven(time, body=rot.Inertia(J=1), wheel=tr.IdealRollingWheel(radius=0.5), brake=tr.Brake(fn_max=4))
    s.turning, s.sliding = rot.SignTorque(tau_nominal=-1, peak=2), tr.SignForce(f_nominal=-2)
    s.connect(s.turning.b, s.body.b)
    s.connect(s.sliding.b, s.brake.b)
    result = with_accounts(s).simulate(6, inputs={"brake.f_normalized": 1}, method=method)
    assert first_motion(result, "body.w") == approx(4, abs=1e-6)
    assert result["body.w"][-1] == approx(4, rel=1e-5)


def test_tables_over_speed(method):
    s = chain(System(), drive=rot.Speed(), bearing=rot.BearingFriction([(0, 3), (1, 1), (3, 2)]),
              brake=rot.Brake([(0, 1), (4, 0.5)], fn_max=8, f_normalized=1),
              gear=rot.LossyGear([(0, 0.5, 0.5, 0, 0), (4, 0.9, 0.9, 0, 0)], ratio=2),
              load=rot.Damper(d=1), frame=rot.Fixed())  # fmt: skip
    s.equation(s.drive.w_ref == time - 2)
    result = build(s).simulate(4, times=[0, 2.5, 4], method=method)
    assert result["bearing.tau"] == approx([-1.5, 2, 1.5])
    assert result["brake.tau"] == approx([-3, 3.75, 3])
    assert result["gear.a.tau"] == approx([-0.5 / 0.7, 0.125 / 0.55, 0.5 / 0.7])
