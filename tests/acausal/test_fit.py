"""Fits: against linear regression, against known parameters, and where the data do not suffice."""

import numpy as np
import pandas
import pytest
from pytest import approx
from scipy import stats

from acausal import (
    Discrete,
    FitWarning,
    Input,
    InputError,
    Parameter,
    SimulationError,
    build,
    call,
    der,
    pre,
    sample,
    when,
)
from systems.motor_start import MotorStart
from systems.motors import PUMP
from tests.models import model

pytestmark = pytest.mark.filterwarnings("error::acausal.FitWarning")
T = np.linspace(0, 2, 101)


def noise(size, seed=0, count=None):
    return np.random.default_rng(seed).normal(0, size, count or len(T))


def line():
    return model(lambda s: [der(s.x) == s.k], x=0, k=Parameter(default=1, max=5))


def lag():
    return model(lambda s: [s.R * s.C * der(s.v) == s.u - s.v], v=0, u=Input(default=1), **parameters(R=1, C=1, L=1))


def parameters(**values):
    return {name: Parameter(default=value, min=0) for name, value in values.items()}


def test_pump_motor_from_a_noisy_direct_start():
    m, times = build(MotorStart(frame="stator")), np.arange(1500) * 2e-4
    truth = {"motor.Rs": PUMP.Rs, "motor.Rr": PUMP.Rr, "motor.J": PUMP.J}
    run = m.simulate(times[-1], times=times, rtol=1e-10)
    data = {
        name: (times, run[name] + noise(0.02 * np.abs(run[name]).max(), seed, len(times)))
        for seed, name in enumerate(["speed", "motor.p[0].i"])
    }
    found = m.fit(data, {"motor.Rs": 1.5, "motor.Rr": 0.4, "motor.J": 0.025})
    assert found.converged and found.values == approx(truth, rel=0.02)
    for name, value in truth.items():
        assert abs(found.values[name] - value) < 4 * found.errors[name] < 0.04 * value
    assert found.rms["speed"] == approx(0.02 * run["speed"].max(), rel=0.05)


def test_estimates_and_errors_are_those_of_linear_regression():
    x = 3 - 2 * T + noise(0.1)
    found, expected = line().fit({"x": (T, x)}, ["k", "x"]), stats.linregress(T, x)
    assert found.values == approx({"k": expected.slope, "x": expected.intercept}, rel=1e-6)
    assert found.errors == approx({"k": expected.stderr, "x": expected.intercept_stderr}, rel=1e-6)
    assert found.correlation[0, 1] == approx(-T.mean() / np.sqrt(np.mean(T**2)))
    assert list(found.to_pandas().loc["k"][:2]) == [found.values["k"], found.errors["k"]]


def test_weights_for_each_time():
    sigma = 0.01 + T
    x = 3 - 2 * T + sigma * noise(1)
    found = line().fit({"x": (T, x)}, ["k", "x"], weights={"x": 1 / sigma})
    values, covariance = np.polyfit(T, x, 1, w=1 / sigma, cov=True)
    assert list(found.values.values()) == approx(values, rel=1e-6)
    assert list(found.errors.values()) == approx(np.sqrt(np.diag(covariance)), rel=1e-6)


def test_the_quieter_sensor_counts_for_more():
    m = model(lambda s: [der(s.x) == s.k, s.y == s.x], x=0, y=None, k=Parameter(default=1))
    found = m.fit({"x": (T, 2 * T + noise(0.5, 1)), "y": (T, 2 * T + noise(0.001, 2))}, "k")
    assert found.errors["k"] == approx(0.001 / np.linalg.norm(T), rel=0.2)
    assert abs(found.values["k"] - 2) < 3 * found.errors["k"]


def test_frames_with_gaps_and_a_measured_input():
    v = T - 0.3 * (1 - np.exp(-T / 0.3))
    v[::7] = np.nan
    frame = pandas.DataFrame({"time": T, "u": T, "v": v})
    for data in (frame, frame.set_index("time")):
        assert lag().fit(data, "R").values["R"] == approx(0.3, rel=1e-5)


