"""Sensitivities against closed forms, and against central differences of plain runs."""

import numpy as np
import pytest

from acausal import (
    Discrete,
    Input,
    InputError,
    ModelError,
    Parameter,
    SimulationError,
    System,
    Variable,
    build,
    call,
    clip,
    delay,
    der,
    floor,
    hypot,
    interpolate,
    no_event,
    pre,
    sample,
    sin,
    sqrt,
    time,
    when,
    where,
)  # fmt: skip
from acausal.studies.names import with_values
from components import electrical, rotational
from systems.motor_start import MotorStart
from tests.components.mechanics import random_train
from tests.models import Pendulum, circuit, model


def P(value):
    return Parameter(default=value)


def agrees_with_differences(m, stop, values, names, tolerance=2e-4, step=1e-5, **options):
    """The rows are irregular, so that none falls on an event."""
    options = with_values(m._executable, {"times": stop * np.sqrt(np.linspace(0.013, 0.997, 23)), **options}, values)
    found = m.sensitivities(stop, list(values), rtol=1e-9, **options)
    for by, value in values.items():
        change = step * (abs(value) or 1)
        above, below = (
            m.simulate(stop, rtol=1e-12, **with_values(m._executable, options, {by: value + sign * change}))
            for sign in (1, -1)
        )
        expected = {name: (above[name] - below[name]) / (2 * change) for name in names}
        assert max(np.abs(column).max() for column in expected.values()) > 1e-6
        for name, column in expected.items():
            allowed = tolerance * np.abs(column).max() + 1e-9 * np.abs(above[name]).max() / change
            np.testing.assert_allclose(found[name, by], column, rtol=0, atol=allowed, err_msg=f"{name} by {by}")


@pytest.mark.parametrize("backend", ["interpreted", "compiled"])
def test_lag_by_a_parameter_an_input_and_a_start_value(backend):
    m = model(lambda s: [s.T * der(s.x) == s.u - s.x, s.y == s.T * s.x**2], backend, T=P(0.5), u=Input(), x=1, y=None)
    s = m.sensitivities(2, ["T", "u", "x"], inputs={"u": 3}, rtol=1e-9)
    t, decay = s.time, np.exp(-s.time / 0.5)
    x, by_T = 3 - 2 * decay, -2 * decay * t / 0.25
    np.testing.assert_allclose(s.result["x"], x, atol=1e-7)
    np.testing.assert_allclose(s["x"], np.column_stack([by_T, 1 - decay, decay]), atol=1e-7)
    np.testing.assert_allclose(s["y", "T"], x**2 + x * by_T, atol=1e-6)
    np.testing.assert_allclose(s["der(x)", "u"], decay / 0.5, atol=1e-6)


def test_parameters_and_defaults_follow_until_they_are_set():
    a = P(2)
    m = model(lambda s: [der(s.x) == s.b + s.u], a=a, b=P(a**2), u=Input(default=10 * a), x=Variable(start=100 * a))

    def slope(**options):
        return m.sensitivities(1, ["a", "b"], times=[1], **options)["x"][0]

    assert slope() == pytest.approx([114, 1])
    assert slope(parameters={"b": 7}) == pytest.approx([110, 1])
    assert slope(inputs={"u": 7}) == pytest.approx([104, 1])
    assert slope(start={"x": 7}) == pytest.approx([14, 1])


def test_vectors_keep_their_indices():
    m = model(lambda s: [der(s.x) == s.k * s.k], k=Parameter(size=2, default=[1, 3]), x=Variable(size=2, start=0))
    np.testing.assert_allclose(m.sensitivities(1, "k", times=[1])["x", "k"], [[[2, 0], [0, 6]]])


def ball():
    def equations(s):
        return [der(s.h) == s.v, der(s.v) == -s.g, when(s.h < s.floor, {s.v: -s.e * pre(s.v)})]

    return model(equations, h=1, v=0, g=P(9.81), e=P(0.8), floor=P(0))


def test_bouncing_ball_in_closed_form():
    t, g, e = 0.7, 9.81, 0.8
    s = ball().sensitivities(t, ["e", "g", "h"], times=[t], rtol=1e-10)
    # After the first bounce, v = (1 + e) sqrt(2 g h0) - g t.
    speed = np.sqrt(2 * g)
    assert s["v"][0] == pytest.approx([speed, (1 + e) / speed - t, (1 + e) * g / speed], rel=1e-8)


def test_bouncing_ball():
    agrees_with_differences(ball(), 3, {"e": 0.8, "g": 9.81, "floor": 0, "h": 1}, ["h", "v"])


def test_relay_with_hysteresis_and_a_recorded_time():
    def equations(s):
        yield der(s.x) == s.power * s.on - s.x
        yield when(s.x > 1 + s.band, {s.on: 0, s.last: time, s.rate: pre(der(s.x))})
        yield when(s.x < 1 - s.band, {s.on: 1})

    m = model(equations, x=0, on=Discrete(start=1), last=Discrete(), rate=Discrete(), power=P(2), band=P(0.2))
    agrees_with_differences(m, 5, {"power": 2, "band": 0.2}, ["x", "last", "rate"])


