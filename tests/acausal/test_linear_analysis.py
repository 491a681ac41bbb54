"""Loops, margins, step figures, modes and loci, against closed forms and the textbook optima."""

import control
import numpy as np
import pytest
from pytest import approx

from acausal import InputError, ModelError, build, der, linear
from tests.acausal.linear_rigs import cascade, equations, speed_loop, two_masses

pytestmark = pytest.mark.filterwarnings("error")
W = np.geomspace(1, 1e4, 9)
S = 1j * W


@pytest.fixture(scope="module")
def drive():
    model = cascade()
    return model, model.steady_state(inputs={"filter.u": 100})


def figures(system):
    found = linear.step_figures(system)
    return found.overshoot, 1e3 * found.first_entry, found.bandwidth, found.phase_bandwidth


def test_the_modulus_optimum_with_the_outer_loop_open(drive):
    model, point = drive
    loop = linear.open_loop(model, "current.u_m", point, opened="speed.y")
    gain = 1 / (8e-4 * S * (4e-4 * S + 1))
    for system, expected in (
        (loop.gain, gain),
        (loop.sensitivity, 1 / (1 + gain)),
        (loop.closed_loop, gain / (1 + gain)),
    ):
        assert linear.frequency_response(system, W) == approx(expected)
    assert loop.margins.phase_margin == approx(65.53, abs=0.005) and loop.margins.gain_margin == np.inf
    assert figures(loop.closed_loop) == approx((4.32, 1.657, 1766, 1768), rel=5e-4)


def test_the_symmetric_optimum_with_the_inner_loop_closed(drive):
    model, point = drive
    found = linear.open_loop(model, "sensor.w", point).margins
    assert found.phase_margin == approx(32.75, abs=0.005) and found.gain_margin == approx(3) and found.stable
    assert figures(model.linearize("filter.u", "w", point)) == approx((6.24, 5.301, 708, 458), rel=3e-3)


def test_two_signals_cut_at_once(drive):
    model, point = drive
    loop = linear.open_loop(model, ["speed.u_m", "current.u_m"], point)
    poles = (np.sort_complex(system.poles().round(2)) for system in (loop.closed_loop, model.linearize(at=point)))
    assert next(poles) == approx(next(poles), abs=0.02)


def test_a_loop_written_as_equations_is_cut_at_the_point_of_the_closed_model():
    model = equations(lambda s: [s.y == s.k * (s.u - s.x), der(s.x) == s.y - s.x**2], "x y", "u", k=1)
    point = model.steady_state({"k": 4}, {"u": 3}, {"x": 1})
    assert linear.frequency_response(linear.open_loop(model, "y", point).gain, W) == approx(4 / (S + 4))


def test_an_algebraic_loop_is_cut():
    model = equations(lambda s: [s.y == s.u - s.x**3, s.x == 2 * s.y], "x y", "u")
    assert linear.open_loop(model, "y", model.steady_state(inputs={"u": 9})).gain.D == approx(24)


@pytest.mark.parametrize("period", [None, 0.05])
@pytest.mark.parametrize("gain", [3, 20])
def test_margins_agree_with_those_from_polynomials(gain, period):
    loop = control.tf(gain, [1, 3, 3, 1])
    loop = control.c2d(loop, period) if period else loop
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("warnings.warn", lambda *_, **__: None)
        factor, phase, nearest, phase_crossover, crossover, _ = control.stability_margins(loop, method="poly")
    found = linear.margins(loop)
    assert (found.gain_margin, found.phase_margin) == approx((factor, phase), rel=1e-4)
    assert (found.crossover, found.phase_crossover) == approx((crossover, phase_crossover), rel=1e-4)
    assert found.stable == (gain < 8)
    if not period:
        assert found.peak_sensitivity == approx(1 / nearest)


def test_a_sharp_resonance_is_not_missed():
    s = control.tf("s")
    found = linear.margins(1 / s * 1e6 / (s**2 + 0.2 * s + 1e6))
    assert (found.gain_margin, found.phase_crossover, found.stable) == approx((0.2, 1000, False))


@pytest.mark.parametrize("damping", [0.02, 0.3, 0.6])
def test_step_figures_of_a_second_order_lag(damping):
    found = linear.step_figures(control.tf(-200, [1, 20 * damping, 100]))
    rate, swing = 10 * damping, 10 * np.sqrt(1 - damping**2)
    assert (found.final, found.peak_time, found.phase_bandwidth) == approx((-2, np.pi / swing, 10))
    assert found.overshoot == approx(100 * np.exp(-np.pi * rate / swing))
    t = np.linspace(0, 4 / rate, 400_001)
    inside = np.abs(np.exp(-rate * t) * (np.cos(swing * t) + rate / swing * np.sin(swing * t))) < 0.05
    assert (found.first_entry, found.last_entry) == approx((t[inside][0], t[~inside][-1]), abs=t[1])


