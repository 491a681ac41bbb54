"""Linear models, against mass and stiffness matrices and derivatives in closed form."""

import control
import numpy as np
import pytest
from pytest import approx

from acausal import (
    Discrete,
    InputError,
    ModelError,
    System,
    Variable,
    build,
    der,
    linear,
    minimum,
    sin,
    sqrt,
    when,
    where,
)
from acausal.linear import LinearizationWarning
from components.rotational import BearingFriction, ConstantSpeed, Fixed, Inertia, Position, SpringDamper, Torque
from tests.acausal.linear_rigs import equations, shaft, speed_loop, two_masses, viscous

pytestmark = pytest.mark.filterwarnings("error")
W = np.geomspace(0.1, 1e4, 23)
S = 1j * W


@pytest.mark.parametrize("count", [2, 5, 40])
def test_inertia_chains_equal_their_matrices(count):
    rng = np.random.default_rng(count)
    J, c, d = rng.uniform(0.05, 3, count), rng.uniform(1e3, 1e5, count - 1), rng.uniform(0.1, 5, count - 1)
    s = System()
    bodies = [s.add(f"body{k}", Inertia(J=J[k])) for k in range(count)]
    for k in range(count - 1):
        spring = s.add(f"spring{k}", SpringDamper(c=c[k], d=d[k]))
        s.connect(bodies[k].b, spring.a)
        s.connect(spring.b, bodies[k + 1].a)
    s.connect(s.add("first", Torque()).b, bodies[0].a)
    s.connect(s.add("last", Torque()).b, bodies[-1].b)
    twist = np.diff(np.eye(count), axis=0)
    K, D = (twist.T @ np.diag(values) @ twist for values in (c, d))
    expected = np.stack([p * np.linalg.inv(np.diag(J) * p**2 + D * p + K)[:, [0, -1]] for p in S], axis=-1)
    model, speeds = build(s), [f"body{k}.w" for k in range(count)]
    for remove in (False, True):
        plant = model.linearize(["first.tau", "last.tau"], speeds, remove_advancing=remove)
        assert isinstance(plant, control.StateSpace) and plant.nstates == 2 * count - remove
        assert linear.frequency_response(plant, W) == approx(expected, rel=1e-6, abs=1e-12)
    # Undamped, the zeros at the driven end are the modes with that end clamped.
    undamped = model.steady_state({f"spring{k}.d": 0 for k in range(count - 1)}, {"first.tau": 0, "last.tau": 0})
    found = linear.zeros(model.linearize("first.tau", "body0.w", undamped))
    clamped = np.sqrt(np.linalg.eigvals(K[1:, 1:] / J[1:, None]).real)
    assert np.sort(found.imag[found.imag > 0]) == approx(np.sort(clamped))


def test_names_and_the_order_of_states():
    states = ["load.w", "body.w", "load.phi", "body.phi"]
    plant = build(two_masses()).linearize("source.tau", ["load.w", "der(body.w)"], states=states)
    assert plant.input_labels == ["source_tau"] and plant.state_labels == [n.replace(".", "_") for n in states]
    assert plant.A[0] == approx([-5, 5, -5e3, 5e3]) and plant.D[:, 0] == approx([0, 10])


def test_an_angle_that_is_shown_or_held_by_a_spring_stays():
    model = build(two_masses())
    assert model.linearize("source.tau", "load.phi", remove_advancing=True).nstates == 4
    assert model.linearize("source.tau", "shaft.tau", remove_advancing=True).nstates == 3
    held = shaft(spring=SpringDamper(c=1, d=1))
    held.connect(held.spring.a, held.add("wall", Fixed()).a)
    assert build(held).linearize(outputs="body.w", remove_advancing=True).nstates == 2


def test_at_an_instant_and_from_a_parameter():
    model = equations(lambda s: [der(s.x) == s.u - s.k * sin(s.x), s.y**3 + s.y == s.k * s.x], "x y", "u", k=2)
    point = model.simulate(1, inputs={"u": 3}, parameters={"k": 1.5}).at(0.4)
    with pytest.warns(LinearizationWarning, match="not steady: x"):
        plant = model.linearize(["u", "k"], "y", point)
    x, slope = point["x"], 1 / (3 * point["y"] ** 2 + 1)
    found = np.block([[plant.A, plant.B], [plant.C, plant.D]])
    assert found == approx(np.array([[-1.5 * np.cos(x), 1, -np.sin(x)], [1.5 * slope, 0, x * slope]]))


def test_a_parameter_acts_through_other_parameters_and_discretes():
    s = System()
    s.x, s.level, s.drag = Variable(), Discrete(), shaft(drag=viscous(2))
    s.equation(s.level == s.drag.body.J**2, der(s.x) == s.level - s.x, s.drag.source.tau == 0)
    model = build(s)
    assert linear.steady_gain(model.linearize("drag.body.J", "x", model.steady_state())) == approx(1)


def driven_through_a_spring(source):
    s = System()
    s.source, s.spring, s.body = source, SpringDamper(c=50, d=2), Inertia(J=0.5)
    s.connect(s.source.b, s.spring.a)
    s.connect(s.spring.b, s.body.a)
    return s


def test_a_derivative_of_the_input_is_refused_only_where_the_response_needs_it():
    model = build(driven_through_a_spring(Position()))
    follows = (2 * S + 50) / (0.5 * S**2 + 2 * S + 50)
    plant = model.linearize("source.phi_ref", ["body.phi", "body.w"])
    assert linear.frequency_response(plant, W)[:, 0] == approx(np.array([follows, S * follows]))
    with pytest.raises(ModelError, match=r"spring\.tau needs der\(source\.phi_ref\)"):
        model.linearize("source.phi_ref", "spring.tau")


