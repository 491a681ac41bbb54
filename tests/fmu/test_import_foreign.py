"""FMUs from OpenModelica and PythonFMU3 as parts, against closed forms."""

import control
import numpy as np
import pytest
from scipy.linalg import expm

from acausal import Component, Input, InputError, ModelError, SimulationError, System, build
from components.blocks import FirstOrder, LimPID
from fmu import load
from tests.fmu.foreign import foreign

BOTH = pytest.mark.parametrize("period", [None, 0.01], ids=["exchange", "stepped"])


def test_model_exchange_follows_the_matrix_exponential():
    # One mass between two springs, of which the second ends at x2.
    model = build(load(foreign("MassSpringSubSystem1"), start={"_D_outputAlias_x1": 0.3}))
    times = np.linspace(2, 7, 11)
    result = model.simulate(7, begin=2, times=times, inputs={"x2": 0, "m1": 0.5}, rtol=1e-9)
    exact = [expm(np.array([[0, 1], [-4, 0]]) * (t - 2)) @ [0.3, 1] for t in times]
    assert np.column_stack([result["x1"], result["v1"]]) == pytest.approx(np.array(exact), abs=1e-7)


def test_steady_state_and_linearize_across_an_fmu():
    loop = System()
    loop.plant = load(foreign("MassSpringSubSystem1"), parameters={"k2": 3, "m1": 2})
    loop.lag = FirstOrder(T=0.5)
    loop.connect(loop.lag.y, loop.plant.x2)
    model = build(loop)
    point = model.steady_state(inputs={"lag.u": 2})
    assert point["plant.x1"] == pytest.approx(2 * 3 / 4)
    linear = model.linearize("lag.u", "plant.x1", at=point)
    exact = control.tf([3], [2, 0, 4]) * control.tf([1], [0.5, 1])
    for s in (0.3j, 1j, 5j):
        assert linear(s) == pytest.approx(exact(s), rel=1e-6)


@pytest.mark.parametrize(("period", "tolerance"), [(None, 1e-5), (1e-3, 5e-3)], ids=["exchange", "stepped"])
def test_our_controller_closes_a_loop_round_an_openmodelica_plant(period, tolerance):
    loop = System()
    loop.plant = load(foreign("MassSpringSubSystem1"), period, start={"_D_outputAlias_v1": 0})
    loop.pid = LimPID(k=8, Ti=1, Td=0.5, Nd=10, u_s=1)
    loop.connect(loop.plant.x1, loop.pid.u_m)
    loop.connect(loop.pid.y, loop.plant.x2)
    times = np.linspace(0, 8, 81)
    result = build(loop).simulate(8, times=times)
    s = control.tf("s")
    forward = 8 * (1 + 1 / s)
    exact = control.step_response(forward / (s**2 + 2 + forward + 8 * 0.5 * s / (0.05 * s + 1)), times).outputs
    assert result["plant.x1"] == pytest.approx(exact, abs=tolerance)
    assert exact[-1] == pytest.approx(1, abs=0.01)


@BOTH
def test_events_follow_parameters_that_change_without_a_rebuild(period):
    model, times = build(load(foreign("ramp"), period)), np.linspace(0, 1, 21)
    for begin, duration in ((0.2, 0.5), (0.35, 0.1)):
        result = model.simulate(1, times=times, parameters={"ramp.startTime": begin, "ramp.duration": duration})
        assert result["out"] == pytest.approx(np.clip((times - begin) / duration, 0, 1), abs=1e-9)


def test_a_point_of_an_fmu_that_cannot_save_its_state_keeps_its_mode():
    model = build(load(foreign("ramp"), parameters={"ramp.startTime": 0.2, "ramp.duration": 0.5}))
    point = model.simulate(1).at(0.3)
    assert model.simulate(1, begin=0.3, start=point, times=[0.45, 1])["out"] == pytest.approx([0.5, 1])
    with pytest.raises(SimulationError, match=r"cannot go back in time.*begin="):
        model.simulate(1, start=point)


def _adders(period, **options):
    """y = 3 - 2·y, which iteration would not solve."""
    loop = System()
    loop.a = load(foreign("add"), period, parameters={"u1": 3, "add.k2": -2}, **options)
    loop.b = load(foreign("add"), period)
    loop.connect(loop.a.y, loop.b.u1)
    loop.connect(loop.b.y, loop.a.u2)
    return loop


def test_a_feedthrough_loop_is_solved_in_model_exchange():
    assert build(_adders(None)).simulate(1)["b.y"] == pytest.approx(1)


