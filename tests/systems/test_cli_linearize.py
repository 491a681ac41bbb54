"""`acausal linearize`."""

import re

import numpy as np
import pandas
import pytest
from pytest import approx

from tests.systems.commands import acausal

SOURCE = """
from acausal import *

class Servo(Component):
    u = Input(default=2)
    k = Parameter(default=4)
    drive = Variable()
    x = Output()

    def equations(self):
        yield self.drive == clip(self.k * (self.u - self.x), -10, 10)
        yield der(self.x) == self.drive - self.x
"""


def linearize(*arguments, status=0):
    return acausal("linearize", *arguments, status=status).output


def number_after(label, text):
    return float(re.search(re.escape(label) + r"\s*([-\d.e]+)", text)[1])


@pytest.fixture
def servo(tmp_path):
    (tmp_path / "servo.py").write_text(SOURCE)
    return f"{tmp_path / 'servo.py'}:Servo"


def test_a_system_by_default(tmp_path):
    text = linearize("motor-start", "--scenario", "hoist", "-o", tmp_path)
    assert number_after("poles:", text) == approx(-26.744, rel=1e-4) and "Warning" not in text
    assert number_after("load_torque to speed:", text) == approx(-0.03513, rel=1e-4)
    a, b, c = (pandas.read_csv(tmp_path / f"{name}.csv", index_col=0).to_numpy() for name in "ABC")
    assert -c @ np.linalg.solve(a, b) == approx(-0.03513, rel=1e-4)
    assert {path.name for path in tmp_path.glob("*.png")} == {"bode.png", "nyquist.png", "poles.png", "step.png"}


def test_a_file_from_a_parameter_at_a_trimmed_point(servo):
    text = linearize(servo, "--input", "k", "--output", "x", "--hold", "x=4", "--solve-for", "u")
    assert (number_after("u =", text), number_after("k to x:", text)) == approx((5, 0.2))


def test_an_instant_with_its_warnings(servo):
    text = linearize(servo, "--set", "u=50", "--at", 0.5)
    assert number_after("poles:", text) == -1
    assert text.index("Warning: The point is not steady") < text.index("Warning: A limiter is") < text.index("  x =")
    assert "zero at every frequency" in text


def test_a_loop_and_a_locus(servo, tmp_path):
    text = linearize(servo, "--loop", "drive", "--locus", "k=100 %:3,0:3", "-o", tmp_path)
    assert number_after("phase margin", text) == approx(180 - np.degrees(np.arccos(0.25)), abs=0.01)
    assert pandas.read_csv(tmp_path / "locus.csv")["real 1"].tolist() == approx([-2, -3, -4])
    assert (tmp_path / "root-locus.png").stat().st_size and (tmp_path / "locus.png").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "xx"], "Did you mean 'x'"),
        (["--locus", "k=1"], "--locus takes"),
        (["--loop", "drive", "--input", "u"], "one or the other"),
        (["--at", "1", "--hold", "x=1"], "need a steady state"),
        (["--input", "trip.csv"], "write --feed trip.csv"),
        (["--input", "u=trip.xlsx:speed"], "write --feed u=trip.xlsx:speed"),
        (["--at", "-1"], "--at"),
    ],
)
def test_bad_arguments(servo, arguments, message):
    text = linearize(servo, *arguments, status=1)
    assert text.startswith("Error") and message in text


def test_a_frozen_state_keeps_its_value(servo):
    text = linearize(servo, "--frozen", "x", "--set", "x=0.25")
    assert number_after("x =", text) == 0.25
    assert number_after("x =", linearize(servo, "--set", "x=0.25")) == approx(1.6)