def test_so_is_that_of_a_parameter():
    s = System()
    s.source, s.body = ConstantSpeed(w_fixed=3), Inertia(J=2)
    s.connect(s.source.b, s.body.a)
    model = build(s)
    assert model.linearize("source.w_fixed", "body.energy").D == approx(6)
    with pytest.raises(ModelError, match=r"needs der\(source\.w_fixed\)"):
        model.linearize("source.w_fixed", "body.a.tau")


def test_a_signal_added_at_a_connected_input():
    model = speed_loop()
    point = model.steady_state({"pi.k": 5}, {"pi.u_s": 10})
    plant, pi = 1 / (0.5 * S + 2), 5 * (1 + 1 / (0.2 * S))
    found = linear.frequency_response(model.linearize("source.tau", ["body.w", "source.tau"], point), W)
    assert found[:, 0] == approx(np.array([plant, S**0]) / (1 + plant * pi))
    opened = model.linearize(["source.tau", "pi.u_s"], "body.w", point, opened="pi.u_m")
    assert linear.frequency_response(opened, W)[0] == approx(np.array([plant, plant * pi]))


@pytest.mark.parametrize("period", [None, 0.01])
def test_a_saturated_limiter_is_reported(period):
    model = speed_loop(y_max=12, period=period)
    model.linearize("pi.u_s", "body.w", model.steady_state(inputs={"pi.u_s": 5}))
    for wish in (10, -10):
        with pytest.warns(LinearizationWarning, match="limiter is saturated in pi"):
            plant = model.linearize("pi.u_s", "body.w", model.steady_state(inputs={"pi.u_s": wish}))
        assert linear.steady_gain(plant) == 0


@pytest.mark.parametrize(
    "limited", [lambda u: minimum(u, 2), lambda u: where(u >= 2, 2, u), lambda u: u * minimum(1, 2 / abs(u))]
)
def test_limiters_in_other_forms(limited):
    model = equations(lambda s: [der(s.x) == limited(s.u + 1) - s.x], inputs="u")
    assert model.linearize("u", "x", model.steady_state()).B == 1
    with pytest.warns(LinearizationWarning, match="limiter"):
        assert model.linearize("u", "x", model.steady_state(inputs={"u": 3})).B == approx(0)


def test_stuck_friction_is_reported():
    model = build(shaft(bearing=BearingFriction(tau_c=2, d=0.5)))
    sliding = model.linearize("source.tau", "body.w", model.steady_state(inputs={"source.tau": 7}))
    assert linear.steady_gain(sliding) == approx(2)
    with pytest.warns(LinearizationWarning, match="stuck in bearing"):
        assert not model.linearize("source.tau", "body.w", model.steady_state(inputs={"source.tau": 1})).B.any()


@pytest.mark.parametrize("law", [abs, lambda x: minimum(x, 0), lambda x: where(x > 0, 2 * x, x / 2)])
def test_a_kink_is_reported(law):
    model = equations(lambda s: [der(s.x) == s.u - law(s.x) - 3 * s.x], inputs="u")
    with pytest.warns(LinearizationWarning, match="kink"):
        model.linearize()
    model.linearize(at=model.steady_state(inputs={"u": -1e-3}))


def test_a_smooth_law_with_abs_is_no_kink():
    assert equations(lambda s: [der(s.x) == -s.x * abs(s.x) - s.x]).linearize().A == -1


def test_a_value_caught_at_events_is_reported():
    s = System()
    s.x, s.caught = Variable(), Discrete()
    s.equation(der(s.x) == s.caught - s.x, when(s.x > 1, {s.caught: s.x}))
    with pytest.warns(LinearizationWarning, match="caught is set at events"):
        build(s).linearize()


def test_a_root_at_zero_is_refused():
    with pytest.raises(ModelError, match="y has no derivative"):
        equations(lambda s: [der(s.x) == -s.x, s.y == sqrt(s.x)], "x y").linearize(outputs="y")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"inputs": "body.w"}, "not an input"),
        ({"inputs": ["pi.u_s", "pi.u_s"]}, "named twice"),
        ({"outputs": "body.ww"}, "Did you mean"),
        ({"opened": "pi.u_s"}, "nothing in the model feeds it"),
        ({"opened": "body.w"}, "not a signal that can be cut"),
        ({"states": ["body.w"]}, "3 independent variables"),
        ({"pade": 0}, "pade must be"),
        ({"discrete": True}, "Nothing in the model is sampled"),
        ({"at": 1.5}, "at= takes a point"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        speed_loop().linearize(**arguments)


def test_a_pendulum_whose_states_are_chosen_in_the_run():
    def law(s):
        yield from (der(s.x) == s.vx, der(s.y) == s.vy, s.x**2 + s.y**2 == 4, s.push == s.u)
        yield from (der(s.vx) == s.push - s.pull * s.x - s.vx, der(s.vy) == -9.81 - s.pull * s.y - s.vy)

    model = equations(law, "x y vx vy pull push", "u")
    point = model.steady_state(start={"x": 1.2, "y": -1.6})
    assert (point["x"], point["y"]) == approx((0, -2), abs=1e-9)
    for opened, source in (((), "u"), ("push", "push")):
        plant = model.linearize(source, "x", point, opened=opened)
        assert linear.frequency_response(plant, W) == approx(1 / (S**2 + S + 9.81 / 2))
