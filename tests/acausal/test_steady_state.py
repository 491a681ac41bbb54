"""Steady states and trimming, against closed forms and long runs."""

import numpy as np
import pytest
from pytest import approx

import systems
from acausal import (
    Discrete,
    InputError,
    ModelError,
    System,
    Variable,
    build,
    delay,
    der,
    linear,
    pre,
    sample,
    sin,
    time,
    when,
)
from components import blocks
from components.rotational import AngleSensor, BearingFriction, ElastoBacklash, QuadraticSpeedDependentTorque
from tests.acausal.linear_rigs import equations, shaft, speed_loop, two_masses, viscous


def interpreted(system):
    return build(system, backend="interpreted")


def test_free_masses_keep_their_momentum():
    point = interpreted(two_masses()).steady_state(inputs={"source.tau": 0}, start={"body.w": 21, "load.w": 0})
    assert (point["body.w"], point["load.w"], point["shaft.tau"]) == approx((1, 1, 0), abs=1e-9)


def test_an_accelerating_shaft_has_none():
    with pytest.raises(ModelError, match=r"No steady state.*\.w"):
        interpreted(two_masses()).steady_state(inputs={"source.tau": 5})


@pytest.mark.parametrize("rate", [lambda x: 1, lambda x: 1 + x * x, lambda x: sin(100 * np.pi * time) - x])
def test_what_never_rests_has_none(rate):
    with pytest.raises(ModelError, match="x would keep changing"):
        equations(lambda s: [der(s.x) == rate(s.x)]).steady_state()


def test_meters_and_named_states_may_advance():
    s = shaft(drag=viscous(2))
    s.work, s.turns = Variable("J"), Variable()
    s.equation(der(s.work) == s.source.source_power, der(s.turns) == s.body.w)
    point = interpreted(s).steady_state(inputs={"source.tau": 6}, advancing="turns")
    assert (point["body.w"], point["der(work)"]) == approx((3, 18))


def test_a_fan_from_rest_where_its_law_has_no_slope():
    model = interpreted(shaft(fan=QuadraticSpeedDependentTorque(tau_nominal=-8, w_nominal=100)))
    assert model.steady_state(inputs={"source.tau": -2})["body.w"] == approx(-50)


def test_a_table_is_read_at_the_time_and_held():
    model = interpreted(shaft(drag=viscous(2)))
    assert model.steady_state(inputs={"source.tau": ([0, 2], [0, 8])}, time=1)["body.w"] == approx(2)


def test_a_stable_point_is_preferred_unless_a_start_is_given():
    model = equations(lambda s: [der(s.x) == (s.x - 0.1) * (4 - s.x * s.x)])
    assert model.steady_state()["x"] == approx(-2)
    assert model.steady_state(start={"x": 0.2})["x"] == approx(0.1)


def test_play_is_taken_up():
    s = two_masses(ElastoBacklash(c=1e4, d=10, play=0.2))
    s.connect(s.body.b, s.add("near", viscous(1)).b)
    s.connect(s.load.b, s.add("far", viscous(3)).b)
    point = interpreted(s).steady_state(inputs={"source.tau": 8})
    assert (point["load.w"], point["shaft.phi_rel"]) == approx((2, -0.1006))


@pytest.mark.parametrize("first", [0, 30, -30])
@pytest.mark.parametrize(("torque", "speed"), [(1, 0), (7, 10), (-3, -2)])
def test_friction_slides_or_sticks(first, torque, speed):
    model = interpreted(shaft(bearing=BearingFriction(tau_c=2, d=0.5)))
    point = model.steady_state(inputs={"source.tau": torque}, start={"body.w": first})
    assert (point["body.w"], point["bearing.tau"]) == approx((speed, torque), abs=1e-7)
    assert point["bearing.mode"] == np.sign(speed)


def test_whens_on_the_way_act():
    def switched(*statements):
        s = System()
        s.x, s.level = Variable(), Discrete(start=10)
        s.equation(der(s.x) == s.level - s.x, *(when(test(s.x), {s.level: value}) for test, value in statements))
        return interpreted(s)

    assert switched((lambda x: x > 5, 7)).steady_state()["x"] == approx(7)
    with pytest.raises(ModelError, match="events keep changing level"):
        switched((lambda x: x > 5, 0), (lambda x: x < 4, 10)).steady_state()


@pytest.mark.parametrize("period", [None, 0.01])
@pytest.mark.parametrize(("limit", "speed"), [(100, 10), (12, 6)])
def test_a_speed_loop_within_and_at_its_limit(period, limit, speed):
    model = speed_loop(period=period, y_max=limit)
    point = model.steady_state(inputs={"pi.u_s": 10})
    assert point["body.w"] == approx(speed)
    later = model.simulate(0.5, start=point, rtol=1e-9)
    assert later["body.w"] == approx(speed) and later["pi.x_i"] == approx(point["pi.x_i"])


@pytest.mark.filterwarnings("ignore:The point lies on a kink")
def test_a_limited_integrator_stops_at_its_limit():
    model = speed_loop(blocks.LimIntegrator(y_max=12), Ti=None)
    assert model.steady_state(inputs={"pi.u_s": 5})["body.w"] == approx(5)
    point = model.steady_state(inputs={"pi.u_s": -10})
    assert point["body.w"] == approx(-6)
    with pytest.warns(linear.LinearizationWarning, match="saturated in block0"):
        model.linearize(at=point)