def test_one_event_sets_off_another():
    def equations(s):
        yield der(s.x) == s.k * (1 + s.n)
        yield der(s.y) == s.x - s.y * s.n
        yield when(s.x > 1, {s.x: pre(s.y) / 4, s.n: pre(s.n) + s.k * s.y})
        yield when(pre(s.n) > 0.1, {s.y: 2 * pre(s.y) + pre(s.x**2)})

    agrees_with_differences(model(equations, x=0, y=0, n=Discrete(), k=P(1.1)), 2.5, {"k": 1.1}, ["x", "y", "n"])


def test_time_events_move():
    m = model(lambda s: [der(s.x) == where(time > s.T, 3, 1) + floor(s.f * time)], x=0, T=P(0.4), f=P(2))
    s = m.sensitivities(1.2, ["T", "f"], times=[0.3, 1.2])
    np.testing.assert_allclose(s["x"], [[0, 0], [-2, (1 + 2) / 2**2]], atol=1e-9)


def test_sampled_control_with_pulse_width_modulation():
    def equations(s):
        error = s.goal - s.x
        yield when(sample(s.Ts), {s.total: pre(s.total) + s.Ts * error, s.duty: clip(s.k * error + s.total, 0.1, 0.9)})
        yield s.L * der(s.x) == where(s.duty > (time / s.Ts) % 1, 2, 0) - s.x

    m = model(equations, x=0, total=Discrete(), duty=Discrete(), goal=P(1), k=P(0.7), L=P(0.2), Ts=P(0.03))
    agrees_with_differences(m, 1, {"k": 0.7, "L": 0.2, "goal": 1, "Ts": 0.03}, ["x", "duty"])


def test_friction_sticks_and_slips():
    s = System("shaft")
    s.drive, s.body = rotational.Torque(), rotational.Inertia(J=0.1)
    s.bearing = rotational.BearingFriction(tau_c=1, peak=1.3)
    s.A = Parameter("N.m", default=1.6)
    s.connect(s.drive.b, s.body.a)
    s.connect(s.body.b, s.bearing.a)
    s.equation(s.drive.tau == s.A * sin(5 * time))
    values = {"A": 1.6, "body.J": 0.1, "bearing.tau_c": 1, "bearing.peak": 1.3}
    agrees_with_differences(build(s), 3, values, ["body.w", "body.phi"])


@pytest.mark.parametrize("inductive", [False, True])
def test_diode_rectifier(inductive):
    s = circuit(
        ground=None,
        source=(electrical.SineVoltage(V=10, f=50), 1, 0),
        coil=(electrical.Inductor(L=2e-3), 1, 2),
        diode=(electrical.IdealDiode(Vknee=0.7, inductive=inductive), 2, 3),
        capacitor=(electrical.Capacitor(C=1e-3), 3, 0),
        load=(electrical.Resistor(R=20), 3, 0),
    )
    s.ground = electrical.Ground()
    s.connect(s.ground.p, s.source.n)
    values = {"source.V": 10, "source.f": 50, "coil.L": 2e-3, "diode.Vknee": 0.7, "load.R": 20}
    agrees_with_differences(build(s), 0.1, values, ["capacitor.v", "coil.i"])


def test_nonlinear_loop_and_steady_start():
    s = System("model")
    s.x, s.y, s.z, s.k = Variable(guess=1), Variable(guess=1), Variable(), P(2)
    s.equation(s.y**3 + s.k * s.y == s.x + s.z, s.z == sin(s.y) / s.k)
    s.equation(der(s.x) == where(time > 0.5, 3, s.k) - s.y * s.x)
    s.initial_equation(der(s.x) == 0)
    agrees_with_differences(build(s), 2, {"k": 2}, ["x", "y", "z"])


@pytest.mark.parametrize(
    "rate",
    [
        lambda s: no_event(where(s.x > s.k, 3, 1)),
        lambda s: where(s.x < s.k, sqrt(s.k - s.x) * (s.k - s.x) + 1, 3),
        lambda s: 1 + der(clip(2 * time, 0, s.k)),
        lambda s: 1 + interpolate(s.k * s.x, [0, 0.3, 0.5, 2], [0, 1, 0.2, 3]),
        lambda s: 1 + interpolate(s.k * s.x, [0, 0.3, 0.3, 2], [0, 1, 2, 3]),
        lambda s: 3 - der(interpolate(s.k * s.x, [0, 0.3, 0.5, 2], [0, 1, 1.1, 3])),
        lambda s: 1 + hypot(s.x, s.k * s.x),
    ],
)
def test_jumps_and_kinks_with_or_without_events(rate):
    m = model(lambda s: [der(s.x) == rate(s)], x=0, k=P(0.7))
    agrees_with_differences(m, 1.5, {"k": 0.7}, ["x"], step=1e-4)


