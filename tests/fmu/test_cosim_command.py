"""`acausal cosim`."""

import shutil

import numpy as np
import pandas
import pytest

from acausal.data.parameters import MOST_PARAMETER_BYTES
from tests.fmu.export_tools import exported
from tests.fmu.foreign import foreign
from tests.systems.commands import acausal

PLAN = """
stop = 5
step = "250 ms"
connections = ["sum.u1 = source.out"]

[fmus.source]
path = "ramp.fmu"
exchange = true
parameters = { ramp.height = 4 }

[fmus.sum]
path = "add.fmu"
parameters = { "add.k1" = 2 }
inputs = { u2 = [[0, 1], [0, 1]] }
"""


def test_from_the_command_line(tmp_path):
    acausal(
        "cosim",
        *(foreign("ramp"), f"sum={foreign('add')}", "-c", "sum.u1=ramp.out", "-o", tmp_path),
        *("--set", "sum.u2=1", "--set", "sum.add.k1=3", "--stop", 0.75, "--step", 0.2),
    )
    table = pandas.read_csv(tmp_path / "result.csv")
    assert list(table) == ["time", "ramp.out", "sum.y"]
    assert table["sum.y"].to_numpy() == pytest.approx(3 * np.array([0, 0.2, 0.4, 0.6]) + 1)


def test_from_a_plan_whose_paths_are_relative_to_it(tmp_path):
    for name in ("ramp", "add"):
        shutil.copy(foreign(name), tmp_path)
    (tmp_path / "plan.toml").write_text(PLAN, encoding="utf-16")
    outcome = acausal("cosim", tmp_path / "plan.toml", "--stop", 0.5)
    assert outcome.output.splitlines()[-1].split() == ["sum.y", "1", "4.5", "0", "4.5"]


def test_the_steps_count_from_the_begin(tmp_path):
    acausal(
        "cosim",
        f"a={exported('stateless')}",
        "--begin",
        "-150 ms",
        "--stop",
        "0,45 s",
        "--step",
        "200ms",
        "-o",
        tmp_path,
    )
    table = pandas.read_csv(tmp_path / "result.csv")
    assert table["a.y"].to_numpy() == pytest.approx(2 * np.sin(5 * np.array([-0.15, 0.05, 0.25, 0.45])))


def test_a_failure_keeps_the_rows_so_far(tmp_path):
    outcome = acausal(
        "cosim", f"ball={exported('ball')}", "--set", "ball.g=-18", "--stop", 2, "--step", 0.3, "-o", tmp_path, status=1
    )
    assert "out of sight: %s" in outcome.output
    assert pandas.read_csv(tmp_path / "result.csv")["ball.h"].tolist() == pytest.approx([1, 1.81, 4.24, 8.29])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("stop = ", "Cannot read"),
        ("stop = 1", "names no FMU"),
        ("stpo = 1", "Did you mean 'stop'"),
        ("stop = 'late'", "stop must be a number"),
        pytest.param("#" * (MOST_PARAMETER_BYTES + 1), "larger than the limit", id="size"),
        ("[fmus]\na = 'a.fmu'", "must be a table with a path"),
        ("[fmus.a]\npath = 'a.fmu'", "Cannot read"),
        ("connections = ['a.y -> a.u1']\n[fmus.a]\npath = 'ADD'", "INPUT=OUTPUT"),
        ("connections = ['a.u1 = a.y']\n[fmus.a]\npath = 'ADD'", "a.y depend"),
    ],
)
def test_a_bad_plan_is_explained(plan, message, tmp_path):
    (tmp_path / "plan.toml").write_text(plan.replace("ADD", str(foreign("add"))) if "ADD" in plan else plan)
    outcome = acausal("cosim", tmp_path / "plan.toml", status=1)
    assert message in outcome.output


def test_one_file_twice_needs_names():
    assert "a name of its own" in acausal("cosim", "a.fmu", "a.fmu", status=1).output
