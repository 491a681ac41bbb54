import casadi
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from acausal import Input, Parameter, Variable, build, cos, der, exp, sin, time, unchecked, where
from acausal.compiler.matching import Matching, strong_components
from tests.models import Battery, Capacitor, Inductor, Pendulum, Resistor, TwoPin, circuit, model

TIMES = np.linspace(0, 3, 31)


@pytest.mark.parametrize(("method", "backend"), [("auto", "compiled"), ("implicit", "interpreted")])
def test_a_pendulum_swings_over_the_top(method, backend):
    result = build(Pendulum(), backend=backend).simulate(3, times=TIMES, rtol=1e-9, method=method)
    angle = solve_ivp(
        lambda t, y: [y[1], -9.81 * np.sin(y[0])], (0, 3), [0, 7], t_eval=TIMES, rtol=1e-12, atol=1e-12
    ).y[0]
    assert angle[-1] > 4 * np.pi
    assert result["x"] == pytest.approx(np.sin(angle), abs=1e-5)
    assert result["y"] == pytest.approx(-np.cos(angle), abs=1e-5)
    assert result["x"] ** 2 + result["y"] ** 2 == pytest.approx(1, abs=1e-12)


def test_a_double_pendulum_keeps_its_energy():
    def equations(s):
        rod = s.q - s.p
        return [der(s.p) == s.v, der(s.q) == s.w, s.p @ s.p == 1, rod @ rod == 1,
                der(s.v) == -s.f * s.p + s.g * rod - [0, 9.81], der(s.w) == -s.g * rod - [0, 9.81]]  # fmt: skip

    vectors = {name: Variable(size=2) for name in "pqvw"}
    result = model(equations, **vectors, f=None, g=None).simulate(
        5, rtol=1e-9, start={"p": [0.6, 0.8], "q": [0.6, 1.8]}
    )
    energy = (result["v"] ** 2 + result["w"] ** 2).sum(axis=1) / 2 + 9.81 * (result["p"] + result["q"])[:, 1]
    assert np.ptp(result["q"][:, 1]) > 3
    assert energy == pytest.approx(9.81 * 2.6, abs=1e-4)


def test_a_slider_crank_takes_the_state_that_is_always_regular():
    m = model(
        lambda s: [s.s == sin(s.phi), der(der(s.s)) == s.f, der(der(s.phi)) == -s.f * cos(s.phi)], s=None, phi=0, f=None
    )
    assert m.states == ["phi", "der(phi)"]


def test_a_motion_that_is_prescribed_leaves_no_state():
    m = model(
        lambda s: [s.x == sin(time), der(s.x) == s.v, der(s.v) == s.a, der(s.a) == s.j], x=None, v=None, a=None, j=None
    )
    assert m.states == []
    assert m.simulate(3, times=TIMES)["j"] == pytest.approx(-np.cos(TIMES))


def test_a_constraint_behind_parallel_resistors_is_found():
    s = circuit(source=(Battery(), 1, 0), l1=(Inductor(L=1), 1, 2), r1=(Resistor(R=2), 2, 3), r2=(Resistor(R=2), 2, 3),
                l2=(Inductor(L=3), 3, 0))  # fmt: skip
    m = build(s)
    assert len(m.states) == 1
    assert m.simulate(3, times=TIMES)["l2.i"] == pytest.approx(1 - np.exp(-TIMES / 4), abs=1e-6)


def test_a_constraint_that_only_parameters_reveal_is_found():
    # Perfectly coupled coils have a single flux.
    def equations(s):
        return [
            s.a == s.L * (s.i + s.n * s.j),
            s.b == s.n * s.L * (s.i + s.n * s.j),
            der(s.a) == 1 - s.i,
            der(s.b) == -s.j,
        ]

    m = model(equations, a=None, b=None, i=None, j=None, L=Parameter(default=1), n=Parameter(default=3))
    assert m.simulate(3, times=TIMES, parameters={"n": 2})["a"] == pytest.approx(1 - np.exp(-TIMES / 5), abs=1e-6)


def test_a_linear_block_pivots_when_a_coefficient_passes_zero():
    m = model(
        lambda s: [cos(time) * s.x - sin(time) * s.y == 1, sin(time) * s.x + cos(time) * s.y == 0], x=None, y=None
    )
    times = np.arange(5) * np.pi / 2
    assert m.simulate(times[-1], times=times)["y"] == pytest.approx(-np.sin(times), abs=1e-14)


@pytest.mark.parametrize("values", [(0, 2), (2, 0)])
def test_either_resistance_of_a_divider_may_be_zero(values):
    m = build(circuit(source=(Battery(), 1, 0), a=(Resistor(), 1, 2), b=(Resistor(), 2, 0)))
    assert m.simulate(1, parameters=dict(zip(["a.R", "b.R"], values)))["a.i"][0] == 0.5


@pytest.mark.parametrize("method", ["explicit", "implicit"])
def test_a_long_resistor_ladder_is_solved_sparsely_and_stably(method):
    branches = {"c": (Capacitor(start={"v": 1}), 1, 0)}
    for k in range(1, 200):
        branches |= {f"series{k}": (Resistor(), k, k + 1), f"shunt{k}": (Resistor(), k + 1, 0)}
    golden = (1 + 5**0.5) / 2
    result = build(circuit(**branches)).simulate(1, times=[1], method=method, rtol=1e-8)
    assert result["c.v"][0] == pytest.approx(np.exp(-1 / golden))
    assert result["shunt40.v"][0] == pytest.approx(result["c.v"][0] / golden**80, rel=1e-6, abs=0)


