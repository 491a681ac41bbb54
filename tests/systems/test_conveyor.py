"""What is asked of the conveyor beyond the figures of its scenarios."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError
from systems.conveyor import DRIVE, ConveyorPlant


def figures(run):
    return {figure.label: figure for figure in run.figures}


def test_route_is_368_m_long_level_overall_and_at_rest_until_driven():
    plant = DRIVE.plant_model()
    values = plant.parameters
    sections = [name.removesuffix(".q") for name in values if name.endswith(".q")]
    assert sum(values[f"{name}.length"] for name in sections) == 368
    assert sum(values.get(f"{name}.rise", 0) for name in sections) == 0
    assert np.abs(plant.simulate(2, inputs=dict.fromkeys(plant.inputs, 0))["speed"]).max() < 1e-9


def test_direct_start_pulls_harder_and_ends_on_the_equivalent_circuit():
    run = DRIVE.run("direct")
    found = figures(run)
    assert found["peak tension, direct over converter"].value > 1.3
    w, slip = 100 * np.pi, 1 - 75.249 / (25 * np.pi)
    impedance = 3.35 + 0.0118j * w + 1 / (1 / (0.172j * w) + 1 / (2.79 / slip + 0.018j * w))
    power = 3 * 220**2 * (1 / impedance).real
    assert found["power factor of the motor"].value == approx(np.cos(np.angle(impedance)), rel=3e-3)
    assert found["efficiency of the motor"].value == approx(21.85 * 75.249 / power, rel=3e-3)
    assert found["efficiency from supply to sprocket"].value == approx(7140 * 0.1727 / power, rel=3e-3)
    assert run.result["chain.slack[0].stretch"].min() < 0  # the drive pays out faster than the chain can follow


def test_small_signal_gain_is_the_slope_of_the_steady_states():
    model, point = DRIVE.operating_point()
    low, high = (model.steady_state(inputs={"frequency": f}, start=point)["chain_speed"] for f in (39.9, 40.1))
    system = model.linearize("frequency", "chain_speed", point, remove_advancing=True)
    assert system.dcgain() == approx((high - low) / 0.2, rel=1e-4)


def test_requirements_can_be_missed():
    overloaded = figures(DRIVE.run("speeds", {"loaded": 110, "boost": 0}))
    assert overloaded["lowest speed once started, over synchronous speed"].met is False
    assert figures(DRIVE.run("braking", {"chopper.R": 2900}))["highest link voltage"].met is False


def test_an_unknown_supply_is_refused():
    with pytest.raises(ModelError, match="supply must be"):
        ConveyorPlant("battery")
