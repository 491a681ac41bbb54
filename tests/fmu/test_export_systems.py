"""Every system validates and matches `simulate` in all four forms."""

import numpy as np
import pytest
from fmpy.validation import validate_fmu

import fmu
import systems
from acausal import build
from tests.fmu.export_tools import ROWS, assert_matches, declared_names, run

# In Model Exchange FMPy takes every step in Python, so that covers the part of a run with about this many of ours.
EXCHANGED_STEPS = 1500


@pytest.mark.parametrize("name", systems.NAMES)
def test_system(name, tmp_path):
    drive = systems.get(name)
    model, stop = build(drive.component(), backend="compiled"), drive.scenario().stop
    paths = [str(fmu.export(model, tmp_path / f"{version}.fmu", version, stop=stop)) for version in (2, 3)]
    assert [validate_fmu(path) for path in paths] == [[], []]
    names = {declared: name for declared, name in declared_names(model).items() if declared in model.outputs}

    def compare(kind, end, rows, tolerance):
        expected = model.simulate(end, times=np.linspace(0, end, rows + 1), rtol=1e-8)
        for path in paths:
            result = run(path, kind, stop_time=end, output_interval=end / rows, output=list(names.values()))
            assert_matches(result, expected, names, tolerance, f"in {kind} of {path}")
        return expected.statistics["steps"]

    steps = compare("CoSimulation", stop, ROWS, 1e-6)
    compare("ModelExchange", stop * min(1, EXCHANGED_STEPS / steps), 10 * ROWS + 1, 1e-4)