def test_a_feedthrough_loop_is_refused_by_name_in_co_simulation():
    with pytest.raises(ModelError, match=r"[ab]\.y, [ab]\.y depend on each other.*feedthrough=False"):
        build(_adders(0.1))


def test_without_feedthrough_the_loop_has_one_period_of_delay():
    model = build(_adders(0.1, feedthrough=False))
    y = model.simulate(
        0.5, times=np.arange(6) / 10, parameters={"a.add.k2": -0.5}, inputs={"a.u1": ([0.05, 0.05], [0, 3])}
    )
    assert y["b.y"] == pytest.approx([0, 0, 3, 1.5, 2.25, 1.875])


def test_feedthrough_round_a_model_exchange_plant_is_no_loop():
    loop = System()
    loop.plant = load(foreign("MassSpringSubSystem1"))
    loop.gain = load(foreign("add"), 1e-3, parameters={"add.k1": -2})
    loop.connect(loop.plant.x1, loop.gain.u1)
    loop.connect(loop.gain.y, loop.plant.x2)
    result = build(loop).simulate(0.5, times=[0.5])
    # The hold acts as a delay of half a period, which is a slight negative damping.
    assert result["plant.x1"] == pytest.approx(np.exp(1e-3 / 2 * 0.5) * np.sin(1) / 2, abs=1e-6)


@BOTH
def test_a_chain_adds_no_delay_and_is_right_at_the_start(period):
    chain = System()
    for name in "cba":  # declared against the flow of the signal
        chain.add(name, load(foreign("add"), period, parameters={"u2": 1}))
    chain.lag = FirstOrder(T=1e9)
    chain.connect(chain.a.y, chain.b.u1)
    chain.connect(chain.b.y, chain.c.u1)
    chain.connect(chain.c.y, chain.lag.u)
    chain.initial_equation(chain.lag.y == chain.lag.u)
    times = np.linspace(1, 1.1, 11)
    result = build(chain).simulate(1.1, begin=1, times=times, inputs={"a.u1": ([0, 2], [0, 20])})
    assert result["c.y"] == pytest.approx(10 * times + 3)
    assert result["lag.y"][0] == pytest.approx(13)


@pytest.mark.parametrize("begin", [0.1, 0.4, 0.8])
def test_model_exchange_begins_in_the_right_mode(begin):
    model = build(load(foreign("ramp"), parameters={"ramp.startTime": 0.2, "ramp.duration": 0.5}))
    result = model.simulate(1, begin=begin)
    assert result["out"] == pytest.approx(np.clip((result.time - 0.2) / 0.5, 0, 1), abs=1e-6)


def test_co_simulation_cannot_go_on_from_a_point():
    model = build(load(foreign("ramp"), 0.1))
    with pytest.raises(SimulationError, match="cannot go on from a point"):
        model.simulate(1, begin=0.5, start=model.simulate(1).at(0.5))


def test_an_fmu_can_be_declared_twice_in_a_class():
    class Doubler(Component):
        u = Input()
        adder = load(foreign("add"), 0.1)

        def equations(self):
            yield self.adder.u1 == self.u
            yield self.adder["u2"] == self.u

    class Pair(Component):
        a, b = Doubler(u=1), Doubler(u=5, adder={"add.k1": 2})

    result = build(Pair).simulate(0.1, times=[0.1])
    assert (result["a.adder.y"], result["b.adder.y"]) == (2, 15)


def test_arrays_and_types_of_fmi_3():
    path = foreign("FMU3Model")
    model = build(load(path, 0.5, parameters={"string": "bar", "increment": 2}))
    result = model.simulate(1, times=[0, 0.5, 1], inputs={"input": 3, "int32": 4, "boolean": 0, "enumeration": 2})
    assert result["output"].tolist() == [9, 11, 13]
    assert result["vector"].tolist() == [np.roll(range(5), k).tolist() for k in range(3)]
    with pytest.raises(ModelError, match="int32 is of type Int32, and cannot be 1e"):
        model.simulate(1, inputs={"int32": 1e12})
    with pytest.raises(InputError, match=r"only Co-Simulation.*period="):
        load(path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": 0}, "period must be above zero"),
        ({"period": "fast"}, "period must be a finite number"),
        ({"parameters": {"add.k3": 1}}, "Did you mean 'add.k"),
        ({"parameters": {"y": 1}}, "y is not a parameter"),
        ({"parameters": {"add.k1": "one"}}, "takes a number"),
        ({"parameters": [1]}, "takes a dictionary"),
        ({"start": {"y": 1}}, "no start value for 'y'"),
        ({"outputs": ["nothing"]}, "no inner variable 'nothing'"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        load(foreign("add"), **options)
