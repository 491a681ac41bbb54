"""`acausal sweep` and `acausal fit`."""

import json
import signal
import subprocess
import sys
import time

import numpy as np
import pandas
import pytest
from pytest import approx

from tests.systems.commands import acausal

SOURCE = """
from acausal import *

class Shaft(Component):
    tau = Input("N.m", default=2)
    J = Parameter("kg.m2", default=1, min=0.01)
    d = Parameter("N.m.s/rad", default=1, min=0)
    w = Output("rad/s")

    def equations(self):
        yield self.J * der(self.w) == self.tau - self.d * self.w
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "shaft.py").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    times = np.linspace(0, 2, 50)
    rpm = 2 / 0.5 * (1 - np.exp(-times * 0.5 / 0.2)) * 30 / np.pi
    pandas.DataFrame({"t [ms]": 1000 * times, "w [rpm]": rpm, "n [rpm]": rpm}).to_csv("record.csv", index=False)
    return tmp_path


def on_shaft(command, *arguments, status=0):
    return acausal(command, "shaft.py:Shaft", *arguments, status=status).output


def test_grid():
    output = on_shaft("sweep", "--grid", "J=0:2:3", "--grid", "w=0,30 rpm", "--figure", "max(w)", "-o", "out/t.csv")
    assert "4 of 6 cases succeeded, and 2 failed." in output and "Case 0 failed. The parameter J = 0" in output
    table = pandas.read_csv("out/t.csv")
    assert list(table["max(w)"][2:]) == approx([2 - 2 / np.e, np.pi, 2 - 2 / np.sqrt(np.e), np.pi], rel=1e-5)


def test_cases_from_a_file_with_random_samples(folder):
    (folder / "cases.csv").write_text("J,tau [kN.m]\n2,1\n1,3\n")
    on_shaft("sweep", "--cases", "cases.csv", "--random", "d=1:2", "--count", "3", "--stop", "2", "-o", "t.csv")
    t = pandas.read_csv("t.csv")
    assert list(t["tau"]) == [1000] * 3 + [3000] * 3 and t["d"].between(1, 2).all()
    assert list(t["final(w)"]) == approx(list(t["tau"] / t["d"] * (1 - np.exp(-2 * t["d"] / t["J"]))), rel=1e-5)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_sweep_leaves_its_table(folder, number):
    arguments = ["sweep", "shaft.py:Shaft", "--grid", "J=1:2:50000", "--stop", "100", "--workers", "2", "-o", "t.csv"]
    with subprocess.Popen([sys.executable, "-m", "systems", *arguments], stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (
            (folder / "t.csv").exists() and pandas.read_csv("t.csv", nrows=1).count()["final(w)"]
        ):
            time.sleep(0.02)
        process.send_signal(number)
        output = process.communicate()[0]
    done = pandas.read_csv("t.csv", low_memory=False).dropna(subset="final(w)")
    assert process.returncode == 130 and f"{len(done)} of 50000 cases succeeded" in output
    assert 0 < len(done) < 50000 and done["final(w)"].to_numpy() == approx(2, rel=1e-4)


def test_fit_writes_what_params_reads(folder):
    output = on_shaft("fit", "record.csv", "--estimate", "J=0.5", "--estimate", "d", "--bounds", "d=:3", "-o", "out")
    assert "standard error" in output and "Warning" not in output
    assert json.loads((folder / "out/parameters.json").read_text()) == approx({"J": 0.2, "d": 0.5}, rel=1e-5)
    assert (folder / "out/fit.png").stat().st_size and list(pandas.read_csv("out/estimates.csv")["name"]) == ["J", "d"]
    assert "3.973" in on_shaft("run", "--params", "out/parameters.json", "--stop", "2")


def test_fit_warns():
    unknowns = ["--estimate", "J", "--estimate", "d", "--estimate", "tau"]
    output = on_shaft("fit", "record.csv", "--column", "w=n", "--weight", "w=10", *unknowns)
    assert "Warning: The data cannot tell apart J, d, tau" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sweep"], "Give --grid"),
        (["sweep", "--grid", "J"], "NAME="),
        (["sweep", "--grid", "J=1:2"], "LOW:HIGH:N"),
        (["sweep", "--grid", "J=1,x"], "must be a number"),
        (["sweep", "--grid", "J=1", "--grid", "J=2"], "twice"),
        (["sweep", "--grid", "J=0"], "0 of 1 cases"),
        (["sweep", "--random", "J=1:2"], "--count"),
        (["sweep", "--grid", "J=1", "-o", "shaft.py/t.csv"], "Cannot write"),
        (["fit", "none.csv", "--estimate", "J"], "none.csv"),
        (["fit", "record.csv", "--estimate", "j"], "Did you mean 'J'"),
        (["fit", "record.csv", "--estimate", "J", "--column", "w=speed"], "no column 'speed'"),
        (["fit", "record.csv", "--estimate", "J", "--column", "tau=n", "--column", "w=w"], "rpm"),
        (["fit", "record.csv", "--estimate", "J", "--max-iterations", "1"], "not converged"),
    ],
)
def test_failures(arguments, message):
    assert message in on_shaft(*arguments, status=1)
