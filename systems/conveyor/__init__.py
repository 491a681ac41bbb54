"""A 368 m overhead chain conveyor, and its motor on a converter, on the grid and in an electric shaft."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from acausal import Component
from systems.conveyor import figures
from systems.conveyor.control import Conveyor
from systems.conveyor.plant import ConveyorPlant, ElectricShaft
from systems.definition import Drive, Linearization, Scenario

__all__ = ["DRIVE", "Conveyor", "ConveyorPlant", "ElectricShaft"]


def _plant(electric_shaft: bool = False, frequencies: Sequence[float] = (), **options: Any) -> Component:
    """The frequencies belong to the controller, and are left out with it."""
    return ElectricShaft(**options) if electric_shaft else ConveyorPlant(**options)


def _assemble(**options: Any) -> Component:
    on_grid = options.get("electric_shaft") or options.get("supply") == "grid"
    return _plant(**options) if on_grid else Conveyor(**options)


DRIVE = Drive(
    name="conveyor",
    doc="A 368 m overhead chain conveyor, driven by a cage motor on a constant-U/f converter.",
    assemble=_assemble,
    plant=_plant,
    scenarios={
        "start": Scenario(
            doc="loaded start to 50 Hz on an S-shaped ramp", stop=30, interval=2e-3, figures=figures.start
        ),
        "direct": Scenario(
            doc="loaded start, direct on line",
            stop=30,
            interval=5e-4,
            options={"supply": "grid"},
            figures=figures.direct,
            curves=figures.tensions,
        ),
        "speeds": Scenario(
            doc="50, 30, 20 and 15 Hz in turn, with voltage boost",
            stop=40,
            interval=4e-3,
            options={"frequencies": (50, 30, 20, 15)},
            values={"boost": 1},
            figures=figures.speeds,
        ),
        "braking": Scenario(
            doc="the motor alone on a PWM inverter stops in 0.3 s, into a chopper",
            stop=1.2,
            interval=4e-5,
            options={"supply": "pwm", "chain": False, "frequencies": (50, 0)},
            values={"motor.J": 0.1, "dwell": 0.7, "control.ramp_time": 0.25, "boost": 1},
            figures=figures.braking,
        ),
        "electric-shaft": Scenario(
            doc="two slip-ring motors keep in step through a common rotor resistor",
            stop=1,
            interval=5e-4,
            options={"electric_shaft": True},
            figures=figures.electric_shaft,
        ),
    },
    linearization=Linearization(
        doc="loaded and steady at 40 Hz, clear of the corner that the U/f line has at 50 Hz",
        values={"frequency": 40},
        scenario="start",
        inputs=["frequency"],
        outputs=["chain_speed", "tension"],
        locus=("frequency", 15, 48),
    ),
)
