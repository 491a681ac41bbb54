import numpy as np
import pytest
from scipy.linalg import expm

import acausal
from acausal import (
    Component,
    Input,
    ModelError,
    Output,
    Parameter,
    System,
    Variable,
    acosh,
    build,
    connect,
    der,
    exp,
    pi,
    sin,
    sqrt,
    time,
    unchecked,
    where,
)
from tests.models import Battery, Capacitor, Ground, Pin, Resistor, circuit, model, system


class Divider(Component):
    p = Pin()
    n = Pin()
    total = Parameter("Ohm", default=4)
    upper = Resistor(R=total / 4)
    lower = Resistor(R=total - upper.R)
    tap = upper.n

    def equations(self):
        yield connect(self.p, self.upper.p)
        yield connect(self.upper.n, self.lower.p)
        yield connect(self.lower.n, self.n)


class Lag(Component):
    u = Input()
    y = Output(start=0)
    T = Parameter("s", default=1)

    def equations(self):
        yield self.T * der(self.y) == self.u - self.y


def test_nested_parameters_follow_their_formulas_in_each_instance():
    m = build(circuit(source=(Battery(V=8), 1, 0), one=(Divider(), 1, 0), two=(Divider(total=8), 1, 0)))
    result = m.simulate(1, parameters={"one.total": 16})
    assert [result[name][0] for name in ("one.p.i", "two.p.i", "one.lower.R", "one.tap.v")] == [0.5, 1, 12, 6]
    assert m.simulate(1, parameters={"one.upper.R": 2})["one.tap.v"][0] == 4
    assert m.parameters["two.lower.R"] == 6


def test_a_subclass_overrides_defaults_declarations_and_parts():
    class Larger(Divider):
        total = 8

    class Redeclared(Divider):
        total = Parameter("Ohm", default=12)

    class OtherPart(Divider):
        upper = Resistor(R=3)

    parts = {"a": Larger(), "b": Redeclared(), "c": OtherPart(), "d": Divider(upper={"R": 2}), "e": Divider()}
    values = build(circuit(source=(Battery(), 1, 0), **{k: (part, 1, 0) for k, part in parts.items()})).parameters
    assert [values[f"{name}.lower.R"] for name in parts] == [6, 9, 1, 2, 3]


def test_members_added_in_init_and_systems_are_copied_into_each_parent():
    class Cascade(Component):
        u = Input()
        T = Parameter("s", default=1)

        def __init__(self, order, **values):
            self.lags = [Lag(T=self.T / order) for _ in range(order)]
            super().__init__(**values)

        def equations(self):
            yield connect(self.u, self.lags[0].u)
            yield [connect(a.y, b.u) for a, b in zip(self.lags[:-1], self.lags[1:])]

    class Outer(Component):
        T = Parameter("s", default=2)
        inner = Cascade(2, T=T, u=1)
        scripted = system(lambda s: [s.lag.u == s.k], k=Parameter(default=T), lag=Lag())

    result = model(lambda s: [], a=Outer(), b=Outer(T=4)).simulate(1, rtol=1e-9)
    assert result["a.inner.lags[1].y"][-1] == pytest.approx(1 - 2 * np.exp(-1))
    assert result["b.inner.lags[1].y"][-1] == pytest.approx(1 - 1.5 * np.exp(-0.5))
    assert result["b.scripted.lag.y"][-1] == pytest.approx(4 * (1 - np.exp(-1)))


def test_vectors_and_matrices():
    a = np.array([[0, 1, 0], [-2, -1, 1], [0, 0, -3.0]])
    m = model(
        lambda s: [der(s.x) == s.A @ s.x + a @ s.u, s.size == np.linalg.norm(s.x[:2]), s.z == np.sin(s.x)],
        x=Variable(start=[1, 0, 2]), A=Parameter(default=a), u=Input(size=3, default=0), size=None, z=Variable(size=3),
    )  # fmt: skip
    result = m.simulate(1, rtol=1e-9, parameters={"A": 2 * a}, start={"x[2]": 1})
    expected = expm(2 * a) @ [1, 0, 1]
    assert result["x"][-1] == pytest.approx(expected, abs=1e-8)
    assert result["z"][-1] == pytest.approx(np.sin(expected), abs=1e-8)
    assert result["size"][-1] == pytest.approx(np.hypot(*expected[:2]))


def test_vector_ports_connect_whole_and_by_element():
    class Bank(Component):
        p = Pin(size=2)
        R = Parameter("Ohm", default=[1, 4])

        def equations(self):
            yield self.p.v == self.R * self.p.i

    s = system(lambda s: [], a=Bank(), b=Bank(), source=Battery(V=2), ground=Ground())
    s.connect(s.a.p, s.b.p)
    s.connect(s.a.p[0], s.a.p[1], s.source.p)
    s.connect(s.source.n, s.ground.p)
    result = build(s).simulate(1)
    assert result["b.p.i"][0].tolist() == [2, 0.5]
    assert result["source.i"][0] == -5


