import subprocess
import sys
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from acausal import (
    Discrete,
    Input,
    ModelError,
    Parameter,
    SimulationError,
    Variable,
    asin,
    build,
    call,
    delay,
    der,
    floor,
    maximum,
    no_event,
    pre,
    require,
    sample,
    sin,
    sqrt,
    time,
    when,
    where,
)
from acausal.language.functions import external
from tests.models import Inductor, Resistor, TwoPin, change_times, circuit, model, system

METHODS = pytest.mark.parametrize("method", ["explicit", "implicit"])
pytestmark = pytest.mark.filterwarnings("ignore:The point is not steady")
BACKENDS = pytest.mark.parametrize("backend", ["interpreted", "compiled"])


def ball(backend=None):
    def equations(s):
        return [der(s.h) == s.v, der(s.v) == -2, when(s.h < 0, {s.v: -s.e * pre(s.v), s.n: pre(s.n) + 1})]

    return model(equations, backend, h=1, v=0, n=Discrete(), e=Parameter(default=0.5))


@METHODS
@BACKENDS
def test_a_ball_bounces_at_the_exact_times_with_a_row_on_each_side(method, backend):
    result = ball(backend).simulate(2.9, method=method)
    assert change_times(result, "n") == pytest.approx([1, 2, 2.5, 2.75, 2.875], abs=1e-12)
    first = np.flatnonzero(np.diff(result["n"]))[0]
    assert result.time[first] == result.time[first + 1]
    assert result["v"][first : first + 2] == pytest.approx([-2, 1])


@pytest.mark.parametrize("e", [0.01, 0.5, 0.95])
def test_bounces_that_pile_up_end_the_run(e):
    with pytest.raises(SimulationError, match=r"pile up: the condition \(h < 0\)") as caught:
        ball().simulate(50, parameters={"e": e})
    assert caught.value.time == pytest.approx((1 + e) / (1 - e), abs=1e-3)
    assert caught.value.result["h"].min() > -1e-9


def test_chattering_names_the_condition_and_the_time():
    with pytest.raises(SimulationError, match=r"(?s)t = 1.* condition \(.*x.*\) chatters.*test_events.py"):
        model(lambda s: [der(s.x) == where(s.x > 0, -1, 1)], x=1).simulate(2)


def test_events_that_never_settle_are_named():
    with pytest.raises(SimulationError, match=r"t = 1 s.*y.* chatters"):
        model(lambda s: [s.y == where(time < 1, 1, where(s.y > 0, -1, 1))], y=None).simulate(2)
    with pytest.raises(SimulationError, match=r"t = 1 s.*d keeps changing"):
        model(lambda s: [s.d == where(time >= 1, pre(s.d) + 1, 0)], d=Discrete()).simulate(2)


@pytest.mark.parametrize(
    ("condition", "duration"),
    [
        (lambda x: (x - 3.3) ** 2 < 1e-8, 2e-4),
        (lambda x: abs(x - 7.77) < 1e-6, 2e-6),
        (lambda x: (x > 4) & (x < 4.001), 1e-3),
        (lambda x: (x - 5) * (x - 5.01) * (x - 5.02) * (x - 5.03) < 0, 0.02),
        (lambda x: sin(100 * x) > 0.99999, 159 * 2 * np.arccos(0.99999) / 100),
    ],
)
def test_a_condition_that_is_true_within_one_step_is_found(condition, duration):
    m = model(lambda s: [der(s.x) == 1, der(s.y) == where(condition(s.x), 1, 0)], x=0, y=0)
    assert m.simulate(10, max_step=np.inf)["y"][-1] == pytest.approx(duration, rel=1e-6)


def test_time_events_are_hit_exactly():
    def equations(s):
        return [
            s.a == where(time >= 0.1, 1, 0),
            s.clock == 3 * time,
            s.b == where(s.clock > 1, 1, 0),
            s.c == floor(time / 0.3),
        ]

    result = model(equations, a=None, b=None, c=None, clock=None).simulate(1)
    assert [change_times(result, name).tolist() for name in "ab"] == [[0.1], [1 / 3]]
    assert change_times(result, "c") == pytest.approx([0.3, 0.6, 0.9], abs=1e-15)
    assert result.statistics["rejections"] == 0


