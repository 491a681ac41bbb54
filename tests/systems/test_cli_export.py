"""`acausal export`."""

from pathlib import Path

import fmpy
import numpy as np
import pytest
from pytest import approx

from tests.systems.commands import acausal

SOURCE = """
from components.blocks import FirstOrder, Integrator
from systems import Drive, Scenario

later = Scenario(stop=1, start=lambda drive, values: drive.simulate("first").at(2))
D = Drive(
    name="d",
    doc="",
    assemble=lambda: Integrator(u=3),
    plant=lambda lag=5: FirstOrder(T=lag, u=1),
    scenarios={"first": Scenario(stop=2), "later": later},
)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.py").write_text(SOURCE)


def test_the_fmu_starts_where_the_scenario_does():
    acausal("export", "my.py:D", "--scenario", "later")
    assert fmpy.simulate_fmu("d.fmu")["y"][-1] == approx(9)
    assert "9" in acausal("run", "my.py:D", "--scenario", "later").output.splitlines()[-1].split()


def test_the_plant_with_an_option():
    acausal("export", "my.py:D", "--plant", "--option", "lag=1", "--stop", "500 ms")
    assert fmpy.simulate_fmu("d-plant.fmu")["y"][-1] == approx(1 - np.exp(-0.5), rel=1e-4)
    assert "no controller" in acausal("export", "motor-start", "--plant", status=1).stderr
