"""Three-phase parts, against phasors."""

import numpy as np
import pytest

from acausal import ModelError, System, build, time, where
from components import electrical as el
from components import polyphase as ph
from tests.components.accounts import assert_balances, with_accounts
from tests.components.circuits import in_series, last_period, phasor
from tests.models import METHODS

W = 100 * np.pi
SEQUENCE = np.exp(-2j * np.pi / 3 * np.arange(3))
VOLTAGES = 400 * np.sqrt(2 / 3) * SEQUENCE


def on_grid(**parts):
    s = System()
    s.grid = ph.Grid()
    return in_series(s, s.grid.p, **parts)


def settled(s):
    model = with_accounts(s)
    assert_balances(model.simulate(0.02, rtol=1e-9))
    return model.simulate(0.2, times=last_period(0.2, 60), rtol=1e-9)


def test_unbalanced_star_shifts_its_star_point():
    s = on_grid(r=ph.Resistor(R=[5, 10, 20]), coil=ph.Inductor(L=0.02), c=ph.Capacitor(C=1e-4), star=ph.Star())
    admittances = 1 / (np.array([5, 10, 20]) + 0.02j * W + 1 / (1e-4j * W))
    shift = VOLTAGES @ admittances / admittances.sum()
    assert phasor(settled(s), "r.i") == pytest.approx((VOLTAGES - shift) * admittances, rel=1e-6)


def test_delta_draws_three_times_the_power_of_a_star():
    s = on_grid(meter=ph.PowerSensor(), r=ph.VariableResistor(R=10), coil=ph.Inductor(L=0.02))
    s.delta, s.across, s.probe = ph.Delta(), ph.VoltageSensor(), ph.PotentialSensor()
    s.connect(s.r.p, s.delta.p, s.across.p, s.probe.p)
    s.connect(s.coil.n, s.delta.n, s.across.n)
    result, power = settled(s), 3 * 400**2 / (10 - 0.02j * W)
    assert result["meter.power"] + 1j * result["meter.reactive_power"] == pytest.approx(np.full(60, power))
    assert phasor(result, "across.v") == pytest.approx(VOLTAGES - np.roll(VOLTAGES, -1))
    assert phasor(result, "probe.phi") == pytest.approx(VOLTAGES)


def between_grounded_stars(**parts):
    s = System()
    s.ground, s.star = el.Ground(), ph.Star()
    in_series(s, s.star.p, **parts, end=ph.Star())
    s.connect(s.ground.p, s.star.n, s.end.n)
    return s


def test_mutual_inductor_has_its_two_sequence_inductances():
    s = between_grounded_stars(
        sine=ph.SineVoltage(V=10, phase=0.4),
        common=ph.SignalVoltage(),
        r=ph.Resistor(R=10),
        coil=ph.MutualInductor(L=0.03, M=0.01),
    )
    s.equation(s.common.v == 4 * np.sin(W * time))
    expected = 10 * np.exp(0.4j) * SEQUENCE / (10 + 0.02j * W) + 4 / (10 + 0.05j * W)
    assert phasor(settled(s), "r.i") == pytest.approx(-expected)


@pytest.mark.parametrize("source", [ph.SineCurrent, ph.SignalCurrent])
def test_current_sources(source):
    s = between_grounded_stars(source=source(), meter=ph.CurrentSensor(), r=ph.Resistor(R=3))
    if source is ph.SignalCurrent:
        s.equation(s.source.i == 2 * np.sin(W * time + np.angle(SEQUENCE)))
    else:
        s.source.I = 2
    result = settled(s)
    assert phasor(result, "meter.i") == pytest.approx(2 * SEQUENCE)
    assert result["source.source_power"] == pytest.approx(np.full(60, 18))


@pytest.mark.parametrize(("group", "hour"), [("Yy0", 0), ("Dy11", 11), ("Dy5", 5), ("Yd1", 1), ("Dd6", 6)])
def test_transformer_shifts_by_its_vector_group(group, hour):
    s = on_grid()
    s.transformer, s.ground = ph.Transformer(group, n=2, R=0.5, L=0.01), el.Ground()
    s.connect(s.grid.p, s.transformer.primary)
    s.connect(s.ground.p, s.transformer.neutral)
    in_series(s, s.transformer.secondary, load=ph.Resistor(R=5), star=ph.Star())
    expected = VOLTAGES / 2 * np.exp(-1j * hour * np.pi / 6) / (5.5 + 0.01j * W)
    assert phasor(settled(s), "load.i") == pytest.approx(expected)


def test_ideal_transformers_in_delta_and_star_are_a_dy11_under_unbalanced_load():
    s = on_grid()
    s.bank, s.delta, s.neutral = ph.IdealTransformer(n=2 * np.sqrt(3)), ph.Delta(), ph.Star()
    s.transformer, s.ground = ph.Transformer("Dy11", n=2, L=0.01), el.Ground()
    s.connect(s.grid.p, s.bank.p1, s.delta.p, s.transformer.primary)
    s.connect(s.bank.n1, s.delta.n)
    s.connect(s.bank.n2, s.neutral.p)
    in_series(s, s.bank.p2, leakage=ph.Inductor(L=0.01), r1=ph.Resistor(R=[4, 8, 100]), star1=ph.Star())
    in_series(s, s.transformer.secondary, r2=ph.Resistor(R=[4, 8, 100]), star2=ph.Star())
    s.connect(s.ground.p, s.neutral.n, s.star1.n, s.star2.n, s.transformer.neutral)
    result = settled(s)
    assert result["r1.i"] == pytest.approx(result["r2.i"], abs=1e-6)
    assert result["transformer.primary.i"] == pytest.approx(-result["grid.p.i"] / 2, abs=1e-6)


@pytest.mark.parametrize("group", ["Dy0", "Yy1", "Dy13", "star", None])
def test_impossible_vector_group_is_refused(group):
    with pytest.raises(ModelError, match="is no vector group"):
        ph.Transformer(group)


@pytest.mark.parametrize("method", METHODS)
def test_contactor_clears_one_pole_and_the_other_two_a_quarter_period_later(method):
    contactor = ph.Contactor(inductive=True, Ron=0)
    s = on_grid(contactor=contactor, r=ph.Resistor(R=10), coil=ph.Inductor(L=0.01), star=ph.Star())
    s.equation(contactor.control == where(time < 0.04, 1, 0))
    result = build(s).simulate(0.07, method=method, rtol=1e-8)
    first = 0.04 + np.arctan(0.001 * W) / W
    cleared = [result.time[np.flatnonzero(mode)[-1]] for mode in result["contactor.mode"].T]
    assert cleared == pytest.approx([first, first + 0.005, first + 0.005], abs=1e-8)
    assert result["r.i"][-1] == pytest.approx([0, 0, 0], abs=1e-6)


def test_changeover_switches_without_loss_or_leakage():
    s = on_grid(first=ph.IdealOpeningSwitch(Ron=0, Goff=0), r1=ph.Resistor(R=10), star1=ph.Star())
    in_series(s, s.grid.p, second=ph.IdealClosingSwitch(Ron=0, Goff=0), r2=ph.Resistor(R=20), star2=ph.Star())
    s.equation(s.first.control == time, s.second.control == time)
    assert build(s).simulate(1, times=[0.4, 0.6])["grid.source_power"] == pytest.approx([16000, 8000])
