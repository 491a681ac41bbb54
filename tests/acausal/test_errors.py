"""Each usual mistake gets a message that names the parts, the line and the likely cause."""

import math

import pytest

from acausal import (
    Component,
    Discrete,
    Input,
    InputError,
    Output,
    Parameter,
    Variable,
    build,
    connect,
    der,
    sample,
    time,
    when,
)
from acausal.language.units import parse_unit
from components.rotational import ElasticShaft, Inertia
from tests.models import (
    Battery,
    Capacitor,
    CurrentSource,
    Inductor,
    Pin,
    Resistor,
    TwoPin,
    circuit,
    model,
    refused,
    system,
)


def fed(part):
    return circuit(source=(Battery(), 1, 0), r=(Resistor(), 1, 2), part=(part, 2, 0))


def test_a_missing_equation():
    refused(lambda: build(fed(TwoPin())), r"1 equation missing, in part \(TwoPin\)")


def test_a_base_whose_equations_were_forgotten():
    class Forgetful(TwoPin):
        def equations(self):
            yield self.v == 1

    refused(lambda: build(fed(Forgetful())), "3 equations missing, in part", r"super\(\)")


def test_a_surplus_equation():
    class Twice(Resistor):
        def equations(self):
            yield from super().equations()
            yield self.i == 2

    refused(
        lambda: build(fed(Twice())), r"1 equation too many, in part \(Twice\)", r"test_errors.py:\d+: yield self.i == 2"
    )


def test_a_surplus_in_one_part_and_a_gap_in_another():
    refused(lambda: model(lambda s: [s.x == 1, s.x == 2 + time], x=None, y=None), "singular", "determines y", "x == 1")


@pytest.mark.parametrize("load", [Resistor, Capacitor, Inductor])
def test_ideal_sources_in_parallel(load):
    s = circuit(one=(Battery(), 1, 0), two=(Battery(V=2), 1, 0), load=(load(), 1, 0))
    refused(lambda: build(s), "one, two|two, one", "in parallel", r"models.py:\d+")


def test_current_sources_in_series():
    s = circuit(one=(CurrentSource(), 1, 0), two=(CurrentSource(), 2, 1), load=(Resistor(), 0, 2))
    refused(lambda: build(s), "one, two|two, one", "in series")


@pytest.mark.parametrize("load", [Resistor, Capacitor, Inductor])
def test_a_circuit_with_no_ground(load):
    s = circuit(ground=None, source=(Battery(), 1, 0), r=(Resistor(), 1, 2), a=(load(), 2, 0), b=(load(), 2, 0))
    refused(lambda: build(s), "no ground", r"source\.p\.v")


def test_ports_of_different_kinds():
    s = system(lambda s: [connect(s.r.p, s.mass.a)], r=Resistor(), mass=Inertia(J=1))
    refused(lambda: build(s), r"r\.p \(Pin\) to mass\.a \(Flange\)", "different kinds", r"test_errors.py:\d+")


def test_signals_that_do_not_fit():
    class Sensor(Component):
        w = Output("rad/s")
        tau = Input("N.m", default=0)

    refused(lambda: model(lambda s: [connect(s.a.w, s.b.w)], a=Sensor(), b=Sensor()), "a.w, b.w are connected")
    refused(lambda: model(lambda s: [connect(s.a.w, s.b.tau)], a=Sensor(), b=Sensor()), "a.w to b.tau", "units")


def test_parts_that_are_misplaced():
    refused(lambda: model(lambda s: [connect(s.r.p, Resistor().n)], r=Resistor()), "not added")
    refused(lambda: model(lambda s: [connect(s.a, s.b)], a=Resistor(), b=Resistor()), "not whole parts", "p, n")
    part = Resistor()
    refused(lambda: model(lambda s: [], a=part, b=part), "one and the same")


def test_misspelt_names():
    refused(lambda: Inertia(j=1), "Did you mean 'J'")
    refused(lambda: ElasticShaft(C=1), "Did you mean 'c'", r"test_errors.py:\d+")
    refused(lambda: setattr(Inertia(J=1), "j", 2), "Did you mean 'J'")
    refused(lambda: Inertia(J=1).ph, "Did you mean 'phi'", r"test_errors.py:\d+")
    refused(lambda: Inertia(J=1, start={"W": 1}), "Did you mean 'w'")
    refused(lambda: Variable("N*m"), "N.m")
    m = build(fed(Capacitor()))
    refused(lambda: m.simulate(1, parameters={"prt.C": 1}), "Did you mean 'part.C'", kind=InputError)
    refused(lambda: m.simulate(1)["part.V"], "Did you mean 'part.v'", kind=InputError)
    refused(lambda: m.simulate(1, method="implict"), "Did you mean 'implicit'", kind=InputError)