def test_across_bounces():
    def equations(s):
        return [der(s.h) == s.v, der(s.v) == -s.g, when(s.h < 0, {s.v: -s.e * pre(s.v)})]

    m = model(equations, h=1, v=0, **parameters(g=9.81, e=0.8))
    data = {"h": (T, m.simulate(2, times=T)["h"] + noise(0.005))}
    assert m.fit(data, {"g": 9, "e": 0.75}).values == approx({"g": 9.81, "e": 0.8}, rel=0.005)


@pytest.mark.parametrize(("bounds", "end"), [(None, 5), ({"k": (None, 4)}, 4), ({"k": (0, 9)}, 5)])
def test_bounds(bounds, end):
    with pytest.warns(FitWarning, match="k has ended at its upper bound"):
        assert line().fit({"x": (T, 7 * T)}, "k", bounds=bounds).values["k"] == approx(end)


def test_leaving_a_bound_at_zero():
    m = model(lambda s: [der(s.x) == -s.d * s.x], x=1, **parameters(d=0))
    assert m.fit({"x": (T, np.exp(-3 * T))}, "d").values["d"] == approx(3, rel=1e-5)


def test_what_cannot_be_told_apart_is_named():
    with pytest.warns(FitWarning) as caught:
        found = lag().fit({"v": (T, 2 * (1 - np.exp(-T / 0.5)) + noise(0.01))}, ["R", "u", "C", "L"])
    assert [str(warning.message).split(":")[0] for warning in caught] == [
        "The measured variables do not depend on L.",
        "The data cannot tell apart R, C",
    ]
    assert found.values["R"] * found.values["C"] == approx(0.5, rel=0.02)
    assert [name for name, error in found.errors.items() if np.isfinite(error)] == ["u"]
    assert abs(found.values["u"] - 2) < 3 * found.errors["u"] < 0.02


def test_a_record_that_is_too_short_confounds_gain_and_time_constant():
    with pytest.warns(FitWarning, match="cannot tell apart R, u"):
        lag().fit({"v": (T / 20, 1 - np.exp(-T / 20) + noise(0.002))}, ["R", "u"])


def test_too_few_iterations():
    with pytest.warns(FitWarning, match="not converged"):
        assert not lag().fit({"v": (T, 1 - np.exp(-T / 0.05))}, "R", max_iterations=1).converged


def test_differences_for_python_code():
    def equations(s):
        return [call(sample(0.1), lambda: lambda t, x: -x, [s.x], [s.u]), der(s.x) == s.k * s.u]

    m, data = model(equations, x=1, u=Discrete(), **parameters(k=1)), {"x": (T[::5], 0.8 ** np.arange(21))}
    with pytest.raises(SimulationError, match="derivatives='differences'"):
        m.fit(data, "k")
    assert m.fit(data, "k", derivatives="differences").values["k"] == approx(2, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        ({"vv": (T, T)}, {}, "Did you mean 'v'"),
        ({"v": T}, {}, "pair"),
        ({"v": (T, T[1:])}, {}, "shape"),
        ({"v": (T, T * np.nan)}, {}, "no values"),
        ({"v": ([1], [1])}, {}, "too few"),
        ({"v": (T - 1, T)}, {}, "before the run"),
        (pandas.DataFrame({"v": T}), {}, "column 'time'"),
        ([T, T], {}, "not list"),
        ({"v": (T, T), "u": (T, T)}, {"estimate": "u"}, "feed the input u"),
        ({"v": (T, T)}, {"estimate": "u", "inputs": {"u": (T, T)}}, "follows a table"),
        ({"v": (T, T)}, {"estimate": []}, "at least one"),
        ({"v": (T, T)}, {"bounds": {"R": (2, 3)}}, "R starts at 1"),
        ({"v": (T, T)}, {"bounds": {"C": (0, 3)}}, "not estimated"),
        ({"v": (T, T)}, {"weights": {"v": -1}}, "not negative"),
        ({"v": (T, T)}, {"weights": {"u": 1}}, "no data"),
        ({"v": (T, T)}, {"stop": 1}, "data set the times"),
        ({"v": (T, T)}, {"derivatives": "exakt"}, "Did you mean 'exact'"),
    ],
)
def test_bad_arguments(data, arguments, message):
    with pytest.raises(InputError, match=message):
        lag().fit(data, **{"estimate": "R", **arguments})