def test_step_figures_over_far_apart_time_constants():
    found = linear.step_figures(control.tf(0.99, [1e-5, 1]) + control.tf(0.01, [100, 1]))
    assert (found.overshoot, found.last_entry) == approx((0, 1e-5 * np.log(0.99 / 0.04)), rel=1e-5)


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (control.tf(1, [1, 0]), "does not settle"),
        (control.tf(1, [1, 0, 1]), "does not settle"),
        (control.tf([1, 0], [1, 1]), "settles at zero"),
        (control.ss(-1, [[1, 1]], 1, 0), "one input and one output"),
        (3, "Give a linear system"),
    ],
)
def test_what_has_no_step_figures(system, message):
    with pytest.raises(InputError, match=message):
        linear.step_figures(system)


def test_modes_and_steady_gains_of_two_masses():
    plant = build(two_masses()).linearize(
        "source.tau", ["load.w", "shaft.tau"], states=["body.w", "load.w", "shaft.phi_rel", "load.phi"]
    )
    *rigid, swing = linear.modes(plant)
    frequency = np.sqrt(1e4 * (1 / 0.1 + 1 / 2))
    assert (swing.frequency, swing.damping) == approx((frequency, 10 / 1e4 * frequency / 2))
    shares = {"shaft_phi_rel": 0.5, "body_w": 1 / 2.1, "load_w": 0.05 / 2.1, "load_phi": 0}
    assert swing.participation == approx(shares, abs=1e-9)
    assert [mode.frequency for mode in rigid] == approx([0] * len(rigid), abs=1e-6)
    assert "shaft_phi_rel 50%" in str(linear.modes(plant))
    assert linear.steady_gain(plant)[:, 0] == approx([np.inf, -2 / 2.1])


def test_the_locus_over_a_gain_is_the_locus_over_its_parameter():
    model, factors = speed_loop(), np.linspace(0.1, 3, 12)
    point = model.steady_state(inputs={"pi.u_s": 10})
    by_gain = linear.root_locus(linear.open_loop(model, "pi.y", point).gain, factors)
    by_parameter = linear.parameter_locus(model, "pi.k", 3 * factors, point, remove_advancing=True)
    expected = np.sort_complex([np.roots([0.5, 2 + 3 * k, 15 * k]) for k in factors])
    assert np.sort_complex(by_gain.poles) == approx(expected) and np.sort_complex(by_parameter.poles) == approx(
        expected
    )
    assert by_gain.zeros == approx([-5])


def test_branches_cross_and_follow_the_steady_state():
    model = equations(lambda s: [der(s.x) == s.u - s.x**2, der(s.y) == -3 * s.y], "x y", "u")
    values = np.linspace(1, 4, 14)
    locus = linear.parameter_locus(model, "u", values, model.steady_state(inputs={"u": 1}))
    assert locus.poles == approx(np.column_stack([-3 + 0 * values, -2 * np.sqrt(values)]))
    with pytest.raises(ModelError, match="At u = -1: No steady state"):
        linear.parameter_locus(model, "u", [1, -1])


def test_the_margins_of_many_lags_in_a_row():
    count = 60
    found = linear.margins(control.ss(np.eye(count, k=-1) - np.eye(count), np.eye(count, 1), np.eye(count)[-1:], 0))
    assert found.phase_crossover == approx(np.tan(np.pi / count))
    assert found.gain_margin == approx(np.cos(np.pi / count) ** -count)


def test_a_signal_in_no_loop_has_no_loop_gain():
    model = equations(lambda s: [der(s.x) == s.u - s.x, s.y == 2 * s.x], "x y", "u")
    with pytest.raises(InputError, match="Nothing comes back to y"):
        linear.open_loop(model, "y", model.steady_state())


def test_a_fast_pole_does_not_shuffle_the_slow_ones():
    rates = lambda s: [der(s.x) == -s.k * s.x, der(s.y) == -1000 * s.y, der(s.z) == -3000 * s.z]  # noqa: E731
    model = equations(rates, "x y z", k=1)
    values = np.geomspace(1, 1e6, 25)
    poles = linear.parameter_locus(model, "k", values).poles
    assert poles[:, np.argsort(-poles[0].real)] == approx(
        -np.column_stack([values, 1000 + 0 * values, 3000 + 0 * values])
    )
