"""Motion along a line: masses, springs, contacts, friction, sources, sensors, and couplings to shafts."""

from components.translational.bodies import Fixed, Mass, Rod
from components.translational.couplings import Drum, IdealRollingWheel, Screw
from components.translational.elastic import Damper, ElastoBacklash, ElastoGap, Spring, SpringDamper
from components.translational.friction import Brake, SupportFriction
from components.translational.ports import Compliant, CompliantWithSpeed, Flange, Support
from components.translational.sensors import (
    AccSensor,
    ForceSensor,
    PositionSensor,
    PowerSensor,
    RelAccSensor,
    RelPositionSensor,
    RelSpeedSensor,
    SpeedSensor,
)
from components.translational.sources import (
    Accelerate,
    ConstantForce,
    ConstantSpeed,
    Force,
    ForceStep,
    LinearSpeedDependentForce,
    Position,
    QuadraticSpeedDependentForce,
    SignForce,
    Speed,
)

__all__ = [
    "AccSensor",
    "Accelerate",
    "Brake",
    "Compliant",
    "CompliantWithSpeed",
    "ConstantForce",
    "ConstantSpeed",
    "Damper",
    "Drum",
    "ElastoBacklash",
    "ElastoGap",
    "Fixed",
    "Flange",
    "Force",
    "ForceSensor",
    "ForceStep",
    "IdealRollingWheel",
    "LinearSpeedDependentForce",
    "Mass",
    "Position",
    "PositionSensor",
    "PowerSensor",
    "QuadraticSpeedDependentForce",
    "RelAccSensor",
    "RelPositionSensor",
    "RelSpeedSensor",
    "Rod",
    "Screw",
    "SignForce",
    "Speed",
    "SpeedSensor",
    "Spring",
    "SpringDamper",
    "Support",
    "SupportFriction",
]
