"""Design calculations, against published figures and against the simulated machines."""

import numpy as np
import pytest
from pytest import approx

from acausal import InputError, build
from components.design import InductionCurves, from_catalogue, from_data_sheet, from_nameplate
from components.machines import InductionMachine
from systems.motors import CONVEYOR, HOIST, PEAK_VOLTAGE, PUMP
from tests.components.machine_rigs import MILL_SHEET, driven, loaded, on_grid

PLATE = dict(
    power=5500, voltage=220, rpm=2895, current=10.8, efficiency=0.87, power_factor=0.89, part_load_efficiency=0.875,
    part_load_power_factor=0.88, starting_current=6.5, starting_torque=2.4, breakdown_torque=3,
)  # fmt: skip
CATALOGUE = dict(
    power=55e3, voltage=220, pole_pairs=1, efficiency=0.91, power_factor=0.92, Xm=6.6, R1=0.026, X1=0.092, R2=0.019,
    X2=0.12,
)  # fmt: skip


def test_fitted_motor_meets_its_nameplate_in_a_simulation():
    fit = from_nameplate(**PLATE)
    circuit, rated_torque = fit.circuit, 5500 / (2895 * np.pi / 30)
    s = on_grid(InductionMachine(**circuit, J=0.02, frame="supply"), V=PEAK_VOLTAGE)
    end = build(loaded(s, rated_torque, at=1)).simulate(2).at(2)
    assert end["motor.speed"] * 30 / np.pi == approx(2895, rel=1e-3)
    assert end["motor.current"] / np.sqrt(2) == approx(10.8, rel=0.03)
    assert InductionCurves(circuit, 220).torque(np.linspace(0, 314, 999)).max() == approx(3 * rated_torque, rel=0.02)
    assert (circuit.Rr, circuit.Lls + circuit.Llr) == approx((PUMP.Rr, PUMP.Lls + PUMP.Llr), rel=0.15)
    assert fit.misses["current"] == approx(end["motor.current"] / np.sqrt(2) / 10.8 - 1, abs=1e-5)
    assert fit.misses["efficiency"] == approx(5500 / end["grid.source_power"] / 0.87 - 1, abs=1e-5)
    assert fit.misses.keys() == PLATE.keys() - {"power", "voltage"}
    assert all(name in str(fit) for name in fit.misses)


@pytest.mark.parametrize("name", PLATE)
def test_a_slip_in_one_figure_does_not_upset_the_main_inductance(name):
    unperturbed = from_nameplate(**PLATE).circuit.Lm
    for factor in (0.96,) if name == "rpm" else (0.96, 1.04):  # 4 % more is above the synchronous speed
        Lm = from_nameplate(**PLATE | {name: factor * PLATE[name]}).circuit.Lm
        assert Lm == approx(unperturbed, rel=0.2)
        assert Lm == approx(PUMP.Lm, rel=0.25)


@pytest.mark.parametrize(
    ("power", "voltage", "rpm", "efficiency", "power_factor", "breakdown", "pole_pairs"),
    [(120, 230, 1350, 0.55, 0.75, 2, 2), (2200, 220, 700, 0.765, 0.71, 2.2, 4), (1e6, 3464, 1492, 0.968, 0.88, 2.3, 2)],
)
def test_motors_of_any_size_fit(power, voltage, rpm, efficiency, power_factor, breakdown, pole_pairs):
    fit = from_nameplate(
        power=power,
        voltage=voltage,
        rpm=rpm,
        efficiency=efficiency,
        power_factor=power_factor,
        breakdown_torque=breakdown,
    )
    assert fit.circuit.pole_pairs == pole_pairs
    for name, limit in {"rpm": 1e-3, "current": 0.03, "breakdown_torque": 0.02}.items():
        assert abs(fit.misses[name]) < limit


def test_catalogue_values_give_the_hoist_motor():
    found = from_catalogue(**CATALOGUE)
    assert found.circuit | {"J": 0.25} == approx(dict(HOIST), rel=1e-3)
    assert (found.rated_current, found.base_impedance, found.c1) == approx((99.54, 2.21, 1.0138), rel=1e-4)


@pytest.mark.parametrize(
    ("frequency", "expected", "kloss"),
    [
        (50, (63.69, 0.2864, 37.82), 69.28),
        (40, (58.69, 0.3462, 40.39), 63.8),
        (25, (46.52, 0.4904, 39.58), 50.65),
        (15, (32.69, 0.6438, 30.85), 35.87),
    ],
)
def test_conveyor_motor_at_constant_u_over_f(frequency, expected, kloss):
    curves = InductionCurves(CONVEYOR, 220).at_frequency(frequency)
    assert (curves.breakdown_torque, curves.breakdown_slip, curves.locked_rotor_torque) == approx(expected, rel=3e-4)
    assert curves.kloss_breakdown_torque == approx(kloss, rel=0.01)


