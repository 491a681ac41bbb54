"""Our own FMUs, loaded again: events, memory, linear models and failures, in FMI 2 and 3."""

import tempfile

import numpy as np
import pytest

import fmu
from acausal import (
    Component,
    Discrete,
    Input,
    ModelError,
    Output,
    Parameter,
    SimulationError,
    System,
    build,
    der,
    require,
    when,
)
from components.rotational import Inertia
from fmu import TorqueToSpeed, load
from tests.fmu.export_models import MODELS
from tests.fmu.export_tools import both_versions, declared_names, exported, model_of
from tests.models import change_times


@both_versions
@pytest.mark.parametrize("stepped", [False, True], ids=["exchange", "stepped"])
@pytest.mark.parametrize("name", ["friction", "diode", "sampled", "tables", "delay", "ball", "pendulum", "stiff"])
def test_a_loaded_fmu_matches_its_model(name, stepped, version):
    model, stop = model_of(name), MODELS[name][1]
    times, names = np.linspace(0, stop, 51), declared_names(model)
    part = load(exported(name, version), stop / 50 if stepped else None, tolerance=1e-8)
    result, reference = (m.simulate(stop, times=times, rtol=1e-8) for m in (build(part), model))
    for output in model.outputs:
        assert result[part._path(names[output])] == pytest.approx(reference[output], abs=1e-5)


@both_versions
def test_a_ball_bounces_at_the_exact_times(version):
    part = load(exported("ball", version), start={"h": 2}, outputs=["bounces"])
    result = build(part).simulate(1.5, parameters={"e": 0.5})
    fall = np.sqrt(2 * 2 / 9.81)
    assert change_times(result, "bounces") == pytest.approx([fall, 2 * fall], abs=1e-9)
    assert result["bounces"][-1] == 2


@both_versions
def test_linearize_uses_exact_derivatives_and_derived_parameters(version):
    loaded, original = build(load(exported("two_mass", version))), model_of("two_mass")
    points = [m.steady_state({"J_total": 5}, {"source.tau": 0}) for m in (loaded, original)]
    linear, exact = (m.linearize("source.tau", ["speed", "push"], at=p) for m, p in zip((loaded, original), points))
    assert linear(7j) == pytest.approx(exact(7j), rel=1e-12)


@both_versions
def test_co_simulation_may_begin_between_communication_points(version):
    model = build(load(exported("stateless", version), 0.1))
    result = model.simulate(0.5, begin=0.25, times=[0.25, 0.29, 0.3, 0.5])
    assert result["y"] == pytest.approx(2 * np.sin(5 * np.array([0.25, 0.25, 0.3, 0.5])))
    moved = model.simulate(0.5, begin=0.25, times=[0.3, 0.45], parameters={"master.period": 0.2, "master.offset": 0.25})
    assert moved["y"] == pytest.approx(2 * np.sin(5 * np.array([0.25, 0.45])))
    with pytest.raises(SimulationError, match="offset=-1"):
        model.simulate(0.5, begin=-1)


def test_co_simulation_cannot_be_linearised():
    with pytest.raises(ModelError, match="cannot be differentiated"):
        build(load(exported("two_mass"), 0.1)).linearize()


class Latch(Component):
    """Its gain doubles for good once its input has been above 1. It fails if x passes a limit."""

    u, x, gain, limit = Input(default=0), Output(start=0), Discrete(start=1), Parameter(default=100)

    def equations(self):
        yield when(self.u > 1, {self.gain: 2})
        yield der(self.x) == self.gain * self.u - self.x
        yield require(self.x < self.limit, "x is out of range")


@pytest.fixture(scope="module", params=[2, 3])
def latch(request, tmp_path_factory):
    return fmu.export(build(Latch), tmp_path_factory.mktemp("latch") / "latch.fmu", request.param)


@pytest.mark.filterwarnings("ignore:The point is not steady")
def test_a_point_keeps_the_memory_inside_an_fmu(latch):
    model = build(load(latch))
    result = model.simulate(2, inputs={"u": ([0, 1, 2], [0, 2, 0])})
    gains = [model.linearize("u", "x", at=result.at(t)).dcgain() for t in (0.25, 1.75, 0.25)]
    assert gains == pytest.approx([1, 2, 1])


def test_an_event_that_is_due_when_a_run_goes_on_is_not_missed(latch):
    model = build(load(latch))
    result = model.simulate(2, begin=1, start=model.simulate(1).at(1), inputs={"u": 3}, times=[2])
    assert result["x"] == pytest.approx(6 * (1 - np.exp(-1)), rel=1e-5)


@pytest.mark.parametrize("period", [None, 0.01])
def test_a_failure_in_mid_run_keeps_the_result_and_leaves_no_files(latch, period, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    system = System()
    system.plant = load(latch, period, parameters={"u": 1, "limit": 0.5})
    model = build(system)
    with pytest.raises(SimulationError, match=r"plant failed: latch\.fmu: .*x is out of range") as caught:
        model.simulate(2, times=np.linspace(0, 2, 201))
    result = caught.value.result
    assert result.time[-1] == pytest.approx(np.log(2), abs=0.05)
    assert result["plant.x"] == pytest.approx(1 - np.exp(-result.time), abs=1e-5)
    assert not list(tmp_path.glob("acausal-fmu-*"))
    assert model.simulate(2, parameters={"plant.limit": 2}).time[-1] == 2
    assert not list(tmp_path.glob("acausal-fmu-*"))


def test_analyses_leave_no_files(latch, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    model = build(load(latch))
    assert model.linearize("u", "x", at=model.steady_state(inputs={"u": 0.5})).dcgain() == pytest.approx(1)
    assert not list(tmp_path.glob("acausal-fmu-*"))


def test_units_are_checked_across_an_fmu():
    system = System()
    system.ball, system.drive, system.rotor = load(exported("ball")), TorqueToSpeed(), Inertia(J=1)
    system.connect(system.drive.a, system.rotor.a)
    system.connect(system.ball.h, system.drive.tau)
    with pytest.raises(ModelError, match=r"Cannot connect ball\.h to drive\.tau"):
        build(system)
