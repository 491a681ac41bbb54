"""Exported FMUs in hosts other than FMPy."""

import shutil
import subprocess
import sys
from pathlib import Path

import casadi
import numpy as np
import pytest

from tests.fmu.export_host import build_host, check_host
from tests.fmu.export_tools import both_versions, described, exported, model_of, unpacked

needs_gcc = pytest.mark.skipif(sys.platform != "linux" or not shutil.which("gcc"), reason="needs gcc on Linux")
SANITIZED = ["gcc", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

ECOS = """
import sys
from ecospy import EcosSimulation, EcosSimulationStructure
with EcosSimulationStructure() as structure:
    structure.add_model("drive", sys.argv[1])
    with EcosSimulation(structure=structure, step_size=0.01) as simulation:
        simulation.init()
        simulation.step(50)
        print("result", simulation.get_real("drive::x"))
        simulation.terminate()
"""


@needs_gcc
@both_versions
def test_c_host_in_an_empty_environment(version, tmp_path):
    path = exported("everything", version)
    build_host(["gcc", "-pthread"], path, version, tmp_path / "host")
    check_host([tmp_path / "host"], path, next(Path(unpacked(path)).glob("binaries/*/*.so")), {})


@needs_gcc
@both_versions
def test_listed_sources_build_alone_and_run_clean_under_sanitizers(version, tmp_path):
    path = exported("everything", version)
    listed = described(path).buildConfigurations[0].sourceFileSets[0].sourceFiles
    folder = Path(unpacked(path), "sources")
    assert sorted(listed) == sorted(file.name for file in folder.glob("*.c"))
    strict = ["-std=c99", "-pedantic", "-Wall", "-Werror", "-Wl,--no-undefined", "-shared", "-fPIC"]
    subprocess.run([*SANITIZED, *strict, *listed, "-o", tmp_path / "model.so", "-lm"], cwd=folder, check=True)
    build_host([*SANITIZED, "-pthread"], path, version, tmp_path / "host")
    check_host([tmp_path / "host"], path, tmp_path / "model.so", {})


@both_versions
def test_casadi(version):
    dae = casadi.DaeBuilder("drive", str(unpacked(exported("two_mass", version))))
    x = casadi.MX.sym("x", dae.nx())
    problem = {"x": x, "ode": dae.create("rates", ["x", "u"], ["ode"])(x, 5)}
    final = casadi.integrator("run", "cvodes", problem, 0, 1, {"reltol": 1e-9, "abstol": 1e-9})(x0=0)["xf"]
    expected = model_of("two_mass").simulate(1, rtol=1e-9)
    np.testing.assert_allclose(final.elements(), [expected[name][-1] for name in dae.x()], rtol=1e-5)


@both_versions
def test_ecospy(version, tmp_path):
    if subprocess.run([sys.executable, "-c", "import ecospy"], capture_output=True).returncode:
        pytest.skip("needs ecospy, and the library libtbb12")
    command = [sys.executable, "-c", ECOS, exported("sampled", version)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    value = float(done.stdout.partition("result")[2].split()[0])
    np.testing.assert_allclose(value, model_of("sampled").simulate(0.5)["x"][-1], rtol=1e-5)
