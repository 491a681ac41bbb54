"""A mine hoist that lifts a skip by 120 m on an elastic rope."""

from __future__ import annotations

from functools import partial

from systems.definition import Drive, Linearization, Scenario
from systems.skip_hoist import figures
from systems.skip_hoist.control import SkipHoist
from systems.skip_hoist.plant import RATED_PAYLOAD, BareHoistPlant, HoistPlant

__all__ = ["DRIVE", "BareHoistPlant", "HoistPlant", "SkipHoist"]


def _trip(share: float, holding_torque: float, bounce: float) -> Scenario:
    return Scenario(
        doc=f"a trip with {100 * share:g} % of the rated payload",
        stop=48,
        interval=5e-3,
        values={"payload": share * RATED_PAYLOAD},
        figures=partial(figures.trip, holding_torque=holding_torque, bounce=bounce),
        curves=figures.against_diagram,
    )


DRIVE = Drive(
    name="skip-hoist",
    doc="A 55 kW vector-controlled hoist lifts a mine skip by 120 m.",
    assemble=SkipHoist,
    plant=BareHoistPlant,
    scenarios={
        "rated": _trip(1, holding_torque=146.1, bounce=10.54),
        "empty": _trip(0, holding_torque=67.6, bounce=16.21),
        "heavy": _trip(1.2, holding_torque=161.8, bounce=9.98),
        "overload": Scenario(
            doc="150 % of the rated payload: the brake stays on, and the alarm is set",
            stop=5,
            interval=5e-3,
            values={"payload": 1.5 * RATED_PAYLOAD},
            figures=figures.overload,
        ),
    },
    linearization=Linearization(
        doc="the motor holds the skip at the bottom, with the brake lifted",
        scenario="rated",
        time=5,
        inputs=["control.phi_ref"],
        outputs=["position", "rope_force"],
        values={"sequencer.T_lift": 1e9},
        loops=["control.speed_loop.tau_ref", "control.position_loop.w_ref"],
        locus=("control.speed_lag", 0.004, 0.1),
    ),
)
