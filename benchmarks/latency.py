"""How long a user waits: for imports, and for the first result of a drive."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from timing import Measurement, in_new_process, in_turns, show, verdict

FIRST_RESULT = """
import time, systems
drive = systems.get("{name}")
begin = time.perf_counter()
drive.simulate()["speed"]
print(time.perf_counter() - begin)
"""


def start_times(*commands):
    """With Python's own compiled files in place, as they are after `pip install`."""
    with tempfile.TemporaryDirectory() as compiled:
        environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": compiled}
        start = partial(subprocess.run, check=True, capture_output=True, env=environment)
        return in_turns(*(partial(start, [sys.executable, *command]) for command in commands), budget=15)


def main():
    print("Starting Python")
    base, *ours = start_times(["-c", "import casadi"], ["-c", "import acausal"], ["-m", "systems", "--help"])
    show(Measurement("import casadi", base))
    for label, seconds in zip(("import acausal", "acausal --help"), ours):
        show(Measurement(label, seconds), verdict(seconds - base <= 0.2, f"{seconds - base:.2f} s more; at most 0.2"))

    print("From Python objects to the first result")
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "ACAUSAL_CACHE": cache}
        for label, name, limit in (
            ("motor-start, and the runtime, which is compiled once", "motor-start", None),
            ("pool-pump, new", "pool-pump", 3),
            ("pool-pump, cached", "pool-pump", 0.7),
        ):
            (seconds,) = in_new_process(FIRST_RESULT.format(name=name), env=environment)
            show(Measurement(label, seconds), verdict(seconds <= limit, f"at most {limit} s") if limit else "")


if __name__ == "__main__":
    main()
