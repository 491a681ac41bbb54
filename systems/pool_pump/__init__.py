"""The filter pump of a swimming pool, under rotor-flux-oriented control."""

from __future__ import annotations

from systems.definition import Drive, Linearization, Scenario
from systems.pool_pump import figures
from systems.pool_pump.control import PoolPump
from systems.pool_pump.plant import HOUR, RATED_SPEED, BarePoolPlant, PoolPlant

__all__ = ["DRIVE", "BarePoolPlant", "PoolPlant", "PoolPump"]


def _plant(load: str = "pool", digital: bool = False, flow_by: str | None = None) -> BarePoolPlant:
    """The flow loop belongs to the controller, so `flow_by` changes nothing here."""
    return BarePoolPlant(load, digital)


DRIVE = Drive(
    name="pool-pump",
    doc="A 5.5 kW vector-controlled pump drives a pool's water through its filter.",
    assemble=PoolPump,
    plant=_plant,
    scenarios={
        "start": Scenario(doc="magnetise, then ramp to rated speed", stop=3, interval=5e-4, figures=figures.start),
        "clog": Scenario(
            doc="a flow loop holds 105 m³/h while the filter's loss doubles",
            stop=26,
            interval=2e-3,
            options={"flow_by": "speed"},
            values={"ramp.duration": 4, "clogging.height": 1},
            figures=figures.clog,
        ),
        "turn-down": Scenario(
            doc="70 m³/h by speed",
            stop=10,
            interval=1e-3,
            options={"flow_by": "speed"},
            values={"ramp.duration": 4, "flow_ref": 70 / HOUR},
            figures=figures.turn_down,
        ),
        "throttle": Scenario(
            doc="70 m³/h by a valve, at full speed",
            stop=8,
            interval=1e-3,
            options={"flow_by": "valve"},
            values={"flow_ref": 70 / HOUR},
            figures=figures.throttle,
        ),
        "load-step": Scenario(
            doc="no hydraulics: a step to rated speed, then a step to rated torque",
            stop=1.5,
            interval=2e-4,
            options={"load": "step"},
            values={"ramp.duration": 0},
            figures=figures.load_step,
        ),
        "fan-law": Scenario(
            doc="no hydraulics: a cubic load, and steps to half and full speed",
            stop=2,
            interval=2e-4,
            options={"load": "fan"},
            values={"ramp.duration": 0, "ramp.height": 0.5, "step.height": 0.5},
            figures=figures.fan_law,
        ),
        "digital": Scenario(
            doc="the start, sampled at 10 kHz, on a 560 V link with 5 kHz PWM",
            stop=3,
            interval=1.3e-4,  # out of step with the carrier, or the rows would miss the ripple
            options={"digital": True},
            figures=figures.digital,
        ),
    },
    linearization=Linearization(
        doc="pumping through the clean filter at half speed, below field weakening",
        scenario="start",
        inputs=["speed_ref", "clog"],
        outputs=["speed", "flow"],
        values={"speed_ref": RATED_SPEED / 2},
        loops=["control.speed_loop.tau_ref", "control.flux_loop.y"],
        locus=("control.speed_loop.k", 3, 100),
    ),
)
