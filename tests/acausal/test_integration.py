import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from acausal import Input, Parameter, SimulationError, Variable, clip, cos, der, sin, sqrt, time, where
from tests.models import model


def robertson(a, b, c):
    return [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b**2, 3e7 * b**2]


def van_der_pol(x, y):
    return [y, 1000 * (1 - x**2) * y - x]


def against_radau(rates, start, times, backend):
    m = model(lambda s: [der(s.y) == rates(*s.y)], backend, y=Variable(start=start))
    expected = solve_ivp(lambda t, y: rates(*y), (0, times[-1]), start, "Radau", times, rtol=1e-9, atol=1e-14).y.T
    return m.simulate(times[-1], times=times), expected


@pytest.mark.parametrize("backend", ["interpreted", "compiled"])
def test_robertson_matches_radau(backend):
    result, expected = against_radau(robertson, [1, 0, 0], np.logspace(-4, 7, 23), backend)
    assert result["y"] == pytest.approx(expected, rel=1e-3, abs=1e-11)
    assert (np.abs(result["y"] - expected) / expected.max(axis=0)).max() < 2e-5
    assert result.statistics["steps"] < 500


def test_van_der_pol_matches_radau():
    result, expected = against_radau(van_der_pol, [2, 0], np.linspace(0, 3000, 31), "compiled")
    assert result["y"][:, 0] == pytest.approx(expected[:, 0], abs=1e-4)
    assert result.statistics["steps"] < 2000


@pytest.mark.parametrize("method", ["explicit", "implicit"])
@pytest.mark.parametrize("rtol", [1e-4, 1e-7, 1e-10])
def test_the_dense_output_follows_the_tolerance(method, rtol):
    result = model(lambda s: [der(s.x) == s.v, der(s.v) == -s.x], x=1, v=0).simulate(30, rtol=rtol, method=method)
    assert np.abs(result["x"] - np.cos(result.time)).max() < 30 * rtol


@pytest.mark.parametrize("rate", [1e4, 1e8, 1e16])
def test_a_stiff_state_is_right_between_the_steps_and_after_a_jump(rate):
    m = model(lambda s: [der(s.x) == rate * (sin(5 * time) + where(time >= 1, 1, 0) - s.x) + 5 * cos(5 * time)], x=0)
    times = np.linspace(0, 3, 3000)
    expected = np.sin(5 * times) - np.expm1(-rate * np.maximum(times - 1, 0))
    assert m.simulate(3, times=times)["x"] == pytest.approx(expected, abs=1e-5)


def test_small_states_are_as_accurate_as_large_ones():
    m = model(
        lambda s: [der(s.x) == s.v, der(s.v) == -s.x], x=Variable(start=1e-9, nominal=1e-9), v=Variable(nominal=1e-9)
    )
    assert m.simulate(300)["x"][-1] == pytest.approx(1e-9 * np.cos(300), abs=1e-12)


def test_auto_returns_to_the_explicit_method_when_the_stiffness_ends():
    m = model(lambda s: [der(s.x) == where(time < 1, 1e6, 1) * (sin(20 * time) - s.x)], x=0)
    assert m.simulate(20).statistics["method_switches"] == 2


@pytest.mark.parametrize("size", [2, 20])  # the smaller gets a step of its own
def test_machine_code_and_the_interpreter_agree_to_the_bit(size):
    def run(backend):
        m = model(
            lambda s: [der(s.x) == sin(time * np.arange(size)) - s.x * sum(s.x**2)], backend, x=Variable(size=size)
        )
        return m.simulate(3)["x"]

    assert (run("compiled") == run("interpreted")).all()


def test_the_output_grid_does_not_change_the_solution():
    m = model(lambda s: [der(s.x) == sin(5 * time) - s.x**3], x=1)
    ends = {m.simulate(2, times=times)["x"][-1] for times in (None, [2], np.linspace(0, 2, 777))}
    assert len(ends) == 1


def test_a_table_input_is_followed_exactly_with_its_steps_and_its_derivative():
    m = model(lambda s: [der(s.x) == s.u, s.slope == der(s.u)], x=0, slope=None, u=Input())
    result = m.simulate(5, inputs={"u": ([1, 2, 2, 4], [1, 3, -1, 0])}, times=[0, 1.5, 2, 5])
    assert result["u"] == pytest.approx([1, 2, -1, 0], abs=1e-14)
    assert result["slope"].tolist() == [0, 2, 0.5, 0]
    assert result["x"] == pytest.approx([0, 1.75, 3, 2], abs=1e-12)


def test_a_pickled_model_and_result_give_the_same_values():
    m = model(lambda s: [der(s.x) == -s.k * s.x, s.y == s.k * s.x], x=1, y=None, k=Parameter(default=1))
    result = m.simulate(1, parameters={"k": 2}, start={"x": None, "y": 4})
    assert pickle.loads(pickle.dumps(m)).simulate(1)["y"][-1] == m.simulate(1)["y"][-1]
    assert (pickle.loads(pickle.dumps(result))["y"] == result["y"]).all()


def test_runs_in_threads_do_not_disturb_each_other():
    m = model(lambda s: [der(s.x) == -s.k * s.x, s.y == 2 * s.x], x=1, y=None, k=Parameter(default=1))
    with ThreadPoolExecutor(4) as pool:
        ends = list(pool.map(lambda k: m.simulate(1, parameters={"k": k})["y"][-1], range(40)))
    assert ends == pytest.approx(2 * np.exp(-np.arange(40)), abs=1e-6)


@pytest.mark.parametrize("method", ["auto", "explicit", "implicit"])
@pytest.mark.parametrize(
    ("equations", "words"),
    [
        (lambda s: [der(s.x) == s.x**2, s.y == 0], "step size has collapsed, because of x"),
        (lambda s: [der(s.x) == -1, s.y == sqrt(s.x)], r"y is not a number \(NaN\), with x = -"),
        (lambda s: [der(s.x) == -1, der(s.y) == clip(sqrt(s.x), 0, 5)], r"der\(y\) is not a number"),
        (lambda s: [der(s.x) == -1, s.y**2 == s.x], "No solution was found for y"),
    ],
)
def test_a_failure_gives_the_time_the_culprit_and_the_result_so_far(equations, words, method):
    with pytest.raises(SimulationError, match=words) as caught:
        model(equations, x=1, y=None).simulate(2, method=method)
    assert caught.value.time == pytest.approx(1, abs=1e-4)
    assert caught.value.result.time[-1] == pytest.approx(1, abs=1e-4)
    assert np.isfinite(caught.value.result["x"]).all()


def test_a_run_that_would_never_end_is_ended():
    with pytest.raises(SimulationError, match="too small to finish, because of x"):
        model(lambda s: [der(s.x) == 1e12 * (cos(time) - s.x)], x=0).simulate(1, method="explicit")


def test_the_runtimes_own_sine_and_cosine_match_libm():
    times = np.sort(np.random.default_rng(1).choice([-1, 1], 20000) * np.logspace(-8, 9, 20000))
    m = model(lambda s: [s.s == sin(time), s.c == cos(time)], s=None, c=None)
    result = m.simulate(times[-1], begin=times[0], times=times)
    assert np.abs([result["s"] - np.sin(times), result["c"] - np.cos(times)]).max() < 3e-16
