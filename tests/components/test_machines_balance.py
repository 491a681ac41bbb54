"""What each machine is supplied with, it stores, loses or passes on."""

import pytest

from components import electrical, machines, polyphase
from components.rotational import Fixed, Inertia, SpringDamper
from tests.components.accounts import assert_balances, with_accounts
from tests.components.machine_rigs import (
    CAGE,
    CURVE,
    DAMPER,
    FIELD,
    SALIENT,
    feed,
    grounded,
    loaded,
    on_grid,
    ring_resistors,
)
from tests.components.mechanics import chain

LOSSES = dict(R_iron=500, friction={"tau_c": 0.3, "d": 0.002}, thermal=True)
ARMATURE = dict(Ra=0.5, La=0.01, J=0.05)


def induction(**options):
    return on_grid(machines.InductionMachine(**CAGE, **options))


def slip_ring(**options):
    s = on_grid(machines.SlipRingMachine(**CAGE, turns_ratio=2.5, frame="supply", **options))
    return ring_resistors(s, [0.1, 0.2, 0.4], s.motor)


def excited(**options):
    s = on_grid(machines.SynchronousMachine(**SALIENT, **DAMPER, **FIELD, **options))
    return feed(s, "exciter", electrical.ConstantVoltage(V=40), s.motor.field_p, s.motor.field_n)


def magnets(**options):
    return on_grid(machines.PermanentMagnetMachine(**SALIENT, psi_pm=0.7, **options))


def reluctance(**options):
    return on_grid(machines.ReluctanceMachine(**SALIENT, **DAMPER, connection="delta", **options), V=180)


def on_battery(motor):
    return feed(grounded(motor), "battery", electrical.ConstantVoltage(V=100), motor.p, motor.n)


def dc_magnets(saturation=None, **options):
    return on_battery(machines.PermanentMagnetDCMachine(**ARMATURE, k=0.6, **options))


def dc_shunt(**options):
    s = on_battery(
        machines.SeparatelyExcitedDCMachine(**ARMATURE, Re=12, Le=1, Laf=0.1, field={"sigma": 0.1}, **options)
    )
    s.connect(s.motor.p, s.motor.field_p)
    s.connect(s.motor.n, s.motor.field_n)
    return s


def dc_series(**options):
    return on_battery(machines.SeriesDCMachine(**ARMATURE, Re=0.2, Le=0.03, Laf=0.1, **options))


def assert_closes(s):
    result = with_accounts(loaded(s, 5, at=0.2)).simulate(0.3, rtol=1e-10)
    assert abs(result["motor.speed"]).max() > 1
    assert_balances(result)
    return result


@pytest.mark.parametrize("options", [{}, {"saturation": CURVE, **LOSSES}], ids=["plain", "all options"])
@pytest.mark.parametrize("rig", [induction, slip_ring, excited, magnets, reluctance, dc_magnets, dc_shunt, dc_series])
def test_each_machine(rig, options):
    assert_closes(rig(**options))


def test_zero_sequence():
    s = on_grid(machines.InductionMachine(**CAGE, connection="open_end"), through=polyphase.Resistor(R=[0, 1, 5]))
    s.connect(s.ground.p, *s.motor.n)
    assert abs(assert_closes(s)["motor.stator.i0"]).max() > 5


def test_zero_sequence_of_a_wound_rotor():
    s = slip_ring()
    s.connect(s.ground.p, s.motor.rotor.star_point)
    assert abs(assert_closes(s)["motor.rotor.i0"]).max() > 5


@pytest.mark.parametrize("rig", [induction, dc_series])
def test_elastic_mounting(rig):
    s = chain(rig(friction={"d": 0.01}), frame=Fixed(), mount=SpringDamper(c=300, d=0.2), housing=Inertia(J=0.05))
    s.connect(s.housing.b, s.motor.support)
    assert assert_closes(s)["housing.phi"].min() < -0.1
