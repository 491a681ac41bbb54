"""Install a wheel and the git repository, each in a fresh environment with no compiler on PATH, and use them."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).absolute().parents[1]


def check(requirement, folder):
    venv.create(folder / "env", with_pip=True)
    tools = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([tools / "python", "-m", "pip", "install", "-q", requirement], check=True, cwd=folder)
    bare = {name: value for name, value in os.environ.items() if name not in ("CC", "PYTHONPATH")}
    bare |= {"PATH": str(tools), "ACAUSAL_CACHE": str(folder / "cache")}
    typed = "import importlib.resources as r; assert r.files('acausal').joinpath('py.typed').is_file()"
    for command in (
        ["acausal", "run", "pool-pump", "-o", "out"],
        ["acausal", "export", "pool-pump", "-o", "pump.fmu"],
        ["fmpy", "simulate", "pump.fmu", "--validate", "--output-file", "fmpy.csv"],
        ["python", "-c", typed],
    ):
        subprocess.run([tools / command[0], *command[1:]], check=True, cwd=folder, env=bare, stdout=subprocess.DEVNULL)
    ours, theirs = (last_speed(folder / name) for name in ("out/result.csv", "fmpy.csv"))
    if abs(ours - theirs) > 1e-4 * abs(ours):
        sys.exit(f"{requirement}: the FMU ends at {theirs} rad/s, the simulation at {ours}")
    print(f"{requirement}: installs, runs pool-pump, and its FMU agrees in FMPy")


def last_speed(path):
    header, *rows = path.read_text().replace('"', "").splitlines()
    return float(rows[-1].split(",")[header.split(",").index("speed")])


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
        check(str(next(folder.glob("*.whl"))), folder / "wheel")
        check(f"git+{ROOT.as_uri()}", folder / "git")


if __name__ == "__main__":
    main()