def test_a_brief_stretch_between_two_kinks_is_not_stepped_over():
    m = model(lambda s: [der(s.x) == 1, der(s.y) == abs(abs(s.x - 0.71) - s.k)], x=0, y=0, k=P(1e-3))
    assert m.sensitivities(1.5, "k")["y", "k"][-1] == pytest.approx(-1.5 + 4e-3, abs=1e-4)


def test_dead_time_in_a_relay_loop():
    def equations(s):
        return [der(s.x) == delay(where(s.x < 1, s.k, 0) - s.x / 2, s.T, 0) - s.x]

    agrees_with_differences(model(equations, x=0, k=P(3), T=P(0.3)), 3, {"k": 3, "T": 0.3}, ["x"], step=1e-4)


def test_table_input_with_a_step():
    m = model(lambda s: [der(s.x) == where(s.u > s.k, 2, 1) * s.u - s.x], x=0, k=P(0.5), u=Input())
    agrees_with_differences(m, 3, {"k": 0.5}, ["x"], inputs={"u": ([0, 1, 2, 2], [0, 1, 1, 0.2])})


def test_going_on_from_a_point():
    m = ball()
    point = m.simulate(1, parameters={"g": 5}).at(1)
    found = m.sensitivities(3, "e", start=point, begin=1, times=[3], rtol=1e-10)
    above, below = (m.simulate(3, start=point, begin=1, parameters={"e": e})["h"][-1] for e in (0.80001, 0.79999))
    assert found["h", "e"][0] == pytest.approx((above - below) / 2e-5, rel=1e-5)


def test_motor_start():
    values = {"motor.Rs": 0.79, "motor.Lm": 0.15, "motor.J": 0.0145, "load_time": 0.2, "load_torque": 10}
    agrees_with_differences(build(MotorStart()), 0.3, values, ["speed", "current", "torque"])


def test_events_that_part_are_refused():
    def equations(s):
        return [
            der(s.x) == s.held,
            when(sample(0.25), {s.held: where(time >= s.T, 1, 0)}),
            s.y == where(time >= s.T, 1, 0),
        ]

    m = model(equations, x=0, y=None, held=Discrete(), T=P(0.5))
    with pytest.raises(SimulationError, match=r"t = 0.5 s.*time < T.* coincides with another event, and T moves"):
        m.sensitivities(1, "T")


def test_python_code_is_refused_only_where_it_is_affected():
    def equations(s):
        yield call(sample(0.1), lambda: lambda t, x: -x, [s.x], [s.u])
        yield der(s.x) == s.k * s.u
        yield der(s.y) == s.gain * s.u

    m = model(equations, x=1, y=0, u=Discrete(), k=P(1), gain=P(2))
    assert m.sensitivities(1, "gain")["y", "gain"][-1] == pytest.approx(0.9**10 - 1)
    with pytest.raises(SimulationError, match="k affects the call of Python code that sets u"):
        m.sensitivities(1, "k")


def test_a_jump_without_an_event_in_an_iterated_loop_is_refused():
    m = model(lambda s: [s.y**3 + s.y == no_event(where(s.x > s.k, 3, 1)), der(s.x) == s.y], x=0, y=None, k=P(0.3))
    with pytest.raises(SimulationError, match="the equations for y jump without an event"):
        m.sensitivities(1, "k")


@pytest.mark.parametrize("seed", [2, 55])
def test_trains_of_sticking_parts_agree_at_every_tolerance(seed):
    """Several parts stop at once, and watches that rest on their bounds raise events by rounding."""
    m, times = build(random_train(seed)), np.linspace(0.1, 1.5, 8)
    by = [name for name in m.parameters if name.endswith(".J")][:2]
    found = [m.sensitivities(1.5, by, times=times, rtol=rtol) for rtol in (1e-8, 1e-9, 1e-10)]
    *rough, fine = (np.array([s[state] for state in m.states]) for s in found)
    np.testing.assert_allclose(rough, [fine, fine], atol=1e-4 * np.abs(fine).max())


def test_changing_states_are_refused():
    with pytest.raises(ModelError, match="states are chosen among"):
        build(Pendulum).sensitivities(1, "L")


@pytest.mark.parametrize(
    ("by", "options", "message"),
    [
        ("gg", {}, "Did you mean 'g'"),
        ([], {}, "at least one"),
        ("time", {}, "cannot be varied"),
        ("h", {"start": {"h": None}}, "no start value"),
        ("g", {"rtoll": 1}, "Did you mean 'rtol'"),
    ],
)
def test_bad_arguments(by, options, message):
    with pytest.raises(InputError, match=message):
        ball().sensitivities(1, by, **options)
