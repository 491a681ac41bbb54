"""Sweeps: their cases and figures, failures, interruptions and executors."""

import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas
import pytest
from pytest import approx
from scipy import stats

from acausal import Input, InputError, Parameter, Variable, der, require, sin, time
from tests.models import model

forks = pytest.mark.skipif(sys.platform != "linux", reason="only on Linux are the workers processes")


def lag(backend=None):
    def equations(s):
        return [s.T * der(s.x) == s.u - s.x, require(s.x < 100, "x is too high.")]

    return model(equations, backend, T=Parameter("s", default=1, min=0.01), u=Input(default=1), x=0)


def response(table, stop=1):
    u, x = table.get("u", 1), table.get("x", 0)
    return (u + (x - u) * np.exp(-stop / table["T"])).to_numpy()


@pytest.mark.parametrize("workers", [1, 2])
def test_grid_of_a_parameter_an_input_and_a_start_value(workers):
    table = lag().sweep(1, grid={"T": np.linspace(0.5, 2, 30), "u": [1, 2], "x": [0, 3]}, workers=workers)
    assert list(table) == ["T", "u", "x", "final(x)", "error"]
    assert table.loc[:3, ["u", "x"]].to_numpy().tolist() == [[1, 0], [1, 3], [2, 0], [2, 3]]
    assert len(table) == 120 and not any(table["error"]) and not table.attrs["interrupted"]
    assert table["final(x)"].to_numpy() == approx(response(table), abs=1e-5)


def test_cases_go_on_top_of_the_other_arguments():
    table = lag().sweep(2, "x", cases=[{"T": "500 ms"}, {"u": 5}], parameters={"T": 2}, inputs={"u": 3}, workers=1)
    assert table["T"][0] == 0.5
    assert list(table["final(x)"]) == approx([3 * (1 - np.exp(-4)), 5 * (1 - np.exp(-1))], abs=1e-5)
    listed = lag().sweep(1, cases=pandas.DataFrame({"T": [1, 2], "u": [3, 4]}), grid={"x": [0, 1]}, workers=1)
    assert len(listed) == 4 and listed["final(x)"].to_numpy() == approx(response(listed), abs=1e-5)


def test_samples_repeat_with_their_seed():
    def drawn(count, seed):
        return lag().sweep(1, samples={"T": (1, 2), "u": stats.norm(5, 0.1)}, count=count, seed=seed, workers=1)

    table = drawn(200, 1)
    assert stats.kstest(table["T"], stats.uniform(1, 1).cdf).pvalue > 0.01
    assert stats.kstest(table["u"], stats.norm(5, 0.1).cdf).pvalue > 0.01
    assert drawn(5, 1).equals(table[:5])
    assert not drawn(5, 2).equals(table[:5])


def test_measures():
    m = model(lambda s: [s.y == s.a * sin(time) - 1], a=Parameter(default=1), y=Variable(size=2))
    texts = [f"{measure}(y[0])" for measure in ("final", "min", "max", "peak", "mean", "rms", "integral")]
    table = m.sweep(2 * np.pi, texts, grid={"a": [2]})
    assert list(table.loc[0, texts]) == approx([-1, -3, 1, 3, -1, np.sqrt(3), -2 * np.pi], abs=1e-4)
    table = m.sweep(1, {"top": "max(y)", "rows": lambda r: len(r.time)}, grid={"a": [2]}, times=[0, 1])
    assert list(table) == ["a", "top[0]", "top[1]", "rows", "error"] and table["rows"][0] == 2


@pytest.mark.parametrize("workers", [1, 2])
def test_failures_are_recorded(workers):
    figures = {"end": "x", "ratio": lambda result: 1 / float(result["u"][0])}
    cases = [{"T": 0}, {"u": 1000}, {"u": 0}, {"u": 2}]
    table = lag().sweep(1, figures, cases=cases, workers=workers)
    assert "below its minimum" in table["error"][0] and "x is too high" in table["error"][1]
    assert "ratio failed. ZeroDivisionError" in table["error"][2] and table["error"][3] == ""
    assert list(table["end"].isna()) == [True, True, False, False]


@forks
def test_a_case_that_kills_its_worker_takes_no_others_with_it():
    table = lag().sweep(
        1, {"u0": lambda r: os._exit(1) if r["u"][0] == 7 else r["u"][0]}, grid={"u": range(30)}, workers=2
    )
    assert table["error"][7] == "The process that ran this case died."
    assert list(table["u0"].dropna()) == [u for u in range(30) if u != 7]


def test_an_interrupted_sweep_keeps_what_it_finished(tmp_path):
    def figure(result):
        if result["u"][0] == 3:
            signal.raise_signal(signal.SIGINT)
        return result["u"][0]

    with pytest.warns(UserWarning, match="interrupted after 3 of 6"):
        table = lag().sweep(1, {"f": figure}, grid={"u": range(6)}, workers=1, path=tmp_path / "table.csv")
    assert table.attrs["interrupted"] and list(table["error"]) == [""] * 3 + ["Not run."] * 3
    assert list(pandas.read_csv(tmp_path / "table.csv")["f"].dropna()) == [0, 1, 2]


def test_progress(capsys):
    lag().sweep(1, grid={"u": [1, 2]}, workers=1)
    assert capsys.readouterr().err == ""
    lag().sweep(1, grid={"u": [1, 2]}, workers=1, progress=True)
    assert "0/2" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["threads", "spawned"])
def test_standard_executors(kind):
    m = lag()
    point = m.simulate(1, start={"x": 5}, inputs={"u": 5}).at(1)
    spawning = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(1, spawning) as pool:
        table = m.sweep(1, {"end": lambda r: r["x"][-1]}, grid={"T": [1, 2], "u": [0, 1]}, start=point, executor=pool)
    assert table["end"].to_numpy() == approx(response(table.assign(x=5)), abs=1e-5)
    assert all("broke down" in error for error in m.sweep(1, grid={"T": [1, 2]}, executor=pool)["error"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to sweep"),
        ({"grid": {"TT": [1]}}, "Did you mean 'T'"),
        ({"grid": {"T": 1}}, "list of values for T"),
        ({"grid": {"T": ["1 kg"]}}, "kg"),
        ({"grid": {"T": [1]}, "cases": [{"T": 2}]}, "varied twice"),
        ({"cases": {"T": [1]}}, "list of dictionaries"),
        ({"samples": {"T": (1, 2)}}, "need count="),
        ({"samples": {"T": (2, 1)}, "count": 2}, "backwards"),
        ({"grid": {"T": range(5000), "u": range(5000)}}, "25,000,000 cases"),
        ({"grid": {"T": [1]}, "figures": "peek(x)"}, "Did you mean 'peak'"),
        ({"grid": {"T": [1]}, "figures": "peak(z)"}, "no variable"),
        ({"grid": {"T": [1]}, "figures": [len]}, "under a name"),
        ({"grid": {"T": [1]}, "figures": {"T": "x"}}, "already has a column"),
        ({"grid": {"T": [1, 2]}, "rtol": 2}, "rtol must be"),
        ({"grid": {"T": [1]}, "workers": 0}, "workers="),
        ({"grid": {"T": [1]}, "executor": 2}, "executor="),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        lag().sweep(1, **arguments)
