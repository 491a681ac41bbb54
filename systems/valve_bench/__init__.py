"""A test bench on which a second drive plays the valve for an actuator."""

from __future__ import annotations

from systems.definition import Drive, Linearization, Scenario
from systems.valve_bench import figures
from systems.valve_bench.assembly import ValveBench, ValveBenchPlant

__all__ = ["DRIVE", "ValveBench", "ValveBenchPlant"]


def _scenario(doc: str, valve_type: str, stop: float) -> Scenario:
    options = {"valve_type": valve_type}
    return Scenario(
        doc=doc, stop=stop, interval=5e-3, options=options, figures=figures.comparison, curves=figures.overlays
    )


DRIVE = Drive(
    name="valve-bench",
    doc="A test bench for valve actuators, on which a second induction drive plays the valve.",
    assemble=ValveBench,
    plant=ValveBenchPlant,
    scenarios={
        "wedge": _scenario("the converter actuator closes a played steel wedge gate", "wedge", 48),
        "soft-seat": _scenario("the same with a seat four times as soft", "soft-seat", 52),
    },
    linearization=Linearization(
        doc="the load drive holds its angle against the actuator, which is at rest",
        time=2,
        values={"actuator.start_time": 1e9},
        inputs=["load_control.phi_ref"],
        outputs=["load_motor.angle", "sensor_torque"],
        loops=["load_control.position_loop.w_ref", "load_control.speed_loop.tau_ref"],
        locus=("belt.c", 4e4, 4e6),
    ),
)
