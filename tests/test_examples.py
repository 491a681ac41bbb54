"""Each example runs as a user would run it, and prints what it should."""

import re
import runpy
import sys
from pathlib import Path

import fmpy
import pandas
import pytest
from pytest import approx

from tests.fmu.foreign import foreign

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def example(tmp_path, monkeypatch, capsys):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, str(tmp_path / "out"), *map(str, arguments)])
        runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        assert list((tmp_path / "out").iterdir())
        return capsys.readouterr().out

    return run


def numbers(pattern, text):
    return [float(found) for found in re.findall(pattern.replace("#", r"([-+.\de]+)"), text)]


def test_every_example_has_a_test():
    assert [path.name for path in EXAMPLES.glob("*.py") if f"test_{path.stem}" not in globals()] == []


def test_own_component(example, tmp_path):
    output = example("own_component")
    (speed,), (power,) = numbers("at # rad/s", output), numbers("takes # W", output)
    assert 300 < speed < 310 and power == approx(5000 * (speed / 303) ** 3, abs=1)
    assert "does not close" not in (tmp_path / "out" / "fan.html").read_text(encoding="utf-8")


def test_controller_design(example):
    output = example("controller_design")
    assert "phase margin 60.00 deg at 25 rad/s" in output
    predicted, simulated = numbers("# % ", output)
    assert simulated == approx(predicted, abs=0.5)


def test_export_fmu(example):
    ours, *theirs = numbers(": # rad/s", example("export_fmu"))
    assert theirs == approx([ours] * 4, abs=0.02)


def test_cosimulation(example):
    coarse, fine, exchanged = numbers("within # m", example("cosimulation", foreign("MassSpringSubSystem1")))
    assert coarse / fine == approx(10, rel=0.2) and fine < 5e-3 and exchanged < 1e-4


def test_mill_sweeps(example, monkeypatch, tmp_path):
    monkeypatch.setenv("ACAUSAL_BACKEND", "compiled")
    output = example("mill_sweeps")
    assert numbers("peaks at # pu", output) == approx([1.8882], rel=3e-3)
    assert numbers("a peak of # pu", output)[0] < 1.6575 * 1.003
    forcing, mechanics = (pandas.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("forcing", "mechanics"))
    assert forcing["error"].isna().all() and mechanics["error"].isna().all()
    peaks = forcing.set_index(["level", "lead_time"])["peak"]
    assert (peaks[0, 4.55], peaks[1, 4.55]) == approx((1.8882, 1.6575), rel=3e-3)
    assert peaks.idxmin()[0] == 1
    assert (tmp_path / "out" / "mill_sweeps.png").stat().st_size > 0


def test_demo(example):
    output = example("demo")
    assert "met" in output and "missed" not in output
    assert numbers("by #,", output)[0] < 1e-3


def test_demo_fails_if_the_fmu_differs(example, monkeypatch):
    simulate = fmpy.simulate_fmu
    monkeypatch.setattr(fmpy, "simulate_fmu", lambda *a, **k: simulate(*a, **k, start_values={"speed_ref": 300}))
    monkeypatch.setattr("systems.write_report", lambda *_: None)
    with pytest.raises(SystemExit, match="more than"):
        example("demo")
