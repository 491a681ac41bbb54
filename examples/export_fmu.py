"""A motor exported as an FMU, and run by another simulator, FMPy, with a parameter and an input of its choosing.

python examples/export_fmu.py FOLDER
"""

import sys
from pathlib import Path

import fmpy

import fmu
from acausal import build
from systems.motor_start import MotorStart

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
model = build(MotorStart)
inertia, load = {"load.J": 0.05}, {"load_torque": 15}
print(f"acausal: {model.simulate(2, parameters=inertia, inputs=load)['speed'][-1]:.3f} rad/s")

for version in (2, 3):
    # platforms="all" would add the binaries for Windows, macOS and ARM.
    path = fmu.export(model, folder / f"motor-fmi{version}.fmu", version, stop=2)
    for kind in ("CoSimulation", "ModelExchange"):
        result = fmpy.simulate_fmu(str(path), fmi_type=kind, start_values=inertia | load)
        print(f"{path.name}, {kind}: {result['speed'][-1]:.3f} rad/s")
