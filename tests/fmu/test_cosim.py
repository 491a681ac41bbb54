"""Models that are split into FMUs converge to the whole."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import expm

import fmu
from acausal import Input, InputError, Output, System, build
from components.electrical import Capacitor, ConstantVoltage, Ground, Inductor, Resistor
from components.machines import PermanentMagnetDCMachine
from components.rotational import BearingFriction, Inertia, SpringDamper, Torque
from fmu import CurrentToVoltage, SpeedToTorque, TorqueToSpeed, VoltageToCurrent, cosimulate, load
from tests.fmu.foreign import foreign

MASSES = [("left.x1", "right.x1"), ("right.x2", "left.x2")]


def assert_first_order(errors, last):
    """Each step was half the one before."""
    assert [coarse / fine for coarse, fine in pairwise(errors)] == pytest.approx([2] * (len(errors) - 1), rel=0.15)
    assert errors[-1] < last


@pytest.fixture(scope="module")
def whole_masses():
    """x1 each second, from OpenModelica's FMU of the whole, which must agree with the closed form."""
    result = build(load(foreign("MassSpringSystem"))).simulate(4, times=range(5), rtol=1e-9)
    first = [result[name][0] for name in ("x1", "x2", "v1", "v2")]
    matrix = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [-2, 1, 0, 0], [1, -2, 0, 0]])
    assert result["x1"] == pytest.approx([(expm(matrix * t) @ first)[0] for t in range(5)], abs=1e-7)
    return result["x1"]


def halves():
    return {"left": foreign("MassSpringSubSystem1"), "right": foreign("MassSpringSubSystem2")}


def test_openmodelica_halves_converge_to_the_whole(whole_masses):
    runs = {n: cosimulate(halves(), MASSES, stop=4, step=1 / n) for n in (100, 200, 400)}
    assert_first_order([np.abs(result["left.x1"][::n] - whole_masses).max() for n, result in runs.items()], 0.01)


def test_openmodelica_halves_are_the_whole_in_model_exchange(whole_masses):
    result = cosimulate({name: load(path) for name, path in halves().items()}, MASSES, stop=4, step=1)
    assert result["left.x1"] == pytest.approx(whole_masses, abs=1e-5)


def add_motor(system):
    system.supply, system.ground = ConstantVoltage(V=24), Ground()
    system.machine = PermanentMagnetDCMachine(Ra=1, La=5e-3, k=0.2, J=2e-3)
    system.connect(system.supply.p, system.machine.p)
    system.connect(system.supply.n, system.machine.n, system.ground.p)
    return system.machine.b


def add_load(system):
    system.shaft, system.drum = SpringDamper(c=20, d=0.1), Inertia(J=4e-3)
    system.bearing, system.speed = BearingFriction(tau_c=0.5, d=0.01), Output("rad/s")
    system.connect(system.shaft.b, system.drum.a)
    system.connect(system.drum.b, system.bearing.a)
    system.equation(system.speed == system.drum.w)
    return system.shaft.a


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    """The motor as an FMU of FMI 2, the load as one of FMI 3, and the unsplit model."""
    motor, driven, whole = System("motor"), System("load"), System()
    motor.cut, motor.tau, motor.w = TorqueToSpeed(), Input("N.m", 0), Output("rad/s")
    motor.connect(add_motor(motor), motor.cut.a)
    motor.equation(motor.cut.tau == motor.tau, motor.w == motor.cut.w)
    driven.cut, driven.w, driven.tau = SpeedToTorque(), Input("rad/s", 0), Output("N.m")
    driven.connect(add_load(driven), driven.cut.a)
    driven.equation(driven.cut.w == driven.w, driven.tau == driven.cut.tau)
    whole.connect(add_motor(whole), add_load(whole))
    folder = tmp_path_factory.mktemp("drive")
    files = {
        "motor": fmu.export(build(motor), folder / "motor.fmu", 2),
        "load": fmu.export(build(driven), folder / "load.fmu", 3),
    }
    return files, build(whole)


def speed_error(result, whole, name="load.speed"):
    return np.abs(result[name] - whole.simulate(0.4, times=result.time, rtol=1e-9)["speed"]).max()


SHAFT = [("motor.w", "load.w"), ("load.tau", "motor.tau")]


