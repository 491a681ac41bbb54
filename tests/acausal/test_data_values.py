"""Units, values that carry them, and parameter files."""

import contextlib
from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from acausal import InputError, ModelError, build, read_parameters
from acausal.language.quantities import in_unit
from acausal.language.units import parse_unit
from components.rotational import Inertia
from tests.acausal.data_rigs import seeded


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[(f"30 {rpm}", "rad/s", pi) for rpm in ("rpm", "RPM", "1/min", "min⁻¹", "об/мин", "rev/min", "ОБ/МИН")],
        *[(f"2 {unit}", "N.m", 2000) for unit in ("kNm", "kN·m", "kN*m", "kN m", "kN-m", "кН·м", "кНм", "KNM")],
        *[(f"2 {unit}", "kg.m2", 2) for unit in ("kg·m²", "kg m^2", "kgm2", "кг·м2")],
        ("7,5kW", "W", 7500), ("1 mW", "W", 1e-3), ("1 MW", "W", 1e6), ("5 mΩ", "Ohm", 5e-3), ("5 µs", "s", 5e-6),
        ("20 °C", "K", 293.15), ("293.15 K", "degC", 20), ("180°", "rad", pi), ("36 m^3/h", "m3/s", 0.01),
        ("5 %", "1", 0.05), ("1 kgf", "N", 9.80665), ("1 kHz", "Hz", 1000), ("−1e-3", "s", -1e-3), ("2 mS", "S", 2e-3),
        ("3 Nm/rad", "N.m/rad", 3), ("2 мГн", "H", 2e-3),
    ],
)  # fmt: skip
def test_values_with_units(text, unit, value):
    assert in_unit(text, unit, "x") == approx(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("50 Hz", "cannot be converted to rad/s"),
        ("5 kg", "cannot be converted"),
        ("5 parrots", "not known"),
        ("1,500 rpm", "ambiguous"),
        ("1 500 rpm", "must be a number"),
        ("fast", "must be a number"),
        ("1e999 rpm", "too large"),
    ],
)
def test_doubtful_values_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        in_unit(text, "rad/s", "x")


SCALES = {"m": 1, "mm": 1e-3, "kN": 1e3, "s": 1, "min": 60, "A": 1, "kW": 1e3, "rpm": pi / 30, "bar": 1e5}
factors = st.lists(st.tuples(st.sampled_from(list(SCALES)), st.integers(-3, 3)), min_size=1, max_size=4)


@seeded
@given(factors, factors)
def test_a_quotient_of_units_has_the_quotient_of_their_scales(top, bottom):
    def spelled(factors):
        return ".".join(f"{name}{power}" for name, power in factors)

    both, scale = [*top, *((name, -power) for name, power in bottom)], 1
    for name, power in both:
        scale *= SCALES[name] ** power
    unit = parse_unit(f"{spelled(top)}/({spelled(bottom)})")
    assert unit.scale == approx(scale, rel=1e-9, abs=0)
    assert unit.exponents == parse_unit(spelled(both)).exponents


@seeded
@given(st.text(max_size=8) | st.lists(st.sampled_from([*"./()-19 %°^_", "km", "degC", "dB", "nan", "e"])).map("".join))
def test_any_text_is_a_unit_or_is_refused_with_a_message(text):
    with contextlib.suppress(ModelError):
        assert len(parse_unit(text).exponents) == 7
    with contextlib.suppress(InputError):
        assert abs(in_unit(f"1 {text}", None, "x")) < float("inf")


def test_parameters_and_start_values_take_units():
    result = build(Inertia(J=1)).simulate(1, parameters={"J": "500 g.m2"}, start={"w": "60 rpm"})
    assert result["energy"][-1] == approx(pi**2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("p.toml", 'k = [1, 2]\r\n[motor]\r\nw = "30 об/мин"'), ("p.JSON", '{"k": [1, 2], "motor": {"w": "30 об/мин"}}')],
)
def test_parameter_files(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert read_parameters(tmp_path / name) == {"k": [1, 2], "motor.w": "30 об/мин"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("J = 1\nw = 30 rpm", 'line 2.*needs quotes: "30 rpm"'),
        ('{"w": [1, 7.5kW], "J": 1}', 'line 1.*needs quotes: "7.5kW"'),
        ("w = 30 rpm", "needs quotes"),
        ("J = 1,5", r"line 1, column 6\)\.$"),
        ("[motor\nw = 30 rpm", r"line 1, column 7\)\.$"),
        ('{"J": 1 "w": 2}', r"char 8\)\.$"),
        pytest.param("a." * 900 + "b = 1", "nested too deeply", id="dots"),
        ('{"a": {"b": 1}, "a.b": 2}', "a.b is given twice"),
        ('{"a": 1, "a": 2}', "a is given twice"),
        ('{"a": null}', "a must be a number"),
        ('a = "3 parrots"', "not known"),
        pytest.param('{"a":' + "[" * 100_000, "nested too deeply", id="nesting"),
    ],
)
def test_wrong_parameter_files(tmp_path, text, message):
    (tmp_path / "values").write_text(text)
    with pytest.raises(InputError, match=f"values.*{message}"):
        read_parameters(tmp_path / "values")


def test_a_no_break_space_is_a_space(tmp_path):
    (tmp_path / "p.toml").write_text("J =\xa00.5", encoding="utf-8")
    assert read_parameters(tmp_path / "p.toml") == {"J": 0.5}
