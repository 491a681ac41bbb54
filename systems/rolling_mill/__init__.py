"""A rolling mill driven by a synchronous motor, whose field is forced ahead of each billet."""

from __future__ import annotations

from typing import Any

from systems.definition import Drive, Linearization, Scenario
from systems.rolling_mill import figures
from systems.rolling_mill.control import RollingMill
from systems.rolling_mill.figures import current_before_bite, peak_current
from systems.rolling_mill.plant import MillPlant

__all__ = ["DRIVE", "MillPlant", "RollingMill", "current_before_bite", "peak_current"]


def _assemble(exciter: bool = True, **options: Any) -> MillPlant:
    """With no exciter there is nothing to regulate, and the plant is the whole drive."""
    return RollingMill(**options) if exciter else MillPlant(exciter=False, **options)


# The first and last are rolled. The second moves away, and the third is taken off before it arrives.
_BILLETS = {
    "table.put_on": [0, 14, 28, 54],
    "table.taken_off": [12, 27, 33, 70],
    "table.distance": [18, 1, 18, 18],
    "table.speed": [3, -2, 2, 2.5],
}

DRIVE = Drive(
    name="rolling-mill",
    doc="A 4 MW synchronous motor drives a mill stand, and its field is forced ahead of each billet.",
    assemble=_assemble,
    plant=MillPlant,
    scenarios={
        "anticipating": Scenario(
            doc="the field is forced from 4.55 s before the bite",
            stop=15,
            interval=2e-3,
            figures=figures.anticipating,
            curves=figures.currents,
        ),
        "regulated": Scenario(
            doc="a PI holds the d current at zero",
            stop=15,
            interval=2e-3,
            values={"level": 0},
            figures=figures.regulated,
        ),
        "constant": Scenario(
            doc="a constant field, E = 1.2",
            stop=15,
            interval=2e-3,
            options={"exciter": False},
            figures=figures.constant,
        ),
        "start": Scenario(
            doc="runs up on its damper cage, and pulls into step",
            stop=30,
            interval=1e-3,
            options={"exciter": False, "run_up": True},
            values={"rolling_torque": 0},
            figures=figures.start,
        ),
        "sequence": Scenario(
            doc="four billets, which two metal detectors announce",
            stop=70,
            interval=4e-3,
            options={"billets": 4},
            values={"lead_time": 1.5, **_BILLETS},
            figures=figures.sequence,
        ),
        "tube-mill": Scenario(
            doc="a geared 2880 kW drive through a pass at rated torque",
            stop=12,
            interval=2e-3,
            options={"geared": True},
            values={"level": 0},
            figures=figures.tube_mill,
        ),
    },
    linearization=Linearization(
        doc="rolling an endless billet at 509,296 N·m; with constant field, E = 1.2",
        scenario="constant",
        inputs=["rolling_torque"],
        outputs=["current_pu", "shaft_torque", "load_angle"],
        values={"pass_time": 1e9},
        locus=("stand.c", 1e6, 6e7),
    ),
)
