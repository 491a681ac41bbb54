"""Induction machines against phasor solutions, and their options."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError, System, build, sin, time, where
from components import electrical, machines, polyphase, thermal
from components.rotational import ConstantSpeed, ConstantTorque
from systems.motors import CONVEYOR, PEAK_VOLTAGE
from tests.components.machine_rigs import CAGE, CURVE, W0, driven, loaded, on_grid, ring_resistors, rms, run_last_period

SPEED = 0.96 * W0 / 2


def parallel(*impedances):
    return 1 / sum(1 / z for z in impedances)


def impedance(slip, Rs=0.8, Rr=0.7, R_iron=np.inf):
    return Rs + parallel(R_iron, 0.004j * W0 + parallel(0.15j * W0, Rr / slip + 0.006j * W0))


def cage(**options):
    return machines.InductionMachine(**CAGE, **options)


def test_delta_draws_three_times_the_line_current_of_star():
    for connection, factor in (("star", 1), ("delta", 3)):
        model = build(driven(on_grid(cage(connection=connection)), SPEED))
        assert rms(run_last_period(model, 1)["motor.i[0]"]) == approx(factor * 311 / np.sqrt(2) / abs(impedance(0.04)))
        assert not any("i0" in state for state in model.states)


@pytest.mark.parametrize("frame", ["stator", "rotor", "supply"])
def test_open_phase_puts_both_sequences_in_series(frame):
    result = run_last_period(build(driven(on_grid(cage(frame=frame), lines=(1, 2)), SPEED)), 1)
    forward, backward = impedance(0.04), impedance(1.96)
    current = 311 * np.sqrt(1.5) / abs(forward + backward)
    assert not result["motor.i[0]"].any()
    assert rms(result["motor.i[1]"]) == approx(current, rel=1e-5)
    assert result["motor.torque"].mean() == approx(current**2 * (forward - backward).real / (W0 / 2), rel=1e-5)


def test_grounded_star_point_carries_the_zero_sequence():
    s = driven(on_grid(cage(stator={"L0": 0.002}), lines=()), SPEED)
    s.connect(s.grid.p[0], *s.motor.p)
    s.connect(s.ground.p, s.motor.star_point)
    result = run_last_period(build(s), 0.2)
    assert rms(result["motor.star_point.i"]) == approx(3 * 311 / np.sqrt(2) / abs(0.8 + 0.002j * W0))
    assert abs(result["motor.torque"]).max() < 1e-9


@pytest.mark.parametrize("frame", ["stator", "supply"])
def test_line_inductance_adds_to_the_leakage(frame):
    model = build(driven(on_grid(cage(frame=frame), through=polyphase.Inductor(L=0.01)), SPEED))
    assert run_last_period(model, 1)["motor.current"] == approx(311 / abs(impedance(0.04) + 0.01j * W0), rel=1e-5)
    assert len(model.states) == 5


def test_frame_from_a_signal_changes_nothing():
    s = on_grid(cage(frame="input"))
    s.equation(s.motor.frame_angle == 200 * time + 3 * sin(40 * time))
    ours, plain = (run_last_period(build(system), 0.1) for system in (s, on_grid(cage())))
    assert ours["motor.i[2]"] == approx(plain["motor.i[2]"], abs=1e-4)


def test_iron_loss():
    point = build(driven(on_grid(cage(frame="supply", R_iron=300)), SPEED)).steady_state()
    current = 311 / impedance(0.04, R_iron=300)
    assert point["motor.current"] == approx(abs(current))
    assert point["motor.stator.loss_power"] == approx(
        1.5 * (0.8 * abs(current) ** 2 + abs(311 - 0.8 * current) ** 2 / 300)
    )


@pytest.mark.parametrize(("current", "flux"), [(2, 0.3), (6, 0.8), (20, 1.15), (50, 1.6)])
def test_no_load_test_gives_back_the_magnetising_curve(current, flux):
    voltage = abs((0.8 + 0.004j * W0) * current + 1j * W0 * flux)
    model = build(driven(on_grid(cage(frame="supply", saturation=CURVE)), W0 / 2))
    assert model.steady_state({"grid.V": voltage})["motor.current"] == approx(current)


def test_friction_is_the_whole_load_when_idle():
    model = build(on_grid(cage(frame="supply", friction={"tau_c": 0.5, "d": 0.01})))
    end = model.simulate(2, rtol=1e-9).at(2)
    assert end["motor.torque"] == approx(0.5 + 0.01 * end["motor.speed"], rel=1e-5)


def test_windings_warm_up_by_their_own_losses():
    s = driven(on_grid(cage(frame="supply", thermal=True)), SPEED)
    s.cooling, s.air, s.hot = (
        thermal.ThermalConductor(G=3),
        thermal.FixedTemperature(T=300),
        thermal.FixedTemperature(T=400),
    )
    s.copper = thermal.HeatCapacitor(C=50)
    s.connect(s.motor.stator.heat_port, s.copper.port, s.cooling.a)
    s.connect(s.cooling.b, s.air.port)
    s.connect(s.motor.rotor.heat_port, s.hot.port)
    point = build(s).steady_state()
    Rs, Rr = (R * (1 + 3.92e-3 * (T - 293.15)) for R, T in ((0.8, point["copper.T"]), (0.7, 400)))
    current = 311 / abs(impedance(0.04, Rs, Rr))
    assert point["motor.current"] == approx(current)
    assert 3 * (point["copper.T"] - 300) == approx(1.5 * Rs * current**2)


def test_ring_resistors_add_to_the_rotor_by_the_square_of_the_turns_ratio():
    s = driven(on_grid(machines.SlipRingMachine(**CAGE, turns_ratio=2, frame="supply")), SPEED)
    point = build(ring_resistors(s, 0.5, s.motor)).steady_state()
    assert point["motor.current"] == approx(311 / abs(impedance(0.04, Rr=0.7 + 4 * 0.5)))


def test_electric_shaft_keeps_two_motors_in_step():
    s = loaded(on_grid(machines.SlipRingMachine(**CONVEYOR, frame="supply"), V=PEAK_VOLTAGE), 24)
    s.twin, s.twin_load = machines.SlipRingMachine(**CONVEYOR, frame="supply"), ConstantTorque(tau_constant=-20)
    s.connect(s.grid.p, s.twin.p)
    s.connect(s.twin.b, s.twin_load.b)
    end = build(ring_resistors(s, 5, s.motor, s.twin)).simulate(4).at(4)
    assert (end["motor.speed"], end["twin.speed"]) == approx((63.444, 63.444), rel=1e-4)
    assert 4 * np.degrees(end["twin.angle"] - end["motor.angle"]) % 360 == approx(6.97, rel=3e-3)


def test_double_cage_from_parts():
    s = System()
    s.grid, s.ground, s.drive = polyphase.SineVoltage(V=311), electrical.Ground(), ConstantSpeed(w_fixed=SPEED)
    s.stator, s.gap = machines.Stator(R=0.8, Ll=0.004), machines.AirGap("supply", pole_pairs=2, Lm=0.15)
    # A damper cage with equal axes is a squirrel cage, in whatever frame.
    s.inner, s.outer = machines.CageRotor(R=0.7, Ll=0.012), machines.DamperCage(Rd=4, Lld=0.002)
    s.connect(s.ground.p, *s.grid.n)
    s.connect(s.grid.p, s.stator.p)
    s.connect(s.stator.gap, s.gap.stator)
    s.connect(s.gap.rotor, s.inner.gap, s.outer.gap)
    s.connect(s.gap.b, s.drive.b)
    behind_gap = parallel(0.15j * W0, 0.7 / 0.04 + 0.012j * W0, 4 / 0.04 + 0.002j * W0)
    torque = 1.5 * abs(311 / (0.8 + 0.004j * W0 + behind_gap)) ** 2 * behind_gap.real / (W0 / 2)
    assert run_last_period(build(s), 1)["gap.torque"] == approx(torque, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"connection": "wye"}, "'star', 'delta' or 'open_end', not 'wye'"),
        ({"frame": "flux"}, "frame must be"),
        ({"saturation": [(1, 0.2), (2, 0.1)]}, r"\(2, 0.1\) follows \(1, 0.2\)"),
        ({"saturation": [1, 2, 3]}, "in rows"),
        ({"friction": 0.1}, "friction takes a dictionary"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ModelError, match=message):
        cage(**options)


def test_star_delta_starter():
    s = driven(on_grid(cage(connection="open_end")), SPEED)
    s.wye, s.mesh = polyphase.IdealOpeningSwitch(), polyphase.IdealClosingSwitch()
    s.star, s.delta = polyphase.Star(), polyphase.Delta()
    s.connect(s.motor.n, s.wye.p, s.mesh.p)
    s.connect(s.wye.n, s.star.p)
    s.connect(s.mesh.n, s.delta.n)
    s.connect(s.delta.p, s.motor.p)
    s.equation(s.wye.control == where(time > 1, 1, 0), s.mesh.control == s.wye.control)
    result = build(s).simulate(2, times=[0.99, 2])
    assert result["motor.current"] == approx(np.array([1, np.sqrt(3)]) * 311 / abs(impedance(0.04)), rel=1e-4)
