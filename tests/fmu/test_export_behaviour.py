"""What a host can do with an exported FMU, besides running it."""

import itertools

import numpy as np
import pytest
from fmpy.fmi1 import FMICallException

import fmu
from acausal import Component, Input, Output, Parameter, build, der
from tests.fmu.export_models import HOSTILE
from tests.fmu.export_tools import KINDS, both_versions, described, exported, hosted, model_of, run


@pytest.mark.parametrize("kind", KINDS)
@both_versions
def test_parameters_inputs_and_assumed_start_values_can_be_set(version, kind):
    values = {"J_total": 0.6, "source.tau": -2, "motor.w": 3}
    result = run(exported("two_mass", version), kind, start_values=values, output=["speed", "load.J"])
    expected = model_of("two_mass").simulate(
        1, times=result["time"], parameters={"J_total": 0.6}, inputs={"source.tau": -2}, start={"motor.w": 3}, rtol=1e-9
    )
    np.testing.assert_allclose(result["load.J"], 0.5)
    np.testing.assert_allclose(result["speed"], expected["speed"], atol=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@both_versions
def test_start_time_other_than_zero(version, kind):
    start = {"ball.h": 2, "control.integral": 0.3, "swing.x": 0.9}
    result = run(
        exported("everything", version),
        kind,
        start_time=-0.205,
        stop_time=0.795,
        output_interval=0.01,
        start_values=start,
    )
    expected = model_of("everything").simulate(0.795, begin=-0.205, times=result["time"], start=start, rtol=1e-10)
    np.testing.assert_allclose(result["y"], expected["y"], atol=5e-5)


@pytest.mark.parametrize("name", ["ball", "diode", "everything"])
def test_communication_step_has_no_effect(name):
    coarse, fine = (run(exported(name), stop_time=1, output_interval=step) for step in (1 / 4, 1 / 1024))
    assert coarse.tolist() == fine[::256].tolist()


@pytest.mark.parametrize("rounded", [float, np.float32, lambda time: round(time, 9)])
def test_rounding_in_the_hosts_time_is_tolerated(rounded):
    with hosted(exported("sampled")) as host:
        host.start(stop=3)
        times = [float(rounded(time)) for time in itertools.accumulate([0.01 / 3] * 900, initial=0)]
        for k, time in enumerate(times[:-1]):
            assert rounded is not float or host["ticks"] == k // 3 + 1
            host.fmu.doStep(time, 0.01 / 3)
        assert host["x"] == pytest.approx(model_of("sampled").simulate(3)["x"][-1], rel=1e-6)


@pytest.mark.parametrize("reads_first", [False, True])
@both_versions
def test_sampler_sees_the_input_of_its_own_instant_once(version, reads_first):
    times, targets = np.arange(20) * 0.01, np.cos(np.arange(20))
    table = np.repeat(times, 2)[1:], np.repeat(targets, 2)[:-1]
    expected = model_of("sampled").simulate(times[-1], times=times, inputs={"target": table}, rtol=1e-9)
    with hosted(exported("sampled", version)) as host:
        host.start()
        for k, time in enumerate(times):
            if reads_first:
                host["target"] = host["u"] + 5
                assert host["ticks"] == k + 1
            host["target"] = targets[k]
            assert (host["u"], host["ticks"]) == pytest.approx((expected["u"][k], k + 1), abs=1e-5)
            host.fmu.doStep(time, 0.01)


def test_long_run_without_states_or_stop_time():
    with hosted(exported("stateless")) as host:
        host.start()
        for k in range(2000):
            host["u"] = 1e-3 * k
            host.fmu.doStep(k * 0.01, 0.01)
        assert host["y"] == pytest.approx(1.999 * np.sin(100), rel=1e-9)


def test_inputs_follow_their_derivatives():
    with hosted(exported("two_mass")) as host:
        host.start()
        host["source.tau"] = 0
        host.fmu.setRealInputDerivatives([host.references["source.tau"]], [1], [4.0])
        host.fmu.doStep(0, 1)
        assert host["source.tau"] == pytest.approx(4)
        assert host["twist"] == host["shaft.phi_rel"] != 0
        assert 0.1 * host["motor.w"] + 2 * host["load.w"] == pytest.approx(2)


def test_needed_derivative_of_an_input_is_an_input(tmp_path):
    class Driven(Component):
        J, w, tau = Parameter("kg.m2", default=2), Input("rad/s"), Output("N.m")

        def equations(self):
            yield self.tau == self.J * der(self.w)

    for kind, final_speed in zip(KINDS, (4, 1)):  # in Model Exchange the host moves the input
        path = fmu.export(build(Driven), tmp_path / "driven.fmu")
        result = run(path, kind, start_values={"w": 1, "der(w)": 3}, output=["w", "tau"])
        np.testing.assert_allclose(result["tau"], 6)
        assert result["w"][-1] == pytest.approx(final_speed)


def test_infinite_parameter_has_a_start_value_that_modelica_can_write(tmp_path):
    class Leak(Component):
        R, y = Parameter(default=np.inf), Output()

        def equations(self):
            yield self.y == 1e308 / self.R

    path = fmu.export(build(Leak), tmp_path / "leak.fmu")
    start = float(described(str(path)).modelVariables[0].start)
    assert np.isfinite(start) and run(path, start_values={"R": start})["y"][-1] == 0


@both_versions
def test_values_follow_what_is_set_during_initialization(version):
    with hosted(exported("two_mass", version)) as host:
        assert (host["J_total"], host["source.tau"]) == (2.1, 5)
        host.fmu.enterInitializationMode()
        assert (host["load.J"], host["push"]) == (2, 5)
        host["J_total"], host["source.tau"] = 3.1, 7
        assert (host["load.J"], host["push"]) == (3, 7)
        with pytest.raises(FMICallException):
            host["load.J"] = 1
        host.fmu.reset()
        host.start()
        assert (host["load.J"], host["push"]) == (2, 5)


@pytest.mark.parametrize("kind", KINDS)
@both_versions
@pytest.mark.parametrize("name", ["loops", "two_mass"])
@pytest.mark.filterwarnings("ignore:The point is not steady")
def test_directional_derivatives_are_those_of_the_linear_model(name, version, kind):
    model = model_of(name)
    linear = model.linearize()
    expected = np.block([[linear.A, linear.B], [linear.C, linear.D]])
    direction = np.random.default_rng(1).normal(size=expected.shape[1])
    with hosted(exported(name, version), kind) as host:
        host.start()
        unknowns = [host.references[name] for name in [*(f"der({x})" for x in model.states), *model.outputs]]
        knowns = [host.references[name] for name in [*model.states, *model.inputs]]
        found = host.fmu.getDirectionalDerivative(unknowns, knowns, list(direction))
    np.testing.assert_allclose(found, expected @ direction, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("name", ["tables", "stateless", "diode"])
def test_event_indicators_are_continuous_across_events(name):
    with hosted(exported(name, 3), "ModelExchange") as host:
        indicators = [unknown.variable.name for unknown in host.description.eventIndicators]
    result = run(exported(name, 3), "ModelExchange", output=indicators, record_events=True)
    events = np.flatnonzero(np.diff(result["time"]) == 0)
    assert len(events) >= 4
    for indicator in indicators:
        assert np.ptp(np.sign(result[indicator])) == 2
        np.testing.assert_allclose(result[indicator][events], result[indicator][events + 1], atol=1e-7)


@both_versions
@pytest.mark.parametrize(
    ("name", "kind", "values", "message"),
    [
        ("ball", "CoSimulation", {"v": 30}, "The ball is 100% out of sight: %s #1. (t = 0.316"),
        ("ball", "ModelExchange", {"v": 30}, "The ball is 100% out of sight: %s #1. (t = 0.316"),
        ("ball", "CoSimulation", {"e": 2}, "The parameter e is above its maximum of 1."),
        ("ball", "CoSimulation", {"e": 0.3}, "chatters"),
        ("pendulum", "CoSimulation", {"x": 2}, "No solution was found for y"),
        ("hostile", "CoSimulation", {"skorost__": 6}, HOSTILE.partition("\0")[0]),
    ],
)
def test_failures_are_logged_with_their_cause(version, name, kind, values, message):
    logged = []
    with pytest.raises(FMICallException):
        run(
            exported(name, version),
            kind,
            start_values=values,
            logger=lambda *record: logged.append(record[-1].decode()),
        )
    assert message in logged[0].replace("##", "#")  # FMI 2 doubles it


@pytest.mark.parametrize("name", ["friction", "delay", "loops", "everything"])
def test_input_that_changes_at_every_step_is_a_staircase(name):
    model, size = model_of(name), 1 / 256
    source, times = model.inputs[0], np.arange(257) * size
    values = 1.5 * np.sin(7 * times) + np.random.default_rng(3).normal(0, 0.2, len(times))
    table = np.repeat(times, 2)[1:], np.repeat(values, 2)[:-1]
    expected, found = model.simulate(1, times=times, inputs={source: table}, rtol=1e-10), []
    with hosted(exported(name)) as host:
        host[source] = values[0]
        host.start()
        for time, value in zip(times, values):
            host[model.outputs[0]]
            host[source] = value
            found.append([host[output] for output in model.outputs])
            host.fmu.doStep(time, size)
    np.testing.assert_allclose(np.transpose(found), [expected[output] for output in model.outputs], atol=3e-5)