def test_a_long_chain_of_capacitor_loops_keeps_a_sparse_matrix():
    branches = {"source": (Battery(), 1, 0), "feed": (Resistor(), 1, 2)}
    for k in range(2, 150):
        branches |= {f"series{k}": (Capacitor(), k, k + 1), f"shunt{k}": (Capacitor(), k + 1, 0)}
    m = build(circuit(**branches))
    assert m.simulate(1)["feed.i"][-1] == pytest.approx(np.exp(-(1 + 5**0.5) / 2), rel=1e-5)
    assert all(len(loop.jacobian) < 20 * loop.size for loop in m._executable.ode.solver.loops)


def test_parts_in_parallel_share_their_voltage():
    class ConstantPower(TwoPin):
        def equations(self):
            yield from super().equations()
            yield unchecked(self.i == 1 / self.v)

    s = circuit(
        a=(Resistor(), 1, 0), b=(Resistor(), 2, 0), c=(Capacitor(start={"v": 9}), 1, 2), load=(ConstantPower(), 1, 2)
    )
    assert "nonlinear" not in build(s).report()


class Junction(TwoPin):
    def equations(self):
        yield from super().equations()
        yield unchecked(self.i == 1e-14 * (exp(self.v / 0.025) - 1))


@pytest.mark.parametrize("volts", [-5, 0.3, 5, 1000])
def test_damping_gets_newton_up_an_exponential(volts):
    result = build(circuit(source=(Battery(V=volts), 1, 0), r=(Resistor(), 1, 2), d=(Junction(), 2, 0))).simulate(1)
    expected = brentq(lambda v: volts - v - 1e-14 * np.expm1(v / 0.025), -6, 2, xtol=1e-14)
    assert result["d.v"][-1] == pytest.approx(expected, abs=1e-10)


def test_a_guess_picks_the_root():
    roots = [model(lambda s: [s.x**2 == 4 + time], x=Variable(guess=g)).simulate(5)["x"][-1] for g in (-1, 1, None)]
    assert roots == pytest.approx([-3, 3, 3])


@pytest.mark.parametrize("backend", ["interpreted", "compiled"])
def test_a_stiff_model_with_a_nonlinear_loop_takes_few_steps(backend):
    m = model(lambda s: [der(s.x) == -1e7 * s.z, s.z + s.z**3 == s.x - cos(time)], backend, x=1, z=None)
    result = m.simulate(3)
    assert result["x"][-1] == pytest.approx(np.cos(3), abs=1e-6)
    assert result.statistics["steps"] < 300


def test_the_report_tells_what_was_done():
    s = circuit(source=(Battery(), 1, 0), a=(Resistor(), 1, 2), b=(Resistor(), 2, 3), c=(Capacitor(), 3, 0))
    text = build(s).report()
    for part in [
        "equations: 26",
        "States\n  c.v",
        "linear, ",
        "Start values assumed\n  c.v = 0",
        "c.C*der(c.v)",
        "models.py:",
    ]:
        assert part in text


def test_casadi_integrates_the_dae():
    def equations(s):
        loops = [s.z + s.z**3 == s.x, s.a + s.k * s.b == s.z, s.k * s.a - s.b == 0]
        return [der(s.x) == -s.k * s.z + where(time > 1, s.u, 0), *loops]

    m = model(equations, x=2, z=None, a=None, b=None, k=Parameter(default=2), u=Input(default=1))
    dae = m.to_casadi()
    integrate = casadi.integrator("F", "idas", dae, 0, 2, {"reltol": 1e-10, "abstol": 1e-10})
    end = integrate(x0=dae.x0, z0=dae.z0, p=dae.p0, u=dae.u0)
    result = m.simulate(2, rtol=1e-10)
    assert (dae.x_names, dae.z_names, dae.p_names, dae.u_names) == (["x"], ["z"], ["k"], ["u"])
    assert float(end["xf"]) == pytest.approx(result["x"][-1], abs=1e-7)
    b = casadi.Function("b", [dae["z"], dae["p"]], [dae.expression("b")])(end["zf"], dae.p0)
    assert float(b) == pytest.approx(result["b"][-1], abs=1e-7)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.sets(st.integers(0, 11), max_size=4), min_size=12, max_size=12))
def test_matching_and_components_agree_with_scipy(rows):
    adjacent = [sorted(row) for row in rows]
    matrix = csr_array([[float(j in row) for j in range(12)] for row in rows])
    assert len(Matching(adjacent.__getitem__).match(range(12))) == (maximum_bipartite_matching(matrix) < 0).sum()
    groups = strong_components(dict(enumerate(adjacent)))
    place = {vertex: k for k, group in enumerate(groups) for vertex in group}
    assert len(groups) == connected_components(matrix, connection="strong")[0]
    assert all(place[j] <= place[i] for i, row in enumerate(rows) for j in row)
