"""A wedge gate valve of an oil pipeline, closed on a contactor, a soft starter or a converter."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from systems.definition import Drive, Linearization, Scenario
from systems.gate_valve import figures
from systems.gate_valve.actuators import ConverterActuator, SwitchedActuator
from systems.gate_valve.assembly import GateValve, GateValvePlant

__all__ = ["DRIVE", "ConverterActuator", "GateValve", "GateValvePlant", "SwitchedActuator"]


def _left_by_contactor(drive: Drive, values: Mapping[str, Any]) -> dict[str, float]:
    """Where the wedge sticks, and how far the brake keeps the stem wound up."""
    stop = drive.scenario("contactor").stop
    closed = drive.model("contactor", values).simulate(stop, times=[stop])
    return {name: float(closed[name][-1]) for name in ("stroke", "valve.stem.phi_rel")}


DRIVE = Drive(
    name="gate-valve",
    doc="A wedge gate valve of an oil pipeline, and the torque that its actuator leaves in the seat.",
    assemble=GateValve,
    plant=GateValvePlant,
    scenarios={
        "contactor": Scenario(
            doc="closes on the grid until the torque switch trips", stop=38, interval=1e-3, figures=figures.contactor
        ),
        "converter": Scenario(
            doc="vector control slows before the seat and limits the torque",
            stop=48,
            interval=5e-3,
            options={"feed": "converter"},
            figures=figures.converter,
        ),
        "unseat": Scenario(
            doc="opens from the state that the contactor leaves",
            stop=1,
            interval=1e-4,
            options={"opening": True},
            start=_left_by_contactor,
            figures=figures.unseat,
        ),
        "soft-starter": Scenario(
            doc="closes on a thyristor voltage regulator until the torque switch trips",
            stop=39,
            interval=1e-3,
            options={"feed": "soft-starter"},
            figures=figures.soft_starter,
        ),
    },
    linearization=Linearization(
        doc="closing at 280 rad/s under vector control, at half stroke",
        scenario="converter",
        time=21,
        inputs=["actuator.w_travel"],
        outputs=["speed", "stem_torque"],
        loops=["actuator.control.speed_loop.tau_ref"],
        locus=("valve.c_stem", 2e3, 2e5),
    ),
)
