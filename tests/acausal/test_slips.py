"""Lines that Python would accept in silence, though they do not do what they seem to."""

import numpy as np
import pytest
from pytest import approx

from acausal import (
    Component,
    Input,
    InputError,
    Output,
    Parameter,
    System,
    Variable,
    build,
    connect,
    der,
    require,
    sin,
    time,
    unchecked,
    when,
    where,
)
from components.converters import Inverter
from components.machines import InductionMachine
from components.polyphase import Grid
from components.rotational import Inertia, Torque
from tests.models import Battery, Resistor, circuit, model, refused, system


class Decay(Component):
    k = Parameter("1/s", default=1)
    u = Input(default=0)
    x = Variable(start=1)

    def equations(self):
        yield der(self.x) == self.u - self.k * self.x


@pytest.mark.parametrize(
    "line",
    [
        "s.x == 1",
        "when(s.x < 0.5, {s.x: 1})",
        "require(s.x > 0, 'empty')",
        "connect(s.u, s.x)",
        "unchecked(s.x == s.k)",
    ],
)
def test_a_statement_without_yield_is_refused(line):
    names = {"s": Decay(), "when": when, "require": require, "connect": connect, "unchecked": unchecked}
    refused(lambda: exec(line + "\npass", names), "never used", "yield")


def test_a_statement_may_be_kept_for_later_or_returned():
    class Late(Decay):
        y = Variable()

        def equations(self):
            kept = self.y == 2 * self.x
            yield from super().equations()
            return kept

    assert build(Late()).simulate(1)["y"][-1] == approx(2 / np.e, rel=1e-5)


def test_a_method_that_would_never_be_called():
    refused(lambda: type("Mine", (Decay,), {"initial_equation": lambda self: []}), "Name it initial_equations")


def test_an_assignment_among_the_equations():
    class Assigning(Decay):
        def equations(self):
            self.u = 3
            yield from super().equations()

    refused(lambda: build(Assigning()), "'u' cannot be assigned among the equations")
    assert build(Decay(u=3)).simulate(30)["x"][-1] == approx(3)


def test_settings_that_are_assigned_take_effect():
    first, second = Decay(), Decay()
    first.start = {"x": 4}
    second.x.start, second.k.default = 5, 0
    assert build(first).simulate(1)["x"][0] == 4 and build(second).simulate(1)["x"][-1] == 5
    assert build(Decay()).simulate(1)["x"][0] == 1
    refused(lambda: setattr(first.k, "start", 1), "A Parameter takes no start=")
    with pytest.raises(AttributeError):
        first.x.strat = 1


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda s: (s.x > 1) & s.u < 2, "brackets"),
        (lambda s: s.x ^ 2, r"\*\*, not \^"),
        (lambda s: Variable(size=3)[3], "counted from 0"),
        (lambda s: Variable(start=1, fixed=True), "start= always holds"),
        (lambda s: Variable(min=0), "require"),
        (lambda s: Inertia(0.1), "by name, such as J="),
        (lambda s: Inertia().flange_a, "ports are a, b"),
        (lambda s: System().simulate(1), r"build\(...\).simulate"),
        (lambda s: when([s.x > 1, s.u > 1], {s.x: 1}), "a when for each"),
        (lambda s: model(lambda s: [where(time > 1, s.x == 1, s.x == 2)], x=None), "values, not equations"),
        (lambda s: Inverter(switched="no"), "switched must be True or False"),
        (lambda s: Inverter("averaged"), "switched must be True or False"),
    ],
)
def test_habits_from_other_languages(slip, words):
    refused(lambda: slip(Decay()), words)


def test_a_built_model_does_not_seem_to_change():
    built = build(Decay())
    refused(lambda: setattr(built, "k", 2), "parameters=", kind=InputError)
    refused(lambda: built.parameters.__setitem__("k", 2), "parameters=", kind=InputError)


def test_arguments_that_could_be_misread(tmp_path):
    built = build(Decay())
    refused(lambda: built.simulate(1, times=0.01), "linspace", kind=InputError)
    refused(lambda: built.simulate(1, inputs={"u": [(0, 1), (1, 5)]}), "not rows", kind=InputError)
    result = built.simulate(1)
    refused(lambda: result.to_csv(tmp_path / "x.xlsx"), "to_excel", kind=InputError)
    refused(lambda: result.plot("x", "x.png"), "path=", kind=InputError)
    assert not list(tmp_path.iterdir())


def test_a_fed_input_does_not_hide_a_missing_equation():
    s = system(lambda s: [s.part.u == s.gain], part=Decay(), gain=Output())
    refused(lambda: build(s), "1 equation missing", "gain")


def test_a_forgotten_connection_is_pointed_out():
    s = system(lambda s: [], motor=Inertia(J=1), drive=Torque(tau=1))
    refused(lambda: build(s).simulate(1), r"Nothing is connected to .*drive\.b")


def test_a_report_lists_the_open_ports():
    s = circuit(source=(Battery(), 1, 0), r=(Resistor(), 1, 2))
    assert "Unconnected ports\n  r.n\n" in build(s).report()


def test_pole_pairs_are_whole():
    motor = InductionMachine(J=1, Rs=1, Rr=1, Lls=0.01, Llr=0.01, Lm=0.2, pole_pairs=1.5)
    s = system(lambda s: [connect(s.grid.p, s.motor.p)], grid=Grid(), motor=motor)
    refused(lambda: build(s).simulate(0.01), "pole_pairs must be a whole number")


@pytest.mark.parametrize(
    ("unit", "formula", "words"),
    [
        ("kg.m2", lambda s: s.m * s.d, "kg.m2 against"),
        ("kg.m2", lambda s: s.m * s.d**2, "kg.m2 against"),
        ("K", lambda s: s.room, "K against degC"),
        ("1", lambda s: sin(s.slope), "angle in rad, but is given deg"),
    ],
)
def test_a_formula_must_fit_its_parameter(unit, formula, words):
    units = {"m": "kg", "d": "mm", "room": "degC", "slope": "deg"}
    s = system(lambda s: [], **{name: Parameter(unit, default=1) for name, unit in units.items()})
    s.p = Parameter(unit, default=formula(s))
    refused(lambda: build(s), "p cannot take this value", words)


def test_values_with_units_are_converted_where_they_are_declared():
    s = System()
    s.body = Inertia(J="500 g.m2", start={"w": "3000 rpm"})
    s.d, s.room = Parameter("m", default=["200 mm", 1], min="1 mm"), Parameter("K", default="20 °C")
    s.any = Parameter(default="30 rpm")
    built = build(s)
    assert built.parameters == approx({"body.J": 0.5, "d[0]": 0.2, "d[1]": 1, "room": 293.15, "any": np.pi})
    assert built.simulate(1)["body.w"] == approx(100 * np.pi)
    refused(lambda: Inertia(J="5 rpm"), "cannot be converted to kg.m2", r"test_slips.py:\d+")
    refused(lambda: Inertia(J="heavy"), "must be a number")
