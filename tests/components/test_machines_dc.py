"""DC machines against closed forms."""

import pytest
from pytest import approx

from acausal import build
from components import electrical, machines
from tests.components.machine_rigs import CURVE, feed, grounded, loaded


@pytest.mark.parametrize(("options", "k"), [({"Laf": 0.08}, 0.8), ({"saturation": CURVE}, 1.0)])
def test_series_machine_settles_where_its_field_carries_the_load(options, k):
    motor = machines.SeriesDCMachine(Ra=0.5, La=0.01, Re=0.2, Le=0.03, J=0.01, **options)
    s = feed(grounded(motor), "battery", electrical.ConstantVoltage(V=100), motor.p, motor.n)
    end = build(loaded(s, 10 * k)).simulate(5).at(5)
    assert (end["motor.current"], end["motor.speed"]) == approx((10, (100 - 0.7 * 10) / k), rel=1e-5)
