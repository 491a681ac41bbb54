"""Switches, contactors, diodes and thyristors, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from acausal import build, time, where
from components import electrical as el
from tests.components.accounts import assert_balances, with_accounts
from tests.components.circuits import netlist
from tests.models import METHODS

W = 100 * np.pi
Z = 1 + 0.01j * W
LOSSLESS = {"Ron": 0, "Goff": 0}
# A leak of 1e-5 S at 100 V is 1 mA. Without inductive=True, Ron = 0 is taken as 1e-6 Ω, which drops 50e-6 V at 50 A.
FORMS = pytest.mark.parametrize(
    ("options", "error"), [({}, 2e-3), ({"inductive": True, **LOSSLESS}, 1e-5)], ids=["leaky", "ideal"]
)
TIMES = np.linspace(0, 0.04, 401)
EVERY_METHOD = pytest.mark.parametrize("method", METHODS)


def on_coil(part, source=None):
    source = source or el.SineVoltage(V=100)
    return netlist(
        source=(source, 1, 0), part=(part, 1, 2), r=(el.Resistor(R=1), 2, 3), coil=(el.Inductor(L=0.01), 3, 0)
    )


def coil_current(t, begin):
    """After the sine was switched on at `begin`."""
    forced, at_first = ((100 / Z * np.exp(1j * W * instant)).imag for instant in (t, begin))
    return forced - at_first * np.exp(-100 * (t - begin))


def pulse(t, begin, zero_between):
    return np.where((t > begin) & (t < brentq(coil_current, *zero_between, args=begin)), coil_current(t, begin), 0)


@EVERY_METHOD
@FORMS
def test_diode_on_a_coil_conducts_beyond_the_half_wave(options, error, method):
    result = with_accounts(on_coil(el.IdealDiode(**options))).simulate(0.04, times=TIMES, method=method, rtol=1e-8)
    assert result["coil.i"] == pytest.approx(pulse(result.time % 0.02, 0, (0.01, 0.02)), abs=error)
    assert result["part.v"].min() == pytest.approx(-100, abs=0.1)
    assert_balances(result)


@EVERY_METHOD
@FORMS
def test_thyristor_latches_on_a_short_pulse_and_ignores_one_in_reverse(options, error, method):
    s = on_coil(el.IdealThyristor(**options))
    s.equation(s.part.fire == where((abs(time - 0.0041) < 1e-4) | (abs(time - 0.018) < 1e-4), 1, 0))
    result = build(s).simulate(0.04, times=TIMES, method=method, rtol=1e-8)
    assert result["coil.i"] == pytest.approx(pulse(result.time, 0.004, (0.01, 0.02)), abs=error)


@EVERY_METHOD
@FORMS
@pytest.mark.parametrize(("release", "zero_between"), [(0.006, (0.01, 0.02)), (0.017, (0.02, 0.028))])
def test_contactor_opens_at_the_next_current_zero(release, zero_between, options, error, method):
    s = on_coil(el.Contactor(**options))
    s.equation(s.part.control == where((time > 0.002) & (time < release), 1, 0))
    result = build(s).simulate(0.04, times=TIMES, method=method, rtol=1e-8)
    assert result["coil.i"] == pytest.approx(pulse(result.time, 0.002, zero_between), abs=error)


@EVERY_METHOD
@FORMS
def test_contactor_that_opens_at_once_takes_the_magnetic_energy(options, error, method):
    s = on_coil(el.Contactor(at_current_zero=False, **options))
    s.equation(s.part.control == where(time < 0.006, 1, 0))
    result = with_accounts(s).simulate(0.01, times=[0, 0.006, 0.008], method=method, rtol=1e-8)
    assert result["coil.i"] == pytest.approx([0, coil_current(0.006, 0), 0], abs=error)
    assert_balances(result)


@EVERY_METHOD
@pytest.mark.parametrize("knee", [0, 20])
def test_lossless_diode_on_a_resistor(knee, method):
    diode = el.IdealDiode(Vknee=knee, **LOSSLESS)
    s = netlist(source=(el.SineVoltage(V=100), 1, 0), diode=(diode, 1, 2), r=(el.Resistor(R=2), 2, 0))
    result = build(s).simulate(0.05, method=method)
    assert result["r.i"] == pytest.approx(np.maximum(100 * np.sin(W * result.time) - knee, 0) / 2, abs=50 * 1e-6)


@EVERY_METHOD
def test_lossless_freewheeling_diode_takes_over_from_a_switch(method):
    s = on_coil(el.IdealOpeningSwitch(**LOSSLESS), el.ConstantVoltage(V=10))
    s.diode = el.IdealDiode(**LOSSLESS)
    s.connect(s.diode.p, s.ground.p)
    s.connect(s.diode.n, s.r.p)
    s.equation(s.part.control == where((time > 0.01) & (time < 0.02), 1, 0))
    result = build(s).simulate(0.03, times=[0.01, 0.02, 0.03], method=method, rtol=1e-8)
    first = 10 - 10 / np.e
    assert result["coil.i"] == pytest.approx([first, first / np.e, first + first / np.e**2], rel=2e-6)


@EVERY_METHOD
def test_lossless_diodes_hand_a_coil_current_to_each_other(method):
    s = on_coil(el.IdealDiode(**LOSSLESS))
    s.diode = el.IdealDiode(**LOSSLESS)
    s.connect(s.diode.p, s.ground.p)
    s.connect(s.diode.n, s.r.p)
    result = build(s).simulate(0.04, times=TIMES, method=method)
    assert result["r.p.v"] == pytest.approx(np.maximum(100 * np.sin(W * TIMES), 0), abs=50 * 1e-6)


def test_an_inductive_diode_carries_a_start_current():
    s = on_coil(el.IdealDiode(inductive=True, Ron=0), el.ConstantVoltage(V=-10))
    result = build(s).simulate(0.02, start={"coil.i": 5}, rtol=1e-8)
    assert result["coil.i"] == pytest.approx(np.maximum(15 * np.exp(-100 * result.time) - 10, 0), abs=1e-6)


@pytest.mark.parametrize("method", ["auto", "implicit"])
def test_lossless_diode_blocks_a_coil_without_being_told_of_it(method):
    result = build(on_coil(el.IdealDiode(**LOSSLESS))).simulate(0.04, method=method, rtol=1e-8)
    assert result["coil.i"] == pytest.approx(pulse(result.time % 0.02, 0, (0.01, 0.02)), abs=50 * 1e-6)


def test_lossless_diode_charges_a_capacitor_to_the_peak():
    diode = el.IdealDiode(**LOSSLESS)
    s = netlist(source=(el.SineVoltage(V=100), 1, 0), diode=(diode, 1, 2), c=(el.Capacitor(C=1e-3), 2, 0))
    result = build(s).simulate(0.04, rtol=1e-8)
    assert result["c.v"] == pytest.approx(100 * np.sin(W * np.minimum(result.time, 0.005)), abs=50 * 1e-6)
