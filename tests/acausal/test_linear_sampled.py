"""Samplers and dead times, against z-transforms, exponentials and runs."""

import control
import numpy as np
import pytest
from pytest import approx

from acausal import InputError, ModelError, System, build, linear
from components import blocks
from components.control import SpeedController
from components.rotational import AngleSensor
from tests.acausal.linear_rigs import shaft, speed_loop, viscous

pytestmark = pytest.mark.filterwarnings("error")
T = 0.01
W = np.geomspace(0.1, 300, 15)
S, Z = 1j * W, np.exp(1j * W * T)
DECAY = np.exp(-4 * T)
HELD_PLANT = (1 - DECAY) / 2 / (Z - DECAY)


def sampled_pi(z):
    """By Euler's rule, and one sample late."""
    return 3 * (1 + T / 0.2 / (z - 1)) / z


def steady(model):
    return model.steady_state(inputs={"pi.u_s": 10})


@pytest.mark.parametrize("signal", ["pi.u_m", "pi.y", "source.tau", "sensor.w"])
def test_the_discrete_loop_gain_is_the_z_transform(signal):
    model = speed_loop(period=T)
    loop = linear.open_loop(model, signal, steady(model), discrete=True)
    assert loop.gain.dt == T
    assert linear.frequency_response(loop.gain, W) == approx(sampled_pi(Z) * HELD_PLANT)


def test_a_controller_that_has_not_begun_is_not_dropped():
    with pytest.warns(linear.LinearizationWarning, match="not steady"):
        gain = linear.open_loop(speed_loop(period=T), "pi.y", {"body.w": 1}, discrete=True).gain
    assert linear.frequency_response(gain, W) == approx(sampled_pi(Z) * HELD_PLANT)


@pytest.mark.parametrize("signal", ["pi.u_m", "pi.y", "block0.y"])
def test_the_continuous_equivalent_has_one_hold_wherever_it_is_cut(signal):
    model = speed_loop(blocks.UnitDelay(period=T), period=T)
    z = (1 + S * T / 2) / (1 - S * T / 2)
    loop = linear.open_loop(model, signal, steady(model))
    assert linear.frequency_response(loop.gain, W) == approx(sampled_pi(z) / z / (1 + S * T / 2) / (0.5 * S + 2))
    exact = linear.open_loop(model, signal, steady(model), discrete=True)
    assert linear.frequency_response(exact.gain, W) == approx(sampled_pi(Z) / Z * HELD_PLANT)
    assert loop.margins.phase_margin == approx(exact.margins.phase_margin, abs=0.05)


@pytest.mark.parametrize(
    ("after", "period"),
    [
        ([], T),
        ([blocks.ZeroOrderHold(period=T, start_time=0.004)], T),
        ([blocks.UnitDelay(period=0.015), blocks.FirstOrder(T=0.02)], 0.03),
    ],
)
def test_the_discrete_model_repeats_a_run(after, period):
    model = speed_loop(*after, period=T)
    plant = model.linearize("pi.u_s", "body.w", discrete=True)
    assert plant.dt == approx(period)
    times = np.arange(30) * period
    run = model.simulate(times[-1], times=times, inputs={"pi.u_s": 1}, rtol=1e-10)
    assert linear.step_response(plant, times[-1])[1] == approx(run["body.w"], abs=1e-7)


def test_several_clocks_are_reported_in_the_continuous_equivalent():
    with pytest.warns(linear.LinearizationWarning, match="do not all tick together"):
        speed_loop(blocks.ZeroOrderHold(period=0.02), period=T).linearize()
    with pytest.raises(InputError, match="no short common multiple"):
        speed_loop(blocks.ZeroOrderHold(period=T * np.pi), period=T).linearize(discrete=True)


def test_a_continuous_signal_has_no_discrete_loop_gain():
    model = speed_loop(blocks.FirstOrder(T=0.02), period=T)
    with pytest.raises(InputError, match=r"block0\.y has no discrete-time loop gain"):
        linear.open_loop(model, "block0.y", discrete=True)


def test_a_pole_at_minus_one_has_no_continuous_equivalent():
    model = speed_loop(blocks.DiscreteTransferFunction(b=[1], a=[1, 1], period=T))
    with pytest.raises(ModelError, match="z = -1"):
        model.linearize()


@pytest.mark.parametrize("discrete", [False, True])
def test_sampled_copies_of_an_angle_go_with_it(discrete):
    s = shaft(drag=viscous(2))
    s.encoder, s.rate = AngleSensor(), blocks.DiscreteTransferFunction(b=[1 / T, -1 / T], a=[1, 0], period=T)
    s.connect(s.body.b, s.encoder.a)
    s.connect(s.encoder.phi, s.rate.u)
    model = build(s)
    full, less = (model.linearize("source.tau", "rate.y", discrete=discrete, remove_advancing=r) for r in (False, True))
    assert less.nstates == full.nstates - 1 and less.dcgain() == approx(0.5)
    assert linear.frequency_response(less, W) == approx(linear.frequency_response(full, W))


@pytest.mark.parametrize("order", [1, 2, 3, 6])
def test_a_dead_time_is_its_pade_approximation(order):
    model = speed_loop(blocks.FixedDelay(delay_time=0.05))
    gain = linear.open_loop(model, "pi.y", steady(model), pade=order).gain
    late = control.tf(*control.pade(0.05, order))(S)
    assert linear.frequency_response(gain, W) == approx(late * 3 * (1 + 1 / (0.2 * S)) / (0.5 * S + 2))


def test_a_high_order_stays_accurate():
    s = System()
    s.first, s.second = blocks.FixedDelay(delay_time=0.04), blocks.FixedDelay(delay_time=0.06)
    s.connect(s.first.y, s.second.u)
    plant = build(s).linearize("first.u", "second.y", pade=30)
    assert linear.frequency_response(plant, W) == approx(np.exp(-0.1 * S))


@pytest.mark.parametrize("signal", ["control.pi.u_m", "control.pi.y"])
def test_a_loop_is_cut_inside_a_sampled_controller(signal):
    s = shaft(drag=viscous(2))
    s.control = SpeedController(k=3, Ti=0.2, T_filter=0.05, period=T)
    s.connect(s.control.tau_ref, s.source.tau)
    s.equation(s.control.w == s.body.w)
    model = build(s)
    point = model.steady_state(inputs={"control.w_ref": 5})
    exact, equivalent = (linear.open_loop(model, signal, point, discrete=discrete) for discrete in (True, False))
    assert linear.frequency_response(exact.gain, W) == approx(sampled_pi(Z) * HELD_PLANT)
    assert equivalent.margins.phase_margin == approx(exact.margins.phase_margin, abs=0.05)


@pytest.mark.parametrize("block", [blocks.PWM(period=T), blocks.Quantizer(step=0.1)])
def test_a_modulator_or_a_quantiser_is_reported(block):
    model = speed_loop(block)
    point = model.simulate(0.1, inputs={"pi.u_s": 0.2}).at(0.0512)
    with pytest.warns(linear.LinearizationWarning) as caught:
        model.linearize("pi.u_s", "body.w", point)
    assert any("switching in block0" in str(warning.message) for warning in caught)
