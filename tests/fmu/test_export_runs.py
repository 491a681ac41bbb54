"""Exported models give the results of `simulate`, in all four forms."""

from functools import cache

import numpy as np
import pytest
from fmpy.validation import validate_fmu

from tests.fmu.export_models import MODELS
from tests.fmu.export_tools import KINDS, assert_matches, both_versions, declared_names, exported, model_of, run

INTERVALS = 200


@cache
def reference(name):
    stop = MODELS[name][1]
    return model_of(name).simulate(stop, times=np.linspace(0, stop, INTERVALS + 1), rtol=1e-10)


@both_versions
@pytest.mark.parametrize("name", MODELS)
def test_validates(name, version):
    assert validate_fmu(exported(name, version)) == []


@pytest.mark.parametrize("kind", KINDS)
@both_versions
@pytest.mark.parametrize("name", MODELS)
def test_every_variable_matches_simulate(name, version, kind):
    names, expected = declared_names(model_of(name)), reference(name)
    result = run(exported(name, version), kind, output_interval=expected.time[1], output=list(names.values()))
    assert set(names) == set(expected)
    np.testing.assert_allclose(result["time"], expected.time, atol=1e-12)
    assert_matches(result, expected, names, 2e-6 if kind == "CoSimulation" else 5e-5)
