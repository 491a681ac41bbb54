"""Every scenario of every system meets its figures, conserves energy, and runs the same as an FMU."""

import math
from functools import cache

import numpy as np
import pytest
from fmpy.validation import validate_fmu

import fmu
import systems
from acausal import linear
from systems import energy_balance
from tests.fmu.export_tools import ROWS, assert_matches, declared_names, run

SCENARIOS = [(name, scenario) for name in systems.NAMES for scenario in systems.get(name).scenarios]
every_scenario = pytest.mark.parametrize(("name", "scenario"), SCENARIOS)

pytestmark = pytest.mark.filterwarnings("ignore::acausal.linear.LinearizationWarning")


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    monkeypatch.setenv("ACAUSAL_BACKEND", "compiled")


@cache
def run_of(name, scenario):
    return systems.get(name).run(scenario)


def assert_round_trip(model, stop, path, inputs=None):
    fmu.export(model, path, stop=stop)
    assert validate_fmu(str(path)) == []
    names = declared_names(model)
    outputs = {declared: names[declared] for declared in model.outputs}
    expected = model.simulate(stop, times=np.linspace(0, stop, ROWS + 1), inputs=inputs, rtol=1e-8)
    given = {names[declared]: value for declared, value in (inputs or {}).items()}
    result = run(path, stop_time=stop, output_interval=stop / ROWS, output=list(outputs.values()), start_values=given)
    assert_matches(result, expected, outputs, 1e-4)


@every_scenario
def test_figures_are_met(name, scenario):
    figures = run_of(name, scenario).figures
    assert any(figure.met for figure in figures)
    wrong = [figure for figure in figures if figure.met is False or not math.isfinite(figure.value)]
    assert [f"{figure.label} is {figure.value:.6g}, not {figure.target}" for figure in wrong] == []


@every_scenario
def test_a_run_cut_short_shows_in_its_figures(name, scenario):
    figures = systems.get(name).run(scenario, stop=0.01).figures
    if name == "gate-valve" or (name, scenario) == ("conveyor", "braking"):  # these wait for the motor to stop
        assert any(math.isnan(figure.value) for figure in figures)
    else:
        assert any(figure.met is False for figure in figures)


@every_scenario
def test_energy_balance_closes(name, scenario):
    balance = energy_balance(run_of(name, scenario).result)
    assert balance.turnover > 0
    assert balance.error < 0.005, balance
    assert min(balance.losses.values()) > -1e-6 * balance.turnover, balance.losses


@every_scenario
def test_fmu_runs_the_same(name, scenario, tmp_path):
    drive = systems.get(name)
    assert_round_trip(drive.standalone_model(scenario), drive.scenario(scenario).stop, tmp_path / "drive.fmu")


@pytest.mark.parametrize("name", [name for name in systems.NAMES if name != "motor-start"])  # it has no controller
def test_plant_fmu_runs_the_same(name, tmp_path):
    plant = systems.get(name).plant_model()
    symbols = plant._executable.flat.symbols
    # Unequal values, since three equal phase voltages would drive nothing.
    inputs = {key: 1 + 0.5 * k for k, key in enumerate(plant.inputs) if not symbols[key].settings.get("default")}
    assert plant.inputs
    assert_round_trip(plant, 0.5, tmp_path / "plant.fmu", inputs)


@pytest.mark.parametrize("name", systems.NAMES)
def test_linear_analysis(name):
    drive = systems.get(name)
    study, (model, point) = drive.linearization, drive.operating_point()
    system = model.linearize(study.inputs, study.outputs, point, remove_advancing=True)
    poles = system.poles()
    assert poles.real.max() < 1e-9 * np.abs(poles).max()
    assert np.abs(linear.frequency_response(system, [1.0])).max() > 0
    for signal in study.loops:
        margins = linear.open_loop(model, signal, point, remove_advancing=True).margins
        assert margins.stable and margins.phase_margin > 20, signal
    if study.locus:
        parameter, low, high = study.locus
        locus = linear.parameter_locus(model, parameter, np.linspace(low, high, 3), point, remove_advancing=True)
        assert not np.allclose(locus.poles[0], locus.poles[-1])
