"""What the commands have in common: input files, their options, a scenario's start, options and warnings."""

import json
import re
import subprocess
import sys
from pathlib import Path

import cloudpickle
import openpyxl
import pandas
import pytest
from pytest import approx

from acausal import load_result
from systems.cli.targets import Choice, opened
from tests.systems.commands import acausal

SOURCE = """
import warnings
from acausal import *
from components.blocks import Step
from systems import Drive, Scenario

class Tank(Component):
    u = Input(default=0)
    k = Parameter(default=1)
    x = Output(start=0)

    def __init__(self, twice=False, **values):
        self.factor = 2 if twice else 1
        super().__init__(**values)

    def equations(self):
        yield der(self.x) == self.factor * self.k * self.u

def noisy():
    for _ in range(2):
        warnings.warn("Mind\\n  the gap.")
    return Tank()

def made(sizes, label):
    return Tank(u=sum(sizes) + len(label))

def after_first(drive, values):
    return {"x": drive.simulate("first", values)["x"][-1]}

def from_point(drive, values):
    return drive.simulate("first", values).at(2)

D = Drive(name="d", doc="", assemble=Tank, scenarios={
    "first": Scenario(stop=2, values={"u": 1}),
    "later": Scenario(stop=1, values={"u": 1}, start=after_first),
    "point": Scenario(stop=1, values={"u": 1}, start=from_point),
    "double": Scenario(stop=1, values={"u": 1}, options={"twice": True}),
})
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.py").write_text(SOURCE)
    Path("u.csv").write_text("t,u\n0,0\n4,2\n")  # x = k t² / 4


def ran(name, *arguments, variable="x"):
    acausal("run", f"my.py:{name}", "--save", "r.result", *arguments)
    return load_result("r.result")[variable][-1]


def swept(name, *arguments):
    acausal("sweep", f"my.py:{name}", "--workers", 1, "-o", "t.csv", *arguments)
    return pandas.read_csv("t.csv")["final(x)"].tolist()


def fitted(name, data, *arguments):
    Path("x.csv").write_text(data)
    acausal("fit", f"my.py:{name}", "x.csv", "--estimate", "k", "-o", ".", *arguments)
    return json.loads(Path("parameters.json").read_text())["k"]


def linearized(*arguments):
    return float(re.search(r"  x = (.*)", acausal("linearize", "my.py:Tank", *arguments).output)[1])


@pytest.mark.parametrize("scenario", ["later", "point"])
def test_studies_start_where_run_does_for_each_value(scenario):
    assert ran("D", "--scenario", scenario, "--set", "k=5") == approx(15)
    assert swept("D", "--scenario", scenario, "--grid", "k=1,5") == approx([3, 15])
    assert swept("D", "--scenario", scenario, "--grid", "u=2", "--set", "k=5") == approx([30])
    assert fitted("D", "t,x\n0,10\n0.5,12.5\n1,15\n", "--scenario", scenario) == approx(5)
    exact = ["--scenario", scenario, "--estimate", "k", "--derivatives", "exact"]
    assert "cannot follow" in acausal("fit", "my.py:D", "x.csv", *exact, status=1).stderr


def test_a_start_from_a_users_file_reaches_the_workers_of_a_cluster(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    with opened(Choice("my.py:D", "later", {}, {})) as target:
        packed = cloudpickle.dumps(target.study_model())
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).simulate(1)['x'][-1])"
    root = Path(__file__).parents[2]
    assert float(subprocess.check_output([sys.executable, "-c", script], input=packed, cwd=root)) == approx(3)


def test_every_command_is_fed_from_files_to_their_end():
    assert ran("Tank", "--input", "u.csv") == approx(4)
    assert swept("Tank", "--input", "u.csv", "--grid", "k=1,2") == approx([4, 8])
    assert fitted("Tank", "t,x\n1,0.75\n2,3\n4,12\n", "--input", "u.csv") == approx(3)
    assert linearized("--feed", "u.csv", "--at", "2000 ms") == approx(1)
    Path("pulse.csv").write_text("t,u\n0,0\n2,3\n4,0\n")
    assert linearized("--feed", "pulse.csv") == approx(6)


def test_a_scenario_keeps_its_stop_and_says_so():
    assert ran("D", "--input", "u.csv") == approx(1)
    for command in (["run"], ["sweep", "--grid", "k=1"]):
        assert "stops at 2 s, but the inputs go on to 4 s" in acausal(*command, "my.py:D", "--input", "u.csv").stderr
    assert not acausal("run", "my.py:D", "--input", "u.csv", "--stop", 3).stderr


def test_every_command_takes_the_options_of_tables():
    book = openpyxl.Workbook()
    for title, rows in {"a": [("u", "at"), (0, 0), (2, 4)], "b": [("k", "u"), (2, 3)]}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("u.xlsx")
    assert "--sheet" in acausal("run", "my.py:Tank", "--input", "u.xlsx", status=1).stderr
    options = ["u.xlsx", "--sheet", "a", "--time-column", "at"]
    assert ran("Tank", "--input", *options) == approx(4)
    assert linearized("--at", 2, "--feed", *options) == approx(1)
    assert swept("Tank", "--cases", "u.xlsx", "--sheet", "b", "--time-column", "at") == approx([6])
    assert fitted("Tank", "t\tx\n1\t1,500\n2\t3,000\n", "--set", "u=1", "--decimal", ",") == approx(1.5)
    Path("u.csv").write_text("t,ροπή\n0,3\n1,3\n", encoding="cp1253")
    assert ran("Tank", "--input", "u=u.csv:ροπή", "--encoding", "cp1253") == approx(3)


def test_times_take_units():
    assert ran("Tank", "--set", "u=1", "--stop", "500 ms") == approx(0.5)
    assert swept("Tank", "--grid", "u=1", "--stop", "0,5 min") == approx([30])
    assert fitted("Tank", "t,x\n1,3\n2,9\n", "--set", "u=1", "--begin", "500 ms") == approx(6)
    for stop, message in (("5 kg", "cannot be converted to s"), ("0", "above zero"), ("nan", "must be a number")):
        assert message in acausal("run", "my.py:Tank", "--stop", stop, status=2).stderr


def test_semicolons_leave_the_commas_to_the_numbers():
    for grid, values in (("0,3;1,5", [0.3, 1.5]), ("0,3;", [0.3]), ("0,3", [0, 3]), ("0,5:1,5:3", [0.5, 1, 1.5])):
        assert swept("Tank", "--grid", f"u={grid}") == approx(values)


def test_what_is_declared_without_a_unit_takes_any_in_si():
    assert ran("Step", "--set", "height=30 rpm", variable="y") == approx(3.14159265)
    assert ran("Tank", "--set", "u=2 kW") == approx(2000)


def test_options_reach_classes_functions_and_scenarios():
    assert ran("Tank", "--set", "u=1", "--option", "twice=true") == approx(2)
    assert ran("made", "--option", "sizes=(1, 2.5)", "--option", "label=two words") == approx(12.5)
    assert ran("D", "--scenario", "double", "--option", "twice=FALSE") == approx(1)
    assert ran("D", "--scenario", "later", "--option", "twice=True") == approx(6)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("my.py:Tank --option twise=true", "Tank has no option 'twise'. Did you mean 'twice'?"),
        ("my.py:Tank --option twice=no", "must be true or false, not 'no'"),
        ("my.py:Tank --option twice", "--option takes NAME=VALUE"),
        ("my.py:D --option u=3", "u is a value of d, not an option"),
        ("my.py:noisy --option a=1", "noisy has no option 'a'."),
        ("my.py:made", "made cannot be assembled with no options"),
        ("my.py:made --option sizes=1 --option label=a", "cannot be assembled with sizes=1, label='a'"),
        ("conveyor --option suply=grid", "Did you mean 'supply'?"),
    ],
)
def test_wrong_options(command, message):
    assert message in acausal("check", *command.split(), status=1).stderr


def test_figures_that_an_option_has_taken_away_do_not_fail_the_run():
    assert "figures do not fit" in acausal("run", "pool-pump", "--option", "load=fan", "--stop", 0.1).stderr


@pytest.mark.parametrize("command", ["run", "check", "linearize", "sweep --grid k=1"])
def test_a_warning_is_one_line(command):
    assert acausal(*command.split(), "my.py:noisy").stderr == "Warning: Mind the gap.\n"
