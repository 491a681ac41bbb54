"""Synchronous machines against closed forms, and the rolling mill's motor."""

import numpy as np
import pytest
from pytest import approx

from acausal import build
from components import electrical, machines, polyphase
from components.design import from_data_sheet
from components.rotational import Inertia, SpringDamper, Torque
from tests.components.machine_rigs import CURVE, DAMPER, FIELD, MILL_SHEET, SALIENT, W0, driven, feed, grounded, on_grid
from tests.components.mechanics import chain


def excite(s, voltage):
    return feed(s, "exciter", electrical.ConstantVoltage(V=voltage), s.motor.field_p, s.motor.field_n)


def on_open_circuit(motor, speed):
    s = driven(grounded(motor), speed)
    s.connect(s.ground.p, motor.star_point)
    return s


def test_rolling_mill_currents_at_idle_and_load_angle():
    sheet = from_data_sheet(**MILL_SHEET, field_current=270 / 1.453)
    motor = machines.SynchronousMachine(**sheet.circuit, J=250_000)
    s = excite(on_grid(motor, V=6000 * np.sqrt(2 / 3)), 1.2 * sheet.field_voltage)
    chain(s, spindle=SpringDamper(c=6_067_093, d=115_274), stand=Inertia(J=350_000))
    s.connect(motor.b, s.spindle.a)
    s.connect(s.stand.b, s.add("rolling", Torque()).b)
    model = build(s)
    idle = model.steady_state(inputs={"rolling.tau": 0})
    assert idle["motor.current"] / (451 * np.sqrt(2)) == approx(0.4518, rel=3e-3)
    assert idle["motor.field.i"] == approx(270 * 1.2 / 1.453)
    point = model.steady_state(inputs={"rolling.tau": -509_296}, start=idle)
    assert np.degrees(point["motor.load_angle"]) == approx(14.19, rel=1e-3)


def test_field_gives_rated_voltage_and_the_short_circuit_current_of_the_data_sheet():
    sheet = from_data_sheet(**MILL_SHEET, field_resistance=240 / 270)
    s = excite(on_open_circuit(machines.SynchronousMachine(**sheet.circuit, J=1), W0 / 40), sheet.field_voltage)
    assert build(s).simulate(40).at(40)["motor.voltage"] == approx(6000 * np.sqrt(2 / 3), rel=1e-5)
    s.connect(*s.motor.p)
    expected = 6000 * np.sqrt(2 / 3) * np.hypot(2.45, 0.0726) / (3.4 * 2.45 + 0.0726**2)
    assert build(s).simulate(20).at(20)["motor.current"] == approx(expected, rel=1e-5)


def test_open_circuit_voltage_follows_the_saturation_table():
    motor = machines.SynchronousMachine(**SALIENT, **DAMPER, **FIELD, saturation=CURVE)
    end = build(excite(on_open_circuit(motor, W0 / 2), 20 * 10 / 4)).simulate(6).at(6)
    assert end["motor.voltage"] == approx(1.0 * W0, rel=1e-5)


def test_magnets_induce_a_positive_sequence():
    result = build(on_open_circuit(machines.PermanentMagnetMachine(**SALIENT, psi_pm=0.7), 100)).simulate(0.1)
    for k in range(3):
        assert result[f"motor.p[{k}].v"] == approx(-140 * np.sin(200 * result.time - k * 2 * np.pi / 3), abs=1e-6)


@pytest.mark.parametrize("options", [{}, DAMPER, {"saturation": CURVE}], ids=["plain", "damper", "saturated"])
@pytest.mark.parametrize("line", [polyphase.Resistor(R=1), polyphase.Inductor(L=0.01)], ids=["resistor", "inductor"])
def test_magnet_machine_starts_without_current(options, line):
    s = on_grid(machines.PermanentMagnetMachine(**SALIENT, psi_pm=0.7, **options), V=0, through=line)
    result = build(s).simulate(0.1, parameters={"motor.psi_pm": 0.9})
    assert result["motor.current"].max() < 1e-6
    assert result["motor.stator.psi[0]"] == approx(0.9)


def test_impressed_currents_give_magnet_and_reluctance_torque():
    s = on_open_circuit(machines.PermanentMagnetMachine(**SALIENT, psi_pm=0.7), W0 / 2)
    s.source = polyphase.SineCurrent(I=5, phase=np.pi / 2 + np.arctan2(4, -3))
    s.connect(s.source.n, s.motor.p)
    s.connect(s.ground.p, *s.source.p)
    assert build(s).simulate(0.05)["motor.torque"] == approx(1.5 * 2 * (0.7 * 4 + (0.15 - 0.05) * -3 * 4))


def test_start_from_given_currents():
    start = {"field.i": 2, "stator.i_dq": 0, "damper.i_dq": 0}
    motor = machines.SynchronousMachine(**SALIENT, **DAMPER, **FIELD, start=start)
    # The grid matches the open-circuit voltage, so nothing flows.
    s = excite(driven(on_grid(motor, V=W0 * 0.15 * 4 * 2, phase=np.pi), W0 / 2), 20 * 2)
    assert build(s).simulate(0.1)["motor.current"].max() < 1e-6