def test_a_speed_taken_from_sampled_angles():
    s = shaft(drag=viscous(2))
    s.encoder, s.rate = AngleSensor(), blocks.DiscreteTransferFunction(b=[100, -100], a=[1, 0], period=0.01)
    s.connect(s.body.b, s.encoder.a)
    s.connect(s.encoder.phi, s.rate.u)
    s.equation(s.source.tau == 3 * (10 - s.rate.y))
    assert interpreted(s).steady_state()["body.w"] == approx(6)


def test_a_sampled_fixed_point_and_a_dead_time():
    s = System()
    s.x, s.d = Variable(), Discrete(start=1)
    s.equation(when(sample(0.1), {s.d: (pre(s.d) + 2 / pre(s.d)) / 2}), der(s.x) == s.d - delay(s.x, 0.3))
    assert interpreted(s).steady_state()["x"] == approx(np.sqrt(2))


def test_trimming_inputs_and_parameters():
    model = interpreted(shaft(fan=QuadraticSpeedDependentTorque(tau_nominal=-8, w_nominal=100)))
    point = model.steady_state(hold={"body.w": 50}, solve_for="source.tau")
    assert point["source.tau"] == approx(2)
    assert model.simulate(1, start=point)["body.w"] == approx(50)
    point = model.steady_state(inputs={"source.tau": 2}, hold={"body.w": 80}, solve_for="fan.w_nominal")
    assert point["fan.w_nominal"] == approx(160)
    assert model.simulate(1, start=point)["body.w"] == approx(80)


def test_trimming_that_cannot_succeed():
    model = speed_loop(y_max=12)
    with pytest.raises(ModelError, match=r"holds body\.w at 10 by pi\.u_s"):
        model.steady_state(hold={"body.w": 10}, solve_for="pi.u_s")
    with pytest.raises(InputError, match="takes 1 held values"):
        model.steady_state(solve_for="pi.u_s")
    with pytest.raises(InputError, match=r"Cannot solve for pi\.y"):
        model.steady_state(hold={"body.w": 1}, solve_for="pi.y")
    with pytest.raises(InputError, match="finite number"):
        model.steady_state(hold={"body.w": np.nan}, solve_for="pi.u_s")


@pytest.mark.parametrize(("scenario", "speed"), [("pump", 303.217), ("conveyor", 77.563), ("hoist", 308.619)])
def test_a_loaded_induction_motor_from_no_guess(scenario, speed):
    model = systems.get("motor-start").model(scenario)
    point = model.steady_state({"load_time": 0})
    assert point["speed"] == approx(speed, abs=1e-3)
    trimmed = model.steady_state({"load_time": 0}, {"load_torque": 0}, hold={"speed": speed}, solve_for="load_torque")
    assert trimmed["load_torque"] == approx(point["load_torque"], rel=1e-3)


def test_an_induction_motor_has_none_in_the_stator_frame():
    with pytest.raises(ModelError, match="frame that turns with its supply"):
        systems.get("motor-start").model(frame="stator").steady_state()


def winder():
    """A roll whose radius grows as it turns, against a constant pull."""
    law = lambda s: [der(s.r) == 1e-4 * s.w, (1 + s.r**4) * der(s.w) == 100 - 50 * s.r - s.w]  # noqa: E731
    return equations(law, "r w")


@pytest.mark.parametrize("radius", [0.2, 1])
def test_a_frozen_state_keeps_its_start(radius):
    point = winder().steady_state(start={"r": radius}, frozen="r")
    assert (point["r"], point["w"]) == approx((radius, 100 - 50 * radius))


def test_a_frozen_state_goes_with_a_trim():
    model = equations(lambda s: [der(s.T) == 1e-3 * s.i**2, der(s.i) == s.u - (1 + s.T) * s.i], "T i", "u")
    assert model.steady_state(start={"T": 2}, frozen="T", hold={"i": 5}, solve_for="u")["u"] == approx(15)


def test_only_a_state_can_be_frozen():
    model = equations(lambda s: [der(s.x) == -s.x, der(s.y) == -s.y, s.z == s.x + s.y], "x y z")
    with pytest.raises(InputError, match="z cannot be frozen"):
        model.steady_state(frozen="z")


def test_a_state_that_grows_for_ever_is_not_taken_for_steady():
    model = equations(lambda s: [der(s.r) == 1e-3 * s.w, s.r**4 * der(s.w) == 100 * (1 - s.w * s.r)], "r w")
    with pytest.raises(ModelError, match=r"r\b.* would keep changing.*frozen="):
        model.steady_state(start={"r": 0.2, "w": 5})


def test_a_locus_keeps_frozen_states():
    model = equations(lambda s: [der(s.T) == -1e-3 * s.T, der(s.i) == 1 - s.R * (1 + s.T) * s.i], "T i", R=1)
    point = model.steady_state(start={"T": 2}, frozen="T")
    assert linear.parameter_locus(model, "R", [1, 2], point, frozen="T").poles[:, 0] == approx([-3, -6])
