"""Blocks against closed forms and scipy.signal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from acausal import AcausalError, ModelError, System, build, sqrt
from components import blocks as b
from tests.models import change_times

T = np.linspace(0, 4, 161)[:-1] + 0.0037  # clear of every step
WAVE = ([0, 1, 3, 4], [0, 2, -2, 0])
U = np.interp(T, *WAVE)
V = T - 1.5


def run(block, times=T, stop=4, **inputs):
    return build(block, backend="interpreted").simulate(stop, times=times, inputs=inputs, rtol=1e-10)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        (b.Constant(k=3), 3 + 0 * T),
        (b.Step(height=2, offset=1, start_time=1), 1 + 2 * (T > 1)),
        (b.Ramp(height=2, duration=2, start_time=1), np.clip(T - 1, 0, 2)),
        (b.Ramp(duration=0, start_time=1), T > 1),
        (b.Sine(f=0.7, phase=1, start_time=1), (T > 1) * np.sin(1.4 * np.pi * (T - 1) + 1)),
        (b.ExpSine(f=1, damping=2), np.exp(-2 * T) * np.sin(2 * np.pi * T)),
        (b.Pulse(period=0.5, width=30), (1 + signal.square(4 * np.pi * T, 0.3)) / 2),
        (b.SawTooth(period=0.5), (1 + signal.sawtooth(4 * np.pi * T)) / 2),
        (b.Trapezoid(period=2, rising=0.2, width=0.5, falling=1), np.interp(T % 2, [0, 0.2, 0.7, 1.7], [0, 1, 1, 0])),
        (b.Trapezoid(period=2, rising=0, width=0.5), T % 2 < 0.5),
        (b.TimeTable(*WAVE, start_time=0.5), np.interp(T - 0.5, *WAVE)),
        (b.TimeTable([0, 1, 2], [5, 6, 7], hold=True), 5 + np.minimum(T // 1, 2)),
        (b.TimeTable([1, 1.5, 2], [0, 1, 0], periodic=True), 1 - abs(2 * (T % 1) - 1)),
        (b.TimeTable([1, 2], [[1, 0], [2, -1]], extrapolate=True), np.array([T, 1 - T])),
    ],
)
def test_sources(block, expected):
    for name, row in [("y", expected)] if expected.ndim == 1 else zip(["y[0]", "y[1]"], expected):
        assert_allclose(run(block)[name], row, atol=1e-12)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        (b.Gain(k=3), 3 * U),
        (b.Abs(), abs(U)),
        (b.Sign(), np.sign(U)),
        (b.Function(lambda u: sqrt(u + 3)), np.sqrt(U + 3)),
        (b.Table1D([-1, 0, 1], [3, 0, 1]), np.interp(U, [-1, 0, 1], [3, 0, 1])),
        (b.Limiter(u_max=1), np.clip(U, -1, 1)),
        (b.DeadZone(u_max=1, u_min=0), np.maximum(U - 1, 0) + np.minimum(U, 0)),
        (b.Quantizer(step=0.3), 0.3 * np.round(U / 0.3)),
        (b.FixedDelay(delay_time=0.4), np.interp(T - 0.4, *WAVE)),
        (b.ZeroOrderHold(period=0.25), np.interp(T // 0.25 * 0.25, *WAVE)),
        (b.UnitDelay(period=0.25, y_start=7), np.interp((T // 0.25 - 1) * 0.25, *WAVE, left=7)),
        (b.GreaterThreshold(threshold=1), U > 1),
        (b.LessThreshold(threshold=1), U < 1),
        (b.Not(), U < 0.5),
        (b.Hysteresis(u_high=1), (T > 0.5) & (T < 2.5)),
        (b.Timer(), (T - 0.25) * (U > 0.5)),
        (b.OnDelay(delay_time=1), (T > 1.25) & (T < 1.75)),
        (b.OnDelay(delay_time=2), 0 * T),
        (b.OffDelay(delay_time=1), (T > 0.25) & (T < 2.75)),
        (b.LimIntegrator(y_max=0.5), np.where(T < 2, np.minimum(T**2, 0.5), np.maximum(0.5 - (T - 2) ** 2, -0.5))),
    ],
)
def test_blocks_with_one_input(block, expected):
    assert_allclose(run(block, u=WAVE)["y"], expected, atol=1e-8)


@pytest.mark.parametrize(
    ("block", "names", "expected"),
    [
        (b.Add(k1=2, k2=3), "u1 u2", 2 * U + 3 * V),
        (b.Sum([2, -1]), "u[0] u[1]", 2 * U - V),
        (b.Feedback(), "u1 u2", U - V),
        (b.Product(), "u1 u2", U * V),
        (b.Division(u2=4), "u1", U / 4),
        (b.Min(), "u1 u2", np.minimum(U, V)),
        (b.Max(), "u1 u2", np.maximum(U, V)),
        (b.Greater(), "u1 u2", U > V),
        (b.And(u2=1), "u1", U > 0.5),
        (b.And(), "u1 u2", 0 * T),
        (b.Or(), "u1 u2", (U > 0.5) | (V > 0.5)),
        (b.Xor(u2=1), "u1", U < 0.5),
        (b.Switch(u3=9), "u1 u2", np.where(V > 0.5, U, 9)),
        (b.VariableLimiter(limit2=-1.5), "u limit1", np.clip(U, -1.5, V)),
        (b.RSFlipFlop(), "S R", (T > 0.25) & (T < 2)),
        (b.TriggeredSampler(), "trigger u", -1.25 * (T > 0.25)),
    ],
)
def test_blocks_with_several_inputs(block, names, expected):
    inputs = dict(zip(names.split(), [WAVE, ([0, 4], [-1.5, 2.5])]))
    assert_allclose(run(block, **inputs)["y"], expected, atol=1e-8)


@pytest.mark.parametrize(
    ("block", "system"),
    [
        (b.Integrator(k=2), ([2], [1, 0])),
        (b.FirstOrder(k=2, T=0.3), ([2], [0.3, 1])),
        (b.Derivative(k=2, T=0.3), ([2, 0], [0.3, 1])),
        (b.SecondOrder(k=2, w=5, D=0.2), ([50], [1, 2, 25])),
        (b.Notch(w=5, D=0.4, depth=0.25), ([1, 1, 25], [1, 4, 25])),
        (b.TransferFunction([1, 2, 3], [2, 3, 9]), ([1, 2, 3], [2, 3, 9])),
        (b.TransferFunction([1, 2], [2, 3, 9, 4]), ([1, 2], [2, 3, 9, 4])),
        (b.TransferFunction([3], [2]), ([3, 3], [2, 2])),
        (b.StateSpace([[0, 1], [-4, -1]], [[0], [1]], [[3, 0]], 2), ([2, 2, 11], [1, 1, 4])),
        (b.Filter(5, f_cut=1), signal.butter(5, 2 * np.pi, analog=True)),
        (b.Filter(3, "bessel", high_pass=True, f_cut=1), signal.bessel(3, 2 * np.pi, "high", True, norm="mag")),
    ],
)
def test_linear_blocks(block, system):
    times = np.linspace(0, 4, 81)
    assert_allclose(run(block, times, u=WAVE)["y"], signal.lsim(system, np.interp(times, *WAVE), times)[1], atol=1e-7)


def test_a_critically_damped_filter_is_3_db_down_at_its_cut_off():
    result = run(b.Filter(3, "critical_damping", f_cut=2), np.linspace(3, 4, 400, endpoint=False), u=_sine(2))
    assert result["y"].std() == pytest.approx(0.5, rel=1e-3)


def _sine(frequency):
    times = np.linspace(0, 4, 2001)
    return times, np.sin(2 * np.pi * frequency * times)


def test_state_space_with_vectors():
    result = run(b.StateSpace([[-1]], [[1, 2]], [[1], [3]], [[0, 0], [0, 1]]), u=[1, 2])
    assert_allclose(result["y[1]"], 15 * (1 - np.exp(-T)) + 2, atol=1e-7)


def test_discrete_transfer_function():
    ticks = np.arange(16) * 0.25
    result = run(b.DiscreteTransferFunction([1, 2, 0.5], [2, -1, 0.3], period=0.25), ticks, u=WAVE)
    assert_allclose(result["y"], signal.lfilter([1, 2, 0.5], [2, -1, 0.3], np.interp(ticks, *WAVE)), atol=1e-12)


def test_slew_rate_limiter():
    result = run(b.SlewRateLimiter(rising=2, falling=-1, Td=1e-5), u=([0, 2, 2], [1, 1, 0]))
    assert_allclose(result["y"], np.interp(T, [0, 0.5, 2, 3], [0, 1, 1, 0]), atol=1e-6)


@pytest.mark.parametrize("period", [None, 0.002, 0.02])
@pytest.mark.parametrize(("height", "shortest"), [(2, 2.5), (-0.18, 0.6), (1e-4, 0.0142)])
def test_jerk_limiter_is_nearly_time_optimal_without_overshoot_or_chatter(height, shortest, period):
    times = np.arange(0, 4, period or 0.002)
    result = run(b.JerkLimiter(rate_max=1, jerk_max=2, period=period), times, u=height)
    progress, jerk = result["y"] / height, np.diff(result["rate"]) / np.diff(times)
    assert progress.max() < 1 + 1e-6 and np.diff(progress).min() > -1e-6
    assert abs(result["rate"]).max() < 1 + 1e-8 and abs(jerk).max() < 2.0001
    assert abs(np.diff(jerk)).sum() < 4 * 2  # up, down and back: the jerk does not go to and fro
    assert progress[times > shortest + 8 * max(0.01, 2 * (period or 0))].min() > 0.995


def test_jerk_limiter_keeps_its_limits_on_any_input():
    random, times = np.random.default_rng(1), np.linspace(0, 20, 4001)
    steps = (np.repeat(np.arange(21.0), 2)[1:-1], np.repeat(random.uniform(-2, 2, 20), 2))
    rate = run(b.JerkLimiter(rate_max=1, jerk_max=2), times, 20, u=steps)["rate"]
    assert 0.999 < abs(rate).max() < 1 + 1e-8
    assert abs(np.diff(rate) / 0.005).max() == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize(
    ("centred", "edges"), [(False, [0, 0.03, 0.2, 0.47]), (True, [0.035, 0.065, 0.2, 0.4, 0.415, 0.485])]
)
def test_pwm_switches_at_exact_times(centred, edges):
    system = System()
    system.duty = b.TimeTable([0, 0.05, 0.15, 0.35], [0.3, -1, 2, 0.7], hold=True)
    system.pwm = b.PWM(centred, period=0.1)
    system.connect(system.duty.y, system.pwm.u)
    assert_allclose(change_times(run(system, None, 0.499), "pwm.y"), edges, atol=1e-15)


def test_a_full_pulse_never_drops():
    assert run(b.Pulse(period=0.1, width=100), None)["y"].min() == 1


def test_timers_count_from_the_start_of_the_run():
    result = build(b.OnDelay(delay_time=1, u=1), backend="interpreted").simulate(9, begin=5)
    assert_allclose(change_times(result, "y"), [6])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b.TimeTable([0, 2, 1], [0, 0, 0]), "1 follows 2"),
        (lambda: b.TimeTable([0, 1], [0]), "one value or row for each point"),
        (lambda: b.Table1D([0, 1], [0, np.nan]), "not finite"),
        (lambda: b.TimeTable([0], [1], periodic=True), "later than its first"),
        (lambda: b.TransferFunction([1, 0], [1]), "more coefficients in b"),
        (lambda: b.TransferFunction([1], [0, 1]), "must not be zero"),
        (lambda: b.StateSpace([[1]], [[1], [2]], [[1]]), "B of StateSpace must be 1 by 1"),
        (lambda: b.Filter(2, "elliptic"), "elliptic"),
        (lambda: b.Filter(0), "order"),
        (lambda: b.Sum(2), "one gain for each input"),
    ],
)
def test_bad_data_are_refused(make, message):
    with pytest.raises(ModelError, match=message):
        make()


def test_crossed_limits_are_refused():
    with pytest.raises(AcausalError, match="u_min"):
        run(b.Limiter(u_max=1, u_min=2), u=0)