def test_a_split_drive_converges_to_the_unsplit(drive):
    files, whole = drive
    errors = [speed_error(cosimulate(files, SHAFT, stop=0.4, step=step), whole) for step in (1e-3, 5e-4, 2.5e-4)]
    assert_first_order(errors, 0.2)  # of 80 rad/s


def test_a_split_drive_is_the_unsplit_in_model_exchange(drive):
    files, whole = drive
    result = cosimulate({name: load(path) for name, path in files.items()}, SHAFT, stop=0.4, step=0.01)
    assert speed_error(result, whole) < 1e-3


def test_a_motor_fmu_turns_a_native_load(drive):
    files, whole = drive
    system = System()
    system.motor, system.cut = load(files["motor"], 1e-3), SpeedToTorque()
    system.connect(system.cut.a, add_load(system))
    system.connect(system.motor.w, system.cut.w)
    system.connect(system.cut.tau, system.motor.tau)
    model, times = build(system), np.linspace(0, 0.4, 41)
    runs = [model.simulate(0.4, times=times, parameters={"motor.master.period": h}) for h in (1e-3, 5e-4, 2.5e-4)]
    assert_first_order([speed_error(result, whole, "speed") for result in runs], 0.2)


@pytest.mark.parametrize("lag", [None, 1e-4])
def test_the_shaft_adaptors_make_a_rigid_link(lag):
    system = System()
    system.source, system.left, system.right = Torque(tau=6), Inertia(J=1), Inertia(J=2)
    system.near, system.far = TorqueToSpeed(), SpeedToTorque(lag)
    system.connect(system.source.b, system.left.a)
    system.connect(system.left.b, system.near.a)
    system.connect(system.far.a, system.right.a)
    system.connect(system.near.w, system.far.w)
    system.connect(system.far.tau, system.near.tau)
    end = build(system).simulate(1).at(1)
    assert [end["right.w"], end["near.phi"], end["far.tau"]] == pytest.approx([2, 1, -4], rel=1e-3)
    assert end["near.source_power"] == pytest.approx(-end["far.source_power"], rel=1e-3)


def test_a_circuit_split_at_a_pin_converges_to_the_closed_form(tmp_path):
    coil = System("coil")
    coil.cut, coil.inductor, coil.resistor, coil.ground = VoltageToCurrent(), Inductor(L=1), Resistor(R=2), Ground()
    coil.current = Output("A")
    coil.connect(coil.cut.p, coil.inductor.p)
    coil.connect(coil.inductor.n, coil.resistor.p)
    coil.connect(coil.resistor.n, coil.ground.p)
    coil.equation(coil.current == coil.cut.i)
    path = fmu.export(build(coil), tmp_path / "coil.fmu")
    errors = []
    for period in (None, 0.02, 0.01, 0.005):
        system = System()
        system.coil, system.cut = load(path, period), CurrentToVoltage()
        system.capacitor, system.ground = Capacitor(C=1, start={"v": 1}), Ground()
        system.connect(system.cut.p, system.capacitor.p)
        system.connect(system.cut.n, system.capacitor.n, system.ground.p)
        system.connect(system.cut.v, system.coil.cut.v)
        system.connect(system.coil.current, system.cut.i)
        result = build(system).simulate(3, times=np.linspace(0, 3, 31))
        errors.append(np.abs(result["capacitor.v"] - (1 + result.time) * np.exp(-result.time)).max())
    assert errors[0] < 1e-5
    assert_first_order(errors[1:], 2e-3)


@pytest.mark.parametrize(
    ("connections", "options", "message"),
    [
        ([("left.x2", "right.x1")], {}, "left.x2 is not an output"),
        ([("left.x1", "right.x2")], {}, "right.x2 is not an input"),
        ([("lft.x1", "right.x1")], {}, "Did you mean 'left'"),
        ([("left.x9", "right.x1")], {}, "has no input, output or parameter 'x9'"),
        (["left.x1"], {}, "is a pair"),
        ([], {"step": -1}, "step must be above zero"),
        ([], {"step": 1e-12}, "Choose a longer one"),
        ([], {"begin": 2}, "is before begin"),
    ],
)
def test_bad_arguments_are_named(connections, options, message):
    with pytest.raises(InputError, match=message):
        cosimulate(halves(), connections, **{"stop": 1, "step": 0.1} | options)