def test_parameters_out_of_range_or_missing():
    refused(lambda: build(fed(Resistor(R=-1))), "part.R = -1 is below its minimum of 0")
    refused(lambda: build(fed(Resistor())).simulate(1, parameters={"r.R": -2}), "r.R = -2", kind=InputError)
    refused(lambda: model(lambda s: [], mass=Inertia()), "No value .* mass.J")


def test_parameters_that_make_the_model_singular():
    refused(lambda: build(fed(Capacitor(C=0))), "part.C makes the model singular", r"models.py:\d+")
    refused(lambda: build(fed(Resistor())).simulate(1, parameters={"r.R": 0, "part.R": 0}), "singular", "r.R", "part.R")


def test_parameters_in_a_circle_or_on_variables():
    s = system(lambda s: [der(s.x) == s.a], a=Parameter(default=1), b=Parameter(default=1), x=Variable())
    s.a, s.b = s.b + 1, s.a
    refused(lambda: build(s), "a, b depend on each other")
    s.a, s.b = s.x, 1
    refused(lambda: build(s), "value of a may depend on parameters only")


@pytest.mark.parametrize("law", [lambda x: 1 if x > 0 else 0, lambda x: max(x, 0), lambda x: 0 < x < 1])
def test_a_python_if_on_a_variable(law):
    refused(lambda: model(lambda s: [der(s.x) == law(s.x)], x=1), r"where\(", r"test_errors.py:\d+")


def test_other_slips_of_python():
    refused(lambda: model(lambda s: [der(s.x) == math.sin(s.x)], x=1), "`math`")
    refused(lambda: model(lambda s: [der(s.x) - 1], x=1), "needs ==")
    refused(lambda: model(lambda s: [1 == 2], x=1), "gave False")
    refused(lambda: Variable(nominal=0), "above zero")
    refused(lambda: setattr(Resistor(), "=1+1", Variable()), "cannot name a member")
    refused(lambda: Parameter(3), "first argument is the unit")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"inputs": {}}, "Nothing feeds the input u"),
        ({"inputs": {"u": ([0, 2, 1], [1, 2, 3])}}, "run backwards"),
        ({"inputs": {"u": ([0, 1], [1])}}, "of one length"),
        ({"inputs": {"u": float("nan")}}, "finite"),
        ({"inputs": {"u": 1, "x": 2}}, "x cannot be given in inputs"),
        ({"parameters": {"u": 2}}, "give it in inputs"),
        ({"times": [0, 2]}, "outside the run"),
        ({"times": [0.5, 0.2]}, "never fall"),
        ({"begin": 2}, "before begin"),
        ({"rtol": 0}, "rtol"),
    ],
)
def test_bad_arguments(arguments, words):
    m = model(lambda s: [der(s.x) == s.u], x=0, u=Input())
    refused(lambda: m.simulate(1, **{"inputs": {"u": 1}, **arguments}), words, kind=InputError)


def test_sizes_past_the_limits_are_refused_at_once():
    refused(lambda: Variable(size=(10**5, 10**5)), "limit of 2,000,000")
    refused(lambda: Pin(size=10**9), "up to 2,000,000")
    nested = Resistor()
    for _ in range(150):
        nested = system(lambda s: [], inner=nested)
    refused(lambda: build(nested), "nested more than 100")
    m = model(lambda s: [when(sample(1e-6), {s.n: s.n + 1})], n=Discrete())
    refused(lambda: m.simulate(1e4, times=[0]), "would tick 1e\\+10 times", kind=InputError)
    refused(lambda: m.simulate(500), "Give times=", kind=InputError)


@pytest.mark.parametrize(("text", "same"), [("V/(rad/s)", "Wb"), ("m/s/s", "N/kg"), ("(N.m)/(A.s)", "V"), ("", "rad")])
def test_units_with_brackets(text, same):
    assert parse_unit(text) == parse_unit(same)
