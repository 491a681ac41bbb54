"""The commands list, run and check."""

from pathlib import Path

import pytest
from pytest import approx

import systems
from acausal import InputError, load_result, read_table
from tests.systems.commands import acausal

MODEL = """
from acausal import Component, Variable, connect, der, require
from components.rotational import Inertia, Torque
from systems import Drive

class Spin(Component):
    source = Torque(tau=1)
    body = Inertia(J=1)
    def equations(self):
        yield connect(self.source.b, self.body.a)
        yield require(self.body.w < 1000, "Too fast.")

class Open(Component):
    x = Variable()

def broken():
    return 1 / 0

number = 3
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.py").write_text(MODEL)
    Path("syntax.py").write_text("class (:")
    Path("load.csv").write_text("t [ms];source.tau [kNm];other\n0;0;4\n1000;0,01;4\n")
    Path("p.toml").write_text('[body]\nJ = "500 g.m2"\nw = 7')


def test_list_names_every_system_and_scenario():
    output = acausal("list").output
    assert all(word in output for name in systems.NAMES for word in (name, *systems.get(name).scenarios))


@pytest.mark.parametrize("file", ["my.py", "components.py", "systems.py"])
def test_run_writes_a_table_and_a_picture_whatever_the_file_is_called(file):
    Path(file).write_text(MODEL)
    outcome = acausal("run", f"{file}:Spin", "--stop", "2", "-o", "out")
    assert "body.w" in outcome.output
    assert read_table("out/result.csv")["body.phi"][-1] == approx(2)
    assert Path("out/result.png").stat().st_size


@pytest.mark.parametrize(
    ("options", "speed"),
    [
        (["--set", "body.J=0.25"], 4),
        (["--set", "source.tau=0,002 kN·m"], 2),
        (["--params", "p.toml"], 9),
        (["--set", "body.w=0 rpm", "--params", "p.toml"], 2),
        (["--input", "load.csv"], 5),
        (["--input", "source.tau=load.csv:other"], 4),
    ],
)
def test_values_and_inputs(options, speed):
    acausal("run", "my.py:Spin", "--save", "r.result", *options)
    assert load_result("r.result")["body.w"][-1] == approx(speed)


def test_a_mat_file_is_chosen_by_its_name():
    acausal("run", "my.py:Spin", "--save", "r.mat")
    assert b"Aclass" in Path("r.mat").read_bytes()[:30]


def test_check_reports_the_states():
    outcome = acausal("check", "my.py:Spin", "--params", "p.toml")
    assert "body.w" in outcome.output


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run nothing", "no system 'nothing'"),
        ("run my.py", "my.py:MyDrive"),
        ("run absent.py:Spin", "no file"),
        ("run my.py:Spinn", "Did you mean 'Spin'"),
        ("run my.py:number", "Name a Component"),
        ("run my.py:broken", "my.py, line 17: ZeroDivisionError"),
        ("run syntax.py:Spin", "SyntaxError"),
        ("check my.py:Open", "Nothing determines x.\n  my.py:14"),
        ("run my.py:Spin --scenario other", "no scenario"),
        ("run my.py:Spin --set body.J", "NAME=VALUE"),
        ("run my.py:Spin --set body.J=heavy", "must be a number"),
        ("run my.py:Spin --set body.J=5kW", "cannot be converted to kg.m2"),
        ("run my.py:Spin --set body.J=-1", "body.J"),
        ("run my.py:Spin --set body.J=[1,2]", "scalar"),
        ("run my.py:Spin --set body.j=1", "Did you mean 'J'"),
        ("run my.py:Spin --params absent.toml", "Cannot read absent.toml"),
        ("run my.py:Spin --set @p.toml", "--set takes NAME=VALUE"),
        ("run my.py:Spin --params load.csv", "line 1"),
        ("run my.py:Spin --input p.toml", "p.toml"),
        ("run my.py:Spin --input source.f=load.csv", "no input 'source.f'"),
        ("run my.py:Spin --input source.tau=load.csv:none", "no column 'none'"),
        ("run my.py:Spin --variable speed", "no variable"),
        ("run my.py:Spin --stop 2000", "Too fast."),
        ("run my.py:Spin --save my.py/r.mat", "Cannot write"),
    ],
)
def test_each_error_is_one_message(command, message):
    outcome = acausal(*command.split(), status=1)
    assert outcome.stderr.count("Error: ") - message.endswith("Error") == 1 and message in outcome.stderr


def test_a_failed_run_keeps_its_rows():
    acausal("run", "my.py:Spin", "--stop", "2000", "-o", "out", status=1)
    assert read_table("out/result.csv").time[-1] == approx(1000, abs=0.5)


def test_a_traceback_is_given_on_request():
    with pytest.raises(InputError):
        acausal("--traceback", "run", "nothing")