def test_boost_and_field_weakening():
    curves = InductionCurves(CONVEYOR, 220)
    assert [curves.at_frequency(f, boost=20).voltage for f in (10, 50, 80)] == approx([60, 220, 220])


def test_kloss_is_exact_without_magnetising_current():
    curves = InductionCurves(type(PUMP)(**PUMP | {"Lm": 1e5}), 220)
    speeds = np.linspace(-300, 600, 50)
    assert curves.kloss_torque(speeds) == approx(curves.torque(speeds), rel=1e-6)


def test_curves_are_the_machines_steady_states():
    curves = InductionCurves(CONVEYOR, 220)
    model = build(driven(on_grid(InductionMachine(**CONVEYOR, frame="supply"), V=PEAK_VOLTAGE), 0))
    for speed in (-30, 0, 70, curves.synchronous_speed, 85):
        point = model.steady_state({"drive.w_fixed": speed})
        ours = curves.torque(speed), np.sqrt(2) * curves.current(speed), curves.input_power(speed)
        assert ours == approx(
            [point[name] for name in ("motor.torque", "motor.current", "grid.source_power")], abs=1e-6
        )
    assert [curves.speed(curves.torque(speed)) for speed in (70, 85)] == approx([70, 85])


def test_rolling_mill_per_unit_values():
    sheet = from_data_sheet(**MILL_SHEET)
    expected = dict(
        xad=0.37365, xaq=0.24997, xf=0.52057, xkd=0.44252, xkq=0.30072, rf=0.0007177, rkd=0.029205, rkq=0.022244
    )
    assert {name: sheet.per_unit[name] for name in expected} == approx(expected, rel=1e-4)
    assert sheet.base_impedance == approx(7.6809, rel=1e-5)


def test_either_time_constant_of_a_pair_will_do():
    twins = dict(
        Td_transient=None, Td0_transient=0.91 * 3.4 / 1.34, Td0_subtransient=None, Td_subtransient=0.019 * 0.85 / 1.34
    )
    assert dict(from_data_sheet(**MILL_SHEET | twins).circuit) == approx(dict(from_data_sheet(**MILL_SHEET).circuit))


@pytest.mark.parametrize(
    ("function", "data", "message"),
    [
        (from_nameplate, PLATE | {"rpm": 3000}, "rpm = 3000 must be below the synchronous speed"),
        (from_nameplate, PLATE | {"efficiency": 87}, "efficiency must be a fraction"),
        (from_nameplate, PLATE | {"efficiency": 0.97}, "efficiency = 0.97 is impossible"),
        (from_nameplate, PLATE | {"voltage": 380}, "current = 10.8 does not fit.*not per line"),
        (from_nameplate, PLATE | {"breakdown_torque": 0.9}, "breakdown_torque is a multiple"),
        (from_nameplate, PLATE | {"breakdown_torque": 55}, "No cage motor has.*breakdown_torque = 55"),
        (from_nameplate, PLATE | {"starting_torque": -1}, "starting_torque must be a number above zero"),
        (from_nameplate, PLATE | {"power": float("nan")}, "power must be"),
        (from_catalogue, CATALOGUE | {"R2": 0}, "R2 must be"),
        (from_catalogue, CATALOGUE | {"pole_pairs": 1.5}, "pole_pairs must be a whole number"),
        (from_data_sheet, MILL_SHEET | {"Xd_transient": 3.5}, "Xd_transient = 3.5 must be below Xd = 3.4"),
        (from_data_sheet, MILL_SHEET | {"Xq_subtransient": 0.5}, "Xl = 0.53 must be below Xq_subtransient"),
        (from_data_sheet, MILL_SHEET | {"Td0_transient": 2}, "either Td_transient or Td0_transient"),
        (from_data_sheet, MILL_SHEET | {"Td0_subtransient": 19}, "Td0_subtransient = 19 must be below"),
        (from_data_sheet, MILL_SHEET | {"field_current": 186, "field_resistance": 0.9}, "each fixes the other"),
        (InductionCurves, {"circuit": PUMP, "voltage": "220"}, "voltage must be a number"),
        (InductionCurves(PUMP, 220).speed, {"torque": 100}, "torque = 100 is beyond the breakdown torques"),
    ],
)
def test_impossible_data_are_refused_by_name(function, data, message):
    with pytest.raises(InputError, match=message):
        function(**data)
