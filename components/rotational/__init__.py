"""Shafts: bodies, springs, gears, friction, sources and sensors."""

from components.rotational.bodies import Fixed, Inertia
from components.rotational.elastic import Damper, ElasticShaft, ElastoBacklash, Spring, SpringDamper
from components.rotational.friction import BearingFriction, Brake, Clutch, OneWayClutch
from components.rotational.gears import Belt, IdealGear, IdealPlanetary, LossyGear
from components.rotational.ports import Compliant, CompliantWithSpeed, Flange, Support
from components.rotational.sensors import (
    AccSensor,
    AngleSensor,
    PowerSensor,
    RelAccSensor,
    RelAngleSensor,
    RelSpeedSensor,
    SpeedSensor,
    TorqueSensor,
)
from components.rotational.sources import (
    Accelerate,
    ConstantPowerTorque,
    ConstantSpeed,
    ConstantTorque,
    LinearSpeedDependentTorque,
    Position,
    QuadraticSpeedDependentTorque,
    SignTorque,
    Speed,
    Torque,
    TorqueStep,
)

__all__ = [
    "AccSensor",
    "Accelerate",
    "AngleSensor",
    "BearingFriction",
    "Belt",
    "Brake",
    "Clutch",
    "Compliant",
    "CompliantWithSpeed",
    "ConstantPowerTorque",
    "ConstantSpeed",
    "ConstantTorque",
    "Damper",
    "ElasticShaft",
    "ElastoBacklash",
    "Fixed",
    "Flange",
    "IdealGear",
    "IdealPlanetary",
    "Inertia",
    "LinearSpeedDependentTorque",
    "LossyGear",
    "OneWayClutch",
    "Position",
    "PowerSensor",
    "QuadraticSpeedDependentTorque",
    "RelAccSensor",
    "RelAngleSensor",
    "RelSpeedSensor",
    "SignTorque",
    "Speed",
    "SpeedSensor",
    "Spring",
    "SpringDamper",
    "Support",
    "Torque",
    "TorqueSensor",
    "TorqueStep",
]
