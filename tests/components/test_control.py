"""Controllers in closed loop on the library's machines, continuous and sampled."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from acausal import ModelError, System, build
from components import control as c
from components.converters import Exciter, IdealInverter
from components.electrical import Ground
from components.machines import InductionMachine, PermanentMagnetMachine, SynchronousMachine
from components.rotational import ConstantSpeed
from systems.motors import CONVEYOR, HOIST
from tests.components.machine_rigs import LOADED_PUMP, PUMP_LIMITS, converter_fed

MAGNET = dict(pole_pairs=3, Rs=3.6, Lls=0.006, Lmd=0.03, Lmq=0.045, psi_pm=0.545)
BOTH = pytest.mark.parametrize("period", [None, 1e-4])


@cache
def pump_drive(period=None, switched=False, **options):
    control = c.RotorFluxControl(**LOADED_PUMP, **PUMP_LIMITS, period=period, **options)
    return converter_fed(control, InductionMachine(**LOADED_PUMP, frame="stator" if switched else "input"), switched)


def steps(*pairs):
    times, values = np.transpose([(0, 0), *pairs])
    return np.repeat(times, 2)[1:], np.repeat(values, 2)[:-1]


def during(result, name, begin, end=np.inf):
    return result[name][(result.time >= begin) & (result.time < end)]


def test_transforms():
    s = System()
    s.clarke, s.park, s.from_ab, s.from_dq = c.Clarke(), c.Park(angle=0.5), c.InverseClarke(), c.InversePark(angle=0.5)
    s.connect(s.clarke.y, s.from_ab.u)
    s.connect(s.park.y, s.from_dq.u)
    phases = 3 * np.cos(0.7 - 2 * np.pi / 3 * np.arange(3))
    end = (
        build(s, backend="interpreted").simulate(0, inputs={"clarke.u": list(phases + 2), "park.u": list(phases)}).at(0)
    )
    assert_allclose(end["clarke.y"], [3 * np.cos(0.7), 3 * np.sin(0.7)])
    assert_allclose(end["park.y"], [3 * np.cos(0.2), 3 * np.sin(0.2)])
    assert_allclose([end["from_ab.y"], end["from_dq.y"]], [phases, phases])
    assert end["clarke.zero"] == approx(2)


@BOTH
def test_volts_per_hertz_reaches_the_grid_s_operating_point(period):
    control = c.VoltsPerHertz(V_nominal=220, V_boost=20, ramp_time=1, rounding_time=0.2, period=period)
    model = converter_fed(control, InductionMachine(**CONVEYOR, frame="input"))
    result = model.simulate(2.5, times=[0.1, 0.6, 2.5], inputs={"control.f_ref": 50, "load.tau": steps((1.5, -7))})
    assert result["control.f"] == approx([1.25, 25, 50], rel=3e-3)
    assert result["motor.voltage"] == approx(2**0.5 * np.array([25, 120, 220]), rel=1e-3)
    assert result["motor.speed"][-1] == approx(77.563, abs=0.01)


def test_volts_per_hertz_backwards_and_above_the_rated_frequency():
    model = converter_fed(c.VoltsPerHertz(V_nominal=220, exponent=2), InductionMachine(**CONVEYOR, frame="input"))
    for frequency, voltage in ((-25, 55), (70, 220)):
        point = model.simulate(5, inputs={"control.f_ref": frequency}, rtol=1e-8).at(5)
        assert (point["motor.speed"], point["motor.voltage"]) == approx((np.pi / 2 * frequency, 2**0.5 * voltage))


@pytest.mark.parametrize(("period", "switched", "excess"), [(None, 0, 1.06), (1e-4, 0, 1.06), (1e-4, 1, 1.15)])
def test_steps_of_speed_and_load_stay_within_the_limits(period, switched, excess):
    inputs = {"control.w_ref": steps((0, 303.16), (0.9, -303.16)), "load.tau": steps((0.5, -18.14))}
    result = pump_drive(period, switched).simulate(1.6, inputs=inputs, rtol=1e-9)
    assert 32.4 < result["motor.current"].max() < excess * 32.4
    assert switched or result["motor.voltage"].max() < 311.1001
    assert abs(result["motor.speed"]).max() < 1.02 * 303.16
    assert during(result, "motor.speed", 0.8, 0.9) == approx(303.16, abs=0.02)
    assert during(result, "motor.speed", 1.5) == approx(-303.16, abs=0.02)
    flux = during(result, "motor.flux", 0.8, 0.9)
    assert 0.85 < flux.mean() < 0.93
    assert during(result, "control.flux", 0.8, 0.9) == approx(flux, rel=0.01)


def test_the_steady_state_is_that_of_the_equivalent_circuit():
    point = pump_drive().steady_state(inputs={"control.w_ref": 150, "load.tau": -18.14})
    i_q = 18.14 / (1.5 * 0.15 / 0.15579 * 0.949)
    assert (point["motor.flux"], point["motor.current"]) == approx((0.949, np.hypot(0.949 / 0.15, i_q)))
    assert point["control.torque"] == approx(18.14)


def test_field_weakening_keeps_the_reserve_at_twice_the_rated_speed():
    end = pump_drive().simulate(3, inputs={"control.w_ref": 600, "load.tau": steps((2, -6))}).at(3)
    assert (end["motor.speed"], end["motor.voltage"], end["motor.torque"]) == approx((600, 0.95 * 311.1, 6), rel=1e-4)


@BOTH
def test_a_torque_limit_and_feed_forward_as_signals(period):
    model = pump_drive(period, signals=("tau_max", "tau_ff"))
    inputs = {"control.w_ref": steps((0.2, 50)), "control.tau_max": steps((0, 10), (0.3, 30))}
    load = steps((0.5, -10))
    dips = []
    for forward in (0, steps((0.5, 10))):
        result = model.simulate(0.6, inputs=inputs | {"load.tau": load, "control.tau_ff": forward})
        dips.append(50 - during(result, "motor.speed", 0.5).min())
    assert during(result, "motor.torque", 0.22, 0.3) == approx(10, rel=0.01)
    assert during(result, "motor.torque", 0.31, 0.33) == approx(30, rel=0.01)
    assert dips[1] < 0.6 * dips[0]


@BOTH
def test_torque_control_of_a_machine_with_several_poles(period):
    circuit = {name: value for name, value in CONVEYOR.items() if name != "J"}
    control = c.RotorFluxControl("torque", **circuit, flux_ref=0.9, i_max=15, v_max=311, period=period)
    result = converter_fed(control, InductionMachine(**circuit, J=0.2)).simulate(
        0.6, inputs={"control.tau_ref": steps((0.3, 25))}
    )
    assert during(result, "motor.torque", 0.33) == approx(25, rel=0.005)


@BOTH
def test_a_large_machine_settles_after_running_into_every_limit(period):
    control = c.RotorFluxControl(**HOIST | {"J": 0.45}, flux_ref=0.95, i_max=260, v_max=311.1, period=period)
    inputs = {"control.w_ref": steps((0.2, 300)), "load.tau": steps((0.8, -178), (1.4, 178))}
    result = converter_fed(control, InductionMachine(**HOIST | {"J": 0.45})).simulate(2, inputs=inputs)
    assert result["motor.current"].max() < 1.06 * 260
    assert during(result, "motor.torque", 1.3, 1.4) == approx(178, rel=0.01)
    assert during(result, "motor.torque", 1.9) == approx(-178, rel=0.01)


@BOTH
@pytest.mark.parametrize("integral", [False, True])
def test_a_long_move_and_a_load_at_rest(period, integral):
    model = pump_drive(period, mode="position", w_max=150, position_integral=integral)
    result = model.simulate(1.4, inputs={"control.phi_ref": steps((0.1, 60)), "load.tau": steps((1.1, -18))})
    assert result["motor.speed"].max() == approx(150, rel=0.02)
    assert result["motor.angle"].max() < (60.1 if integral else 60.01)
    assert result["motor.angle"][-1] == approx(60, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_current_limit_holds_through_random_steps(seed):
    random = np.random.default_rng(seed)
    speeds, loads = (zip(np.sort(random.uniform(0, 4, 12)), random.uniform(-top, top, 12)) for top in (400, 18))
    inputs = {"control.w_ref": steps(*speeds), "load.tau": steps(*loads)}
    result = pump_drive().simulate(6, inputs=inputs)
    assert result["motor.current"].max() < 1.06 * 32.4
    assert during(result, "motor.speed", 5.8) == approx(inputs["control.w_ref"][1][-1], abs=0.01)


@BOTH
def test_permanent_magnet_control(period):
    control = c.PermanentMagnetControl(**MAGNET, J=0.015, i_max=9, v_max=311.1, period=period)
    inputs = {"control.w_ref": steps((0, 100), (0.3, 250)), "load.tau": steps((0.15, -15), (0.3, -6))}
    result = converter_fed(control, PermanentMagnetMachine(**MAGNET, J=0.015)).simulate(1, inputs=inputs)
    assert 8.99 < result["motor.current"].max() < 1.06 * 9
    i_d = np.linspace(-5, 0, 5001)
    least = np.hypot(i_d, 15 / (4.5 * (0.545 - 0.015 * i_d))).min()
    assert result.at(0.29)["motor.current"] == approx(least, rel=1e-3)
    assert result.at(0.38)["motor.current"] == approx(9, rel=0.05)  # it goes on using its current while weakening
    end = result.at(1)
    assert (end["motor.speed"], end["motor.voltage"]) == approx((250, 0.95 * 311.1), rel=1e-3)


@pytest.mark.parametrize("period", [None, 1e-3])
@pytest.mark.parametrize("hold", ["d_current", "reactive_current"])
def test_excitation_control_on_the_grid(hold, period):
    s, w = System(), 100 * np.pi
    s.grid, s.supply = c.VoltsPerHertz(V_nominal=230, f_ref=50, start={"angle": np.pi / 2}), IdealInverter()
    s.motor = SynchronousMachine(pole_pairs=2, Rs=0.03, Lls=0.3 / w, Lmd=2 / w, Rf=2, Llf=0.03, current_ratio=10, J=1)
    s.shaft, s.exciter, s.ground = ConstantSpeed(w_fixed=w / 2), Exciter(T=0.01, v_max=1e3), Ground()
    V_field = 2 * 230 * 2**0.5 / 2 / 10
    s.control = c.ExcitationControl(hold, I_base=100, V_field=V_field, k=3, Ti=0.2, E_max=2, period=period)
    s.connect(s.grid.v_ref, s.supply.v_ref)
    if hold == "d_current":
        s.control.pole_pairs = 2
        s.connect(s.motor.angle, s.control.phi)
    else:
        s.connect(s.grid.v_ref, s.control.v)
    s.connect(s.supply.ac, s.motor.p)
    s.connect(s.motor.b, s.shaft.b)
    s.connect(s.motor.i, s.control.i)
    s.connect(s.control.v_ref, s.exciter.v_ref)
    s.connect(s.exciter.p, s.motor.field_p)
    s.connect(s.exciter.n, s.motor.field_n, s.ground.p)
    inputs = {"control.i_ref": steps((0, -0.5), (4, -5), (8, 0))}
    result = build(s, backend="interpreted").simulate(10, times=[3.9, 7.9, 10], inputs=inputs)
    # Xd is 1 per unit and there is no load, so the current is E - 1.
    assert result["exciter.v"] / V_field == approx([1.5, 2, 1], rel=2e-3)
    assert result["motor.current"] / (100 * 2**0.5) == approx([0.5, 1, 0], abs=2e-3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: c.RotorFluxControl("current"), "mode must be"),
        (lambda: c.RotorFluxControl(signals=["Rs"]), "cannot be a signal"),
        (lambda: c.RotorFluxControl(signals=["w_ff"]), "need mode='position'"),
        (lambda: c.VoltsPerHertz(rounding_time=1), "needs a ramp_time"),
        (lambda: c.ExcitationControl("voltage"), "hold must be"),
    ],
)
def test_bad_options_are_refused(make, message):
    with pytest.raises(ModelError, match=message):
        make()
