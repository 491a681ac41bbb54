"""Mechanical examples of the Modelica Standard Library, against the Modelica Association's results."""

import numpy as np
import pytest

from acausal import System, build, clip, cos, pi, sin, time, where
from components import rotational as rot
from components import translational as tr
from tests.components.mechanics import chain
from tests.msl import assert_agrees, listed_modes


def assert_switches_as_listed(case, model, stop):
    result = model.simulate(stop, rtol=1e-8)
    for name, expected in listed_modes(case).items():
        mode = result[f"{name}.mode"]
        changes = [0, *np.flatnonzero(np.diff(mode)) + 1]
        # A mode that lasts no time, such as rest before the first motion, is not listed.
        found = [(mode[k], result.time[k]) for k in changes]
        found = [now for now, later in zip(found, [*found[1:], (0, np.inf)]) if later[1] - now[1] > 1e-6]
        assert [mode for mode, _ in found] == [mode for mode, _ in expected], name
        assert [t for _, t in found] == pytest.approx([t for _, t in expected], abs=2e-5), name


def test_first():
    s = chain(System(), torque=rot.Torque(), inertia1=rot.Inertia(J=0.1), gear=rot.IdealGear(ratio=10),
              inertia2=rot.Inertia(J=2), spring=rot.Spring(c=1e4), inertia3=rot.Inertia(J=2))  # fmt: skip
    chain(s, damper=rot.Damper(d=10), frame=rot.Fixed())
    s.connect(s.inertia2.b, s.damper.a)
    s.equation(s.torque.tau == 10 * sin(2 * pi * 5 * time))
    assert_agrees("first", build(s))


def test_elastic_bearing():
    s = chain(System(), torque=rot.Torque(), shaft=rot.Inertia(J=1), gear=rot.IdealGear(ratio=3),
              spring=rot.Spring(c=1e3), load=rot.Inertia(J=50))  # fmt: skip
    chain(s, frame=rot.Fixed(), springDamper=rot.SpringDamper(c=1e5, d=5), housing=rot.Inertia(J=5))
    s.connect(s.gear.support, s.housing.b)
    s.equation(s.torque.tau == 100 * clip(time / 5, 0, 1))
    assert_agrees("elastic_bearing", build(s))


def test_backlash():
    s, start = System(), {"phi": pi / 2}
    chain(s, frame1=rot.Fixed(), springDamper=rot.SpringDamper(c=2e4, d=50), inertia1=rot.Inertia(J=5, start=start))
    play = rot.ElastoBacklash(c=2e4, d=50, play=pi / 4)
    chain(s, frame2=rot.Fixed(), elastoBacklash=play, inertia2=rot.Inertia(J=5, start=start))
    assert_agrees("backlash", build(s))


def test_coupled_clutches():
    clutch = {"fn_max": 20, "peak": 1.1}
    s = chain(System(), torque=rot.Torque(), J1=rot.Inertia(J=1, start={"w": 10}), clutch1=rot.Clutch(**clutch),
              J2=rot.Inertia(J=1), clutch2=rot.Clutch(**clutch), J3=rot.Inertia(J=1), clutch3=rot.Clutch(**clutch),
              J4=rot.Inertia(J=1))  # fmt: skip
    s.equation(s.torque.tau == 10 * sin(2 * pi * 5 * time), s.clutch1.f_normalized == cos(2 * pi * 0.2 * time))
    s.equation(s.clutch2.f_normalized == where(time >= 0.4, 1, 0), s.clutch3.f_normalized == where(time >= 0.9, 1, 0))
    model = build(s)
    assert_agrees("coupled_clutches", model)
    assert_switches_as_listed("coupled_clutches", model, 1.5)


def test_friction():
    s = chain(System(), torque=rot.Torque(), inertia3=rot.Inertia(J=1, start={"w": 100}),
              clutch=rot.Clutch(fn_max=160, f_normalized=1), inertia2=rot.Inertia(J=0.05, start={"w": 90}),
              spring=rot.SpringDamper(c=160, d=1), brake=rot.Brake(fn_max=1600),
              inertia1=rot.Inertia(J=1, start={"w": 90}))  # fmt: skip
    s.equation(
        s.torque.tau == where(time < 0.5, 200 * sin(100 * time), 0), s.brake.f_normalized == where(time >= 0.5, 1, 0)
    )
    model = build(s)
    assert_agrees("friction", model)
    assert_switches_as_listed("friction", model, 3)


def test_lossy_gear_demo1():
    s = chain(System(), torque1=rot.Torque(), Inertia1=rot.Inertia(J=1), gear=rot.LossyGear(ratio=2, eta1=0.5),
              Inertia2=rot.Inertia(J=1.5))  # fmt: skip
    s.torque2 = rot.Torque()
    s.connect(s.torque2.b, s.Inertia2.b)
    s.equation(s.torque1.tau == 10 * sin(2 * pi * time), s.torque2.tau == -10 + 2.5 * time)
    model = build(s)
    assert_agrees("lossy_gear_demo1", model)
    assert_switches_as_listed("lossy_gear_demo1", model, 0.5)


def test_rolling_wheel():
    s = chain(System(), step=rot.TorqueStep(step_torque=10, start_time=0.1), inertia=rot.Inertia(J=1),
              wheel=tr.IdealRollingWheel(radius=1), mass=tr.Mass(m=1))  # fmt: skip
    s.drag = tr.QuadraticSpeedDependentForce(f_nominal=-10, v_nominal=5)
    s.connect(s.drag.b, s.mass.b)
    assert_agrees("rolling_wheel", build(s))


def test_oscillator():
    s = System()
    for k in "12":
        parts = {"force": tr.Force(), "mass": tr.Mass(m=1, L=1, start={"s": -0.5}),
                 "spring": tr.Spring(c=1e4, s_rel0=1), "fixed": tr.Fixed(s0=1)}  # fmt: skip
        chain(s, **{name + k: part for name, part in parts.items()})
        s.equation(parts["force"].f == sin(2 * pi * 15.9155 * time))
    s.damper1 = tr.Damper(d=10)
    s.connect(s.mass2.b, s.damper1.a)
    s.connect(s.damper1.b, s.fixed2.a)
    assert_agrees("oscillator", build(s))


def test_elasto_gap():
    s, spring, gap = System(), {"c": 10, "d": 1.5, "s_rel0": 1}, {"c": 10, "d": 1.5, "s_rel0": 1.5}
    chain(s, left1=tr.Fixed(s0=-2), springDamper1=tr.SpringDamper(**spring), mass1=tr.Mass(m=1, start={"s": 2}),
          springDamper2=tr.SpringDamper(**spring), right1=tr.Fixed(s0=2))  # fmt: skip
    chain(s, left2=tr.Fixed(s0=-2), elastoGap1=tr.ElastoGap(**gap), mass2=tr.Mass(m=1, start={"s": 2}),
          elastoGap2=tr.ElastoGap(**gap), right2=tr.Fixed(s0=2))  # fmt: skip
    assert_agrees("elasto_gap", build(s))
