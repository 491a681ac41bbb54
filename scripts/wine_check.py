"""Runs the Windows binaries of FMI 2 and 3 under wine, in the tests' C host.

From the repository's root: python -m scripts.wine_check
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import fmu
from tests.fmu.export_host import build_host, check_host
from tests.fmu.export_tools import model_of, unpacked

COMPILER = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-O2", "-s", "-fno-sanitize=all"]


def main() -> None:
    wine = shutil.which("wine") or sys.exit("wine is not installed.")
    with tempfile.TemporaryDirectory(prefix="acausal-wine-", ignore_cleanup_errors=True) as folder:
        environment = {**os.environ, "WINEPREFIX": str(Path(folder, "prefix")), "WINEDEBUG": "-all"}
        for version in (2, 3):
            path = str(fmu.export(model_of("everything"), Path(folder, f"fmi{version}.fmu"), version, "windows"))
            host = Path(folder, f"host{version}.exe")
            build_host(COMPILER, path, version, host)
            check_host([wine, host], path, next(Path(unpacked(path)).glob("binaries/*/*.dll")), environment)
            print(f"FMI {version}: Co-Simulation and Model Exchange match simulate under wine.")


if __name__ == "__main__":
    main()
