"""Machine examples of the Modelica Standard Library, against the Modelica Association's results."""

import numpy as np

from acausal import build, clip, time, where
from components import electrical, machines, polyphase
from components.rotational import Inertia, QuadraticSpeedDependentTorque, TorqueStep
from tests.components.machine_rigs import W0, feed, grounded, on_grid
from tests.msl import assert_agrees

K = 95 / (1425 * np.pi / 30)
COUPLING = np.sqrt(1 - 0.0667)
LEAKAGE = 3 * (1 - COUPLING) / W0
INDUCTION = dict(pole_pairs=2, Rs=0.03, Rr=0.04, J=0.29, Lm=3 * COUPLING / W0, Lls=LEAKAGE, Llr=LEAKAGE)


def with_load(s, J, load):
    s.loadInertia, s.load = Inertia(J=J), load
    s.connect(s.motor.b, s.loadInertia.a)
    s.connect(s.loadInertia.b, load.b)
    return s


def dc_start(motor):
    s = feed(grounded(motor), "supply", electrical.SignalVoltage(), motor.p, motor.n)
    s.equation(s.supply.v == 100 * clip((time - 0.2) / 0.8, 0, 1))
    return with_load(s, 0.15, TorqueStep(step_torque=-63.66, start_time=1.5))


def direct_on_line(motor, load=None):
    s = on_grid(motor, V=100 * np.sqrt(2 / 3), through=polyphase.IdealClosingSwitch())
    s.equation(s.line.control == where(time >= 0.1, 1, 0))
    fan = QuadraticSpeedDependentTorque(tau_nominal=-161.4, w_nominal=1440.45 * np.pi / 30)
    return with_load(s, 0.29, load or fan)


def rotor_frame_currents(name, rotor):
    windings = {"sr": "stator", "rr": rotor}
    return {f"{name}.idq_{key}[{k + 1}]": f"motor.{part}.i_dq[{k}]" for key, part in windings.items() for k in (0, 1)}


def test_dcpm_start():
    s = dc_start(machines.PermanentMagnetDCMachine(Ra=0.05, La=1.5e-3, J=0.15, k=K))
    assert_agrees("dcpm_start", build(s), {"dcpm.la.i": "motor.current"})


def test_dcee_start():
    s = dc_start(machines.SeparatelyExcitedDCMachine(Ra=0.05, La=1.5e-3, Re=100, Le=1, Laf=K, J=0.15))
    feed(s, "exciter", electrical.ConstantVoltage(V=100), s.motor.field_p, s.motor.field_n)
    assert_agrees("dcee_start", build(s), {"dcee.la.i": "motor.current", "dcee.airGapDC.psi_e": "motor.field.psi"})


def test_smr_dol():
    motor = machines.ReluctanceMachine(
        pole_pairs=2, Rs=0.03, J=0.29, Lls=0.1 / W0, Lmd=2.9 / W0, Lmq=0.9 / W0, Rkd=0.04, Llkd=0.05 / W0
    )
    s = direct_on_line(motor, TorqueStep(step_torque=-20, start_time=1.5))
    assert_agrees("smr_dol", build(s), {"smr.is[1]": "motor.i[0]", **rotor_frame_currents("smr", "damper")})


def test_imc_dol():
    s = direct_on_line(machines.InductionMachine(**INDUCTION, connection="delta", frame="rotor"))
    assert_agrees("imc_dol", build(s), rotor_frame_currents("aimc", "rotor"))


def test_ims_start():
    s = direct_on_line(machines.SlipRingMachine(**INDUCTION, connection="delta", frame="rotor"))
    s.starting, s.running = polyphase.IdealClosingSwitch(), polyphase.IdealClosingSwitch()
    s.starter = polyphase.Resistor(R=0.16)
    s.connect(s.motor.rings, s.starting.p, s.running.p)
    s.connect(s.starting.n, s.starter.p)
    s.connect(s.ground.p, s.motor.rotor.star_point, *s.starter.n, *s.running.n)
    s.equation(s.running.control == where(time >= 1, 1, 0), s.starting.control == 1 - s.running.control)
    assert_agrees("ims_start", build(s), rotor_frame_currents("aims", "rotor"))