FUNCTIONS = [
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "atanh",
    "exp",
    "log",
    "log10",
    "sqrt",
    "floor",
    "ceil",
    "sign",
]


@pytest.mark.parametrize("backend", ["interpreted", "compiled"])
@pytest.mark.filterwarnings("ignore:The model needs the derivative")
def test_functions_and_their_derivatives_match_numpy(backend):
    ours = [getattr(acausal, name) for name in FUNCTIONS]
    others = [
        abs,
        np.arctan,
        np.square,
        np.cbrt,
        np.log1p,
        np.expm1,
        lambda x: x**2.5,
        lambda x: 2**x,
        lambda x: x % 0.07,
    ]
    others += [
        lambda x: np.arctan2(x, 1 - x),
        lambda x: np.hypot(x, 2),
        lambda x: np.clip(x, 0, 0.35),
        lambda x: acosh(1 + x),
    ]
    others += [lambda x: np.interp(x, [0, 0.3, 1], [1, 2, 0]), lambda x: np.float64(2) * x - np.maximum(x, 0.1)]
    functions = ours + others
    m = model(
        lambda s: [der(s.x) == 1, *(y == f(s.x) for y, f in zip(s.y, functions)), der(s.z) == der(s.y)],
        backend, x=0.2, y=Variable(size=len(functions)), z=Variable(size=len(functions)),
    )  # fmt: skip
    result = m.simulate(0.2, times=[0.2])
    assert result["y"][0] == pytest.approx([f(0.4) for f in functions])
    assert result["der(z)"][0] == pytest.approx([(f(0.4 + 1e-6) - f(0.4 - 1e-6)) / 2e-6 for f in functions], abs=1e-7)


def test_an_input_is_the_models_own_unless_something_feeds_it():
    def equations(s):
        return [connect(s.a.y, s.b.u), s.c.u == 2 * s.b.y, s.seen == s.a.u, connect(s.d.u, s.e.u), s.a.y + s.f.u == 0]

    m = model(equations, **{name: Lag() for name in "abcdef"}, seen=None)
    assert m.inputs == ["a.u", "d.u"]


def test_a_port_may_fix_its_potential_while_unconnected():
    class Earthed(Resistor):
        n = Pin(unconnected={"v": 1})

    s = circuit(source=(Battery(V=5), 1, 0), used=(Earthed(), 1, 0), left=(Earthed(), 1, 2))
    result = build(s).simulate(1)
    assert (result["used.i"][0], result["left.i"][0]) == (5, 4)


def test_a_long_sum_needs_no_recursion():
    m = model(lambda s: [s.x == np.arange(3000), s.y == sum(s.x)], x=Variable(size=3000), y=None)
    assert m.simulate(1, times=[1])["y"][0] == 2999 * 1500


def test_building_leaves_the_system_reusable():
    s = circuit(source=(Battery(), 1, 0), r=(Resistor(), 1, 2), c=(Capacitor(), 2, 0))
    first = build(s)
    s.r.R = 2
    assert [m.simulate(1)["c.v"][-1] for m in (first, build(s))] == pytest.approx(1 - np.exp([-1, -0.5]))


@pytest.mark.parametrize(
    "equation",
    [
        lambda s: s.v == s.R * s.i + 1,
        lambda s: s.v * s.i == s.i**2 * s.R,
        lambda s: s.v == 230 * sin(2 * pi * 50 * time),
        lambda s: s.v == sqrt(s.R**2) * s.i * exp(-time / s.T),
        lambda s: s.v == s.any * s.i,
        lambda s: s.T * der(s.v) == where(s.i > 0, s.v, 0),
        lambda s: unchecked(s.v == s.i),
    ],
)
def test_consistent_units_pass(equation):
    assert build(with_units(equation)).simulate(1)["i"][0] == 2


@pytest.mark.parametrize(
    "equation",
    [
        lambda s: s.v == s.i,
        lambda s: s.v == 2 * s.i / s.R,
        lambda s: der(s.v) == s.v,
        lambda s: s.v == sin(s.i),
        lambda s: s.v == where(s.i > s.R, 1, 0),
        lambda s: s.v == s.kilovolts,
    ],
)
def test_inconsistent_units_are_refused_with_the_line(equation):
    with pytest.raises(ModelError, match=r"(?s)units do not agree.*test_language.py:\d+"):
        build(with_units(equation))


def with_units(equation):
    parameters = {"R": "V/A", "T": "s", "kilovolts": "kV"}
    return system(
        lambda s: [equation(s), s.i == 2], v=Variable("V"), i=Variable("A"), any=Parameter(default=1),
        **{name: Parameter(unit, default=1) for name, unit in parameters.items()},
    )  # fmt: skip


def test_a_model_shows_itself_in_a_notebook_as_text():
    s = System("<script>")
    s.lag = Lag()
    page = build(s)._repr_html_()
    assert "lag.u" in page and "<script" not in page
