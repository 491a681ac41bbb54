import numpy as np
import pytest

from acausal import (
    Component,
    Discrete,
    Input,
    ModelError,
    Parameter,
    Variable,
    build,
    connect,
    der,
    exp,
    pre,
    sample,
    unchecked,
    when,
    where,
)
from components.rotational import IdealGear, Inertia
from tests.models import Pendulum, model, system


def geared(fast=None, slow=None):
    parts = {
        "fast": Inertia(J=1, start={"w": fast}),
        "gear": IdealGear(ratio=4),
        "slow": Inertia(J=2, start={"w": slow}),
    }
    return build(system(lambda s: [connect(s.fast.b, s.gear.a), connect(s.gear.b, s.slow.a)], **parts))


@pytest.mark.parametrize(("fast", "slow"), [(8, None), (None, 2), (8, 2)])
def test_one_speed_of_geared_inertias_is_enough_and_two_may_agree(fast, slow):
    for result in geared(fast, slow).simulate(1), geared().simulate(1, start={"fast.w": fast, "slow.w": slow}):
        assert (result["fast.w"][0], result["slow.w"][-1]) == pytest.approx((8, 2))


def test_conflicting_speeds_are_refused_by_name():
    m = geared(8, 3)
    with pytest.raises(ModelError, match="conflict") as caught:
        m.simulate(1)
    assert "fast.w" in str(caught.value) and "slow.w" in str(caught.value)
    assert m.simulate(1, start={"fast.w": None})["fast.w"][0] == pytest.approx(12)
    assert m.simulate(1, parameters={"gear.ratio": 8 / 3})["slow.w"][0] == pytest.approx(3)


def test_a_guess_yields_where_a_start_does_not():
    assert model(lambda s: [s.y == 2], y=Variable(guess=5)).simulate(1)["y"][0] == 2
    with pytest.raises(ModelError, match=r"y would be 2, not 5.*guess"):
        model(lambda s: [s.y == 2], y=5).simulate(1)


def test_a_start_of_an_algebraic_variable_fixes_the_state():
    assert model(lambda s: [der(s.x) == 1, s.y == exp(s.x)], x=None, y=3).simulate(1)["x"][0] == pytest.approx(
        np.log(3)
    )


def test_a_start_follows_its_parameter():
    k = Parameter(default=1)
    m = model(lambda s: [der(s.x) == 0], k=k, x=Variable(start=2 * k))
    assert m.simulate(1, parameters={"k": 4})["x"][0] == 8
    assert m.simulate(1, parameters={"k": 4}, start={"x": 1})["x"][0] == 1


def test_initial_equations_give_a_steady_start_through_a_choice():
    class Tank(Component):
        q = Input(default=3)
        h = Variable(guess=1)

        def equations(self):
            yield der(self.h) == self.q - where(self.h > 2, self.h**2 - 2, self.h)

        def initial_equations(self):
            yield der(self.h) == 0

    m = build(Tank)
    assert m.simulate(1)["h"] == pytest.approx(5**0.5)
    assert m.simulate(1, inputs={"q": 1.5})["h"] == pytest.approx(1.5)


def test_a_start_that_has_no_solution_is_refused():
    with pytest.raises(ModelError, match="cannot be started"):
        build(Pendulum()).simulate(1, start={"x": 2})


@pytest.mark.parametrize(
    ("start", "first"),
    [
        ({"x": 0.6, "vx": 0}, (0.6, -0.8, 0, 0)),
        ({"x": 1, "y": 0, "vx": 0, "vy": 3}, (1, 0, 0, 3)),
        ({"x": 1, "vx": None}, (1, 0, 0, 0)),
        ({"x": 0, "y": 1, "vx": 2}, (0, 1, 2, 0)),
    ],
)
def test_a_pendulum_starts_anywhere(start, first):
    result = build(Pendulum()).simulate(2, start=start, rtol=1e-8)
    assert [result[name][0] for name in ("x", "y", "vx", "vy")] == pytest.approx(first, abs=1e-6)
    assert np.ptp((result["vx"] ** 2 + result["vy"] ** 2) / 2 + 9.81 * result["y"]) < 1e-4


def test_a_run_goes_on_from_a_point_as_if_it_had_not_stopped():
    m = model(lambda s: [der(s.x) == s.u - s.k * s.y, when(sample(0.1), {s.y: s.x + pre(s.y) / 2})],
              x=1, y=Discrete(), k=Parameter(default=1), u=Input())  # fmt: skip
    whole = m.simulate(2, inputs={"u": 1}, parameters={"k": 2}, times=[0, 2])
    for t in (0.7, 0.75):
        assert m.simulate(2, begin=t, start=whole.at(t))["x"][-1] == pytest.approx(whole["x"][-1], abs=1e-12)


def test_a_point_starts_another_model_by_name():
    point = geared(8).simulate(1).at(1)
    assert geared(slow=5).simulate(1, start=point)["slow.phi"][-1] == pytest.approx(4)


@pytest.mark.parametrize("order", ["iw", "wi"])
def test_a_steady_condition_gives_its_own_state_in_any_order(order):
    s = system(lambda s: [der(s.i) == 4 - 0.01 * s.w - s.i, der(s.w) == s.i], **{name: Variable() for name in order})
    s.initial_equation(der(s.i) == 0)
    first = build(s).simulate(1).at(0)
    assert (first["i"], first["w"]) == pytest.approx((4, 0))


@pytest.mark.parametrize("order", ["xv", "vx"])
def test_a_load_in_balance_hangs_on_its_spring_and_not_on_its_damper(order):
    members = {name: Variable({"x": "m", "v": "m/s"}[name]) for name in order}
    s = system(lambda s: [der(s.x) == s.v, unchecked(der(s.v) == 10 - 100 * s.x - 2 * s.v)], **members)
    s.initial_equation(der(s.v) == 0)
    result = build(s).simulate(1)
    assert result["x"] == pytest.approx(0.1) and result["v"] == pytest.approx(0)


def test_an_initial_equation_may_name_the_earlier_value_of_a_discrete():
    s = system(lambda s: [der(s.x) == 0, when(sample(1), {s.n: pre(s.n) + 1})], x=Variable(start=5), n=Discrete())
    s.initial_equation(pre(s.n) == s.x)
    assert build(s).simulate(1.5)["n"][-1] == 7


def test_a_start_that_fails_shows_what_was_assumed():
    s = system(lambda s: [der(s.x) == exp(s.x) + s.y**2, der(s.y) == -s.y], x=Variable(), y=Variable(guess=2))
    s.initial_equation(der(s.x) == 0)
    with pytest.raises(ModelError, match="y = 2 was assumed"):
        build(s).simulate(1)