@pytest.mark.parametrize("times", [None, [30], np.linspace(0, 30, 301), np.arange(0, 30, 0.37)])
def test_samplers_neither_drift_nor_lose_a_tick(times):
    def equations(s):
        ticks = [sample(0.001), sample(0.003), sample(0.1, 0.05), sample(0.001) & sample(0.003)]
        return [when(tick, {n: n + 1}) for tick, n in zip(ticks, s.n)]

    result = model(equations, n=Discrete(size=4)).simulate(30, times=times)
    rows = slice(-1, None) if times is None else slice(None)
    ms = np.floor(result.time[rows] * 1000 + 1e-6)
    assert (result["n"][rows] == np.array([ms + 1, ms // 3 + 1, (ms + 50) // 100, ms // 3 + 1]).T).all()


TEN_MILLION_EVENTS = """
from resource import RUSAGE_SELF, getrusage
from acausal import Discrete, sample, when
from tests.models import model

m = model(lambda s: [when(sample(1e-6), {s.n: s.n + 1})], "compiled", n=Discrete())
m.simulate(1e-3)
before = getrusage(RUSAGE_SELF).ru_maxrss
print(*m.simulate(10, times=[5, 10])["n"], getrusage(RUSAGE_SELF).ru_maxrss / before)
"""


def test_ten_million_events_on_a_fixed_grid_take_no_memory():
    pytest.importorskip("resource")
    # ru_maxrss is a lifetime peak, and on Linux it begins at the parent's. So a small process stands between.
    between = [sys.executable, "-c", "import subprocess, sys; subprocess.run(sys.argv[1:], check=True)"]
    output = subprocess.check_output(
        [*between, sys.executable, "-c", TEN_MILLION_EVENTS], cwd=Path(__file__).parents[2]
    )
    *counts, growth = map(float, output.split())
    assert counts == [5_000_001, 10_000_001]
    assert growth < 1.1


def test_sampling_from_a_later_begin_keeps_the_grid():
    m = model(lambda s: [when(sample(0.25, 0.1), {s.last: time})], last=Discrete())
    assert change_times(m.simulate(2, begin=1.1), "last").tolist() == [0.1 + k * 0.25 for k in range(4, 8)]


@BACKENDS
def test_a_sampled_loop_matches_its_difference_equation(backend):
    def equations(s):
        return [der(s.x) == s.u, when(sample(0.1), {s.u: pre(s.next), s.next: s.error}), s.error == -2 * s.x]

    x, waiting = 1, 0
    for _ in range(20):
        x, waiting = x + 0.1 * waiting, -2 * x
    assert model(equations, backend, x=1, u=None, next=Discrete(), error=None).simulate(2)["x"][-1] == pytest.approx(x)


def test_simultaneous_events_all_fire_and_cascade():
    def equations(s):
        return [der(s.x) == 1, when(s.x > 1, {s.a: 1}), when(2 * s.x > 2, {s.b: 1}), when(s.a + s.b > 1, {s.c: time}),
                when(time >= 1.5, {s.d: 1}), when(sample(1.5), {s.d: 2}), when(s.x > -1, {s.never: 1})]  # fmt: skip

    result = model(equations, x=0, **{name: Discrete() for name in [*"abcd", "never"]}).simulate(2)
    assert [result[name][-1] for name in ("c", "d", "never")] == pytest.approx([1, 1, 0])


def test_a_when_may_undo_its_own_condition():
    timer = model(lambda s: [when(time >= s.due, {s.due: 2 * s.due})], due=Discrete(start=1))
    assert change_times(timer.simulate(9), "due").tolist() == [1, 2, 4, 8]

    fuse = model(lambda s: [s.i == s.whole * time, when(s.i > 2, {s.whole: 0})], i=None, whole=Discrete(start=1))
    assert change_times(fuse.simulate(3), "whole") == pytest.approx([2])

    def machine(s):
        steps = [when((s.mode == k) & (time >= k + 1), {s.mode: k + 1}) for k in range(3)]
        return [*steps, when(sample(1) & (s.n < 2), {s.n: s.n + 1})]

    result = model(machine, mode=Discrete(), n=Discrete()).simulate(4, times=range(5))
    assert (result["mode"].tolist(), result["n"].tolist()) == ([0, 1, 2, 3, 3], [1, 2, 2, 2, 2])


def test_a_sampler_sees_what_an_event_at_its_instant_has_set():
    m = model(lambda s: [when(sample(1), {s.seen: s.a}), when(time >= 1, {s.a: 5})], a=Discrete(), seen=Discrete())
    assert m.simulate(1)["seen"][-1] == 5


def test_states_can_be_swapped():
    m = model(lambda s: [der(s.x) == 0, der(s.y) == 0, when(time > 1, {s.x: s.y, s.y: s.x})], x=1, y=2)
    assert [m.simulate(2)[name][-1] for name in "xy"] == [2, 1]


def test_a_restart_makes_its_variable_a_state():
    m = model(lambda s: [der(s.x) == 1, s.y == 2 * s.x, when(s.y > 2, {s.y: 0})], x=0, y=None)
    assert m.simulate(2.5)["x"][-1] == pytest.approx(0.5)
    with pytest.raises(ModelError, match="y cannot be restarted"):
        model(lambda s: [s.y == time, when(s.y > 2, {s.y: 0})], y=None)


class IdealDiode(TwoPin):
    s = Variable()

    def equations(self):
        yield from super().equations()
        yield self.v == where(self.s < 0, self.s, 0)
        yield self.i == where(self.s < 0, 0, self.s)


class Mains(TwoPin):
    def equations(self):
        yield from super().equations()
        yield self.v == 100 * sin(100 * time)


@pytest.mark.parametrize("load", [Resistor, Inductor])
def test_a_bridge_of_wholly_ideal_diodes_commutates(load):
    arms = {f"d{p}{n}": (IdealDiode(), p, n) for p, n in ((1, 3), (2, 3), (0, 1), (0, 2))}
    result = build(circuit(source=(Mains(), 1, 2), load=(load(), 3, 0), **arms)).simulate(0.2)
    assert result["load.v"] == pytest.approx(abs(result["source.v"]), abs=1e-5)


def test_an_ideal_diode_across_a_source_is_a_short_circuit():
    with pytest.raises(SimulationError, match="singular in the present mode"):
        build(circuit(source=(Mains(), 1, 0), d=(IdealDiode(), 1, 0))).simulate(0.2)


def test_a_thermostat_with_hysteresis():
    def equations(s):
        return [der(s.T) == where(s.on, 1, -2), s.on == ((s.T < 1) | (pre(s.on) & (s.T < 3)))]

    assert change_times(model(equations, T=0, on=Discrete()).simulate(8), "on") == pytest.approx([3, 4, 6, 7])


def test_a_condition_sees_a_signal_that_arrives_at_exactly_zero():
    m = model(lambda s: [der(s.x) == -1, s.y == where(maximum(s.x, 0) > 0, 1, 0)], x=1, y=None)
    assert change_times(m.simulate(2), "y") == pytest.approx([1])


@METHODS
def test_a_branch_not_taken_gives_no_nan(method):
    def equations(s):
        return [der(s.x) == -1, der(s.y) == where(s.x > 0, sqrt(s.x), 0) - s.u, s.z == der(where(s.x > 0, s.x**1.5, 0))]

    m = model(equations, x=1, y=0, z=None, u=Input(default=0))
    result = m.simulate(2, method=method, rtol=1e-9)
    assert result["y"][-1] == pytest.approx(2 / 3, abs=1e-6)
    assert np.isfinite(result["z"]).all()
    assert not m.linearize(["u"], ["z"], at=result.at(2)).A.any()


def test_a_branch_keeps_its_value_up_to_its_event():
    def equations(s):
        arc = where(s.x < 1, asin(s.x), 0)
        return [
            der(s.x) == 0.7,
            s.y == where(s.x < 1, 2 + sqrt(1 - s.x), 5),
            der(s.z) == arc,
            when(s.x >= 1, {s.d: pre(s.y)}),
        ]

    result = model(equations, x=0, y=None, z=0, d=Discrete()).simulate(2, rtol=1e-9)
    assert (result["d"][-1], result["z"][-1]) == pytest.approx((2, (np.pi / 2 - 1) / 0.7))


def test_the_derivative_of_a_held_signal_is_warned_of():
    with pytest.warns(UserWarning, match="derivative of w, which only jumps"):
        model(
            lambda s: [when(sample(1), {s.d: time}), s.w == s.d, s.tau == 2 * der(s.w)], d=Discrete(), w=None, tau=None
        )


def test_no_event_makes_no_events():
    result = model(lambda s: [der(s.x) == no_event(where(time > 1, 2 * time - 2, 0))], x=0).simulate(2, rtol=1e-9)
    assert (result.statistics["events"], result["x"][-1]) == (0, pytest.approx(1))


def test_a_requirement_ends_the_run_with_its_message():
    with pytest.raises(SimulationError, match=r"t = 1.5 s\. the tank is empty") as caught:
        model(lambda s: [der(s.h) == -2, require(s.h > 0, "the tank is empty")], h=3).simulate(2)
    assert caught.value.result["h"][-1] == pytest.approx(0, abs=1e-12)


def test_mistakes_with_discrete_variables():
    with pytest.raises(ModelError, match="pre"):
        model(lambda s: [s.y == 2 * s.d, when(sample(1), {s.d: s.y + 1})], y=None, d=Discrete())
    with pytest.raises(ModelError, match="varies continuously"):
        model(lambda s: [s.d == time], d=Discrete())
    with pytest.raises(ModelError, match="Nothing sets"):
        model(lambda s: [], d=Discrete())
    with pytest.raises(ModelError, match="period of a sampler"):
        model(lambda s: [when(sample(0), {s.d: 1})], d=Discrete())


def test_an_initial_equation_sets_a_discrete_variable():
    s = system(lambda s: [der(s.x) == 1, when(time > 1, {s.d: 0})], x=Variable(start=3), d=Discrete())
    s.initial_equation(s.d == 2 * s.x)
    assert build(s).simulate(2, times=[0, 2])["d"].tolist() == [6, 0]


@METHODS
def test_a_delay_equation_matches_its_steps_by_hand(method):
    m = model(
        lambda s: [der(s.x) == -delay(s.x, 1), s.y == delay(where(time >= 0.2, sin(9 * time), 0), 0.7)], x=1, y=None
    )
    result = m.simulate(3, times=[0.89, 0.9, 2, 3], method=method, rtol=1e-9)
    assert result["x"][2:] == pytest.approx([-1 / 2, -1 / 6], abs=1e-8)
    assert result["y"] == pytest.approx([0, *np.sin(9 * (result.time[1:] - 0.7))], abs=1e-8)


def test_python_is_called_once_a_tick_afresh_in_each_run_and_in_order_of_need():
    def counter():
        calls = count(1)
        return lambda t: next(calls)

    def equations(s):
        return [call(sample(1), lambda: lambda t, n: 10 * n, [s.n], [s.m]), call(sample(1), counter, [], [s.n])]

    m = model(equations, n=Discrete(), m=Discrete())
    for _ in range(2):
        assert m.simulate(2, times=[0, 1, 2])["m"].tolist() == [10, 20, 30]


def test_an_exception_in_python_ends_the_run():
    with pytest.raises(SimulationError, match=r"t = 1 s.*ZeroDivisionError") as caught:
        model(lambda s: [call(sample(1), lambda: lambda t: 1 / (1 - t), [], [s.y])], y=Discrete()).simulate(2)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@BACKENDS
def test_external_functions_take_part_in_loops_and_derivatives(backend):
    class Law:
        def evaluate(self, t, u):
            return [-(u[0] ** 3), np.sinh(u[1])]

    def equations(s):
        rate, image = external(Law, [s.x, s.z], 2, [[0], [1]])
        return [der(s.x) == rate + s.u, image == s.x]

    m = model(equations, backend, x=1, z=None, u=Input(default=0))
    assert m.simulate(1, method="implicit")["z"][-1] == pytest.approx(np.arcsinh(3**-0.5))
    plant = m.linearize(["u"], ["z"])
    assert (plant.A[0, 0], plant.C[0, 0]) == pytest.approx((-3, 2**-0.5))
