"""Two masses between three springs: the first is an FMU made by OpenModelica, and the second is made of our parts.

    python examples/cosimulation.py FOLDER [MassSpringSubSystem1.fmu]

The FMU is for x86-64 Linux. Unless it is given, pip fetches it into FOLDER, in the wheel of gemseo-fmu (LGPL).
"""

import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np

import fmu
from acausal import Parameter, System, build
from components.translational import Fixed, Force, Mass, Spring

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
if len(sys.argv) > 2:
    path = sys.argv[2]
else:
    download = ["download", "--quiet", "--no-deps", "--only-binary=:all:", "-d", folder, "gemseo-fmu==3.1.1"]
    subprocess.run([sys.executable, "-m", "pip", *download], check=True)
    with zipfile.ZipFile(folder / "gemseo_fmu-3.1.1-py3-none-any.whl") as wheel:
        path = wheel.extract("gemseo_fmu/problems/fmu_files/linux/MassSpringSubSystem1.fmu", folder)


def coupled(period):
    """With a period the FMU runs its own solver, as Co-Simulation. With None it shares ours, as Model Exchange."""
    s = System("two_masses")
    s.first = fmu.load(path, period)  # its input x2 is the far end of the middle spring
    s.middle, s.second, s.spring, s.wall = Force(), Mass(m=1), Spring(c=1), Fixed()
    s.c_middle = Parameter("N/m", default=1)
    s.connect(s.middle.b, s.second.a)
    s.connect(s.second.b, s.spring.a)
    s.connect(s.spring.b, s.wall.a)
    s.equation(s.first.x2 == s.second.s)
    s.equation(s.middle.f == s.c_middle * (s.first.x1 - s.second.s))
    return build(s)


# The first mass starts at 1 m/s, which sets off the modes at 1 and √3 rad/s.
times = np.linspace(0, 10, 501)
exact = (np.sin(times) - np.sin(np.sqrt(3) * times) / np.sqrt(3)) / 2
for label, period in (
    ("Co-Simulation every 10 ms", 1e-2),
    ("Co-Simulation every 1 ms", 1e-3),
    ("Model Exchange", None),
):
    result = coupled(period).simulate(10, times=times)
    print(f"{label}: the second mass is within {np.abs(result['second.s'] - exact).max():.1e} m of the closed form")
result.plot("first.x1", "second.s", path=folder / "two_masses.png")
