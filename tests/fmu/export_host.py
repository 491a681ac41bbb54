"""Running export_host.c on the model "everything"."""

import subprocess
from pathlib import Path

import pytest

from tests.fmu.export_tools import described, model_of, unpacked

SOURCE = Path(__file__).with_suffix(".c")


def build_host(compiler, path, version, program):
    headers = Path(unpacked(path), "sources")
    subprocess.run([*compiler, f"-DVERSION={version}", f"-I{headers}", SOURCE, "-o", program], check=True)


def check_host(command, path, library, environment):
    """Raises unless the host finds nothing wrong, and its results are those of `simulate`."""
    description = described(path)
    references = {variable.name: variable.valueReference for variable in description.modelVariables}
    numbers = [references["u"], references["y"], references["stiff.k[2]"], description.numberOfContinuousStates]
    arguments = [*command, library, description.guid, *map(str, numbers)]
    done = subprocess.run(arguments, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    stepped, exchanged = map(float, done.stdout.split())

    def simulated(**options):
        inputs = {"u": ([0, 0.5, 0.5], [1, 1, 2])}
        return model_of("everything").simulate(1, times=[1], inputs=inputs, rtol=1e-10, **options)["y"][0]

    assert stepped == pytest.approx(simulated(), rel=1e-6)
    assert exchanged == pytest.approx(simulated(parameters={"stiff.k[2]": 1e3}), abs=5e-3)  # by Euler's method
