"""Models that contain Python code."""

import subprocess
import sys
import threading

import numpy as np
import pytest
from fmpy.validation import validate_fmu

import fmu
from acausal import Component, Discrete, Input, ModelError, Output, build, call, der, sample

pytestmark = pytest.mark.skipif(sys.platform == "darwin", reason="pythonfmu has no library for macOS")

# It runs in a folder from which this file cannot be imported, so the FMU must hold the code.
HOST = """
import fmpy
for path, target in [("a.fmu", 1), ("b.fmu", 2), ("a.fmu", 1)]:
    print(fmpy.simulate_fmu(path, start_values={"target": target}, relative_tolerance=1e-8)["x"][-1])
try:
    fmpy.simulate_fmu("a.fmu", start_values={"target": 1000}, debug_logging=True)
except Exception:
    print("failed")
"""


class Integrator:
    def __init__(self, gain):
        self.gain, self.total = gain, 0

    def __call__(self, time, error):
        if error > 100:
            raise ValueError("too far off")
        self.total += self.gain * np.tanh(error)
        return self.total


class Controlled(Component):
    target, x, u = Input(default=1), Output(start=0), Discrete()

    def __init__(self, gain):
        self._begin = lambda: Integrator(gain)
        super().__init__()

    def equations(self):
        yield call(sample(0.01), self._begin, [self.target - self.x], [self.u])
        yield 0.1 * der(self.x) == self.u - self.x


def test_c_backend_points_to_the_python_one(tmp_path):
    with pytest.raises(ModelError, match=r'Python code in Controlled.*backend="python"'):
        fmu.export(build(Controlled(0.1)), tmp_path / "a.fmu")


def test_two_python_fmus_run_in_one_host(tmp_path):
    first, second = build(Controlled(0.1)), build(Controlled(0.02))
    for model, name in ((first, "a.fmu"), (second, "b.fmu")):
        with pytest.warns(UserWarning, match="The host needs Python 3.* with acausal"):
            fmu.export(model, tmp_path / name, backend="python")
        assert validate_fmu(str(tmp_path / name)) == []
    done = subprocess.run([sys.executable, "-c", HOST], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    expected = [
        m.simulate(1, inputs={"target": u}, rtol=1e-9)["x"][-1] for m, u in [(first, 1), (second, 2), (first, 1)]
    ]
    np.testing.assert_allclose([float(word) for word in done.stdout.split()[:3]], expected, rtol=1e-6)
    assert "too far off" in done.stdout and "failed" in done.stdout.splitlines()


def test_code_that_cannot_be_stored_is_refused(tmp_path):
    with pytest.raises(ModelError, match=r"cannot be stored in an FMU.*lock"):
        fmu.export(build(Controlled(threading.Lock())), tmp_path / "a.fmu", backend="python")
