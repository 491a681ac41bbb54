"""Run the tests of events, friction and switching with the C runtime under AddressSanitizer and UBSan.

Needs gcc. Further arguments go to pytest in place of the usual tests.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
CHECKS = "address,undefined,float-cast-overflow"
TESTS = [
    *(f"tests/acausal/test_{name}.py" for name in ("compiler", "events", "initialization", "integration")),
    "tests/components",
]


def main():
    library = subprocess.run(["gcc", "-print-file-name=libasan.so"], check=True, capture_output=True, text=True)
    runtime = subprocess.run(["gcc", "-print-file-name=libstdc++.so.6"], check=True, capture_output=True, text=True)
    with tempfile.TemporaryDirectory() as cache:
        environment = {
            **os.environ,
            "ACAUSAL_CACHE": cache,
            "CC": f"gcc -g -Wall -Wextra -Werror -fsanitize={CHECKS} -fno-sanitize-recover=all",
            # Python itself is not built with the sanitizer, and keeps memory until it exits.
            "LD_PRELOAD": f"{library.stdout.strip()} {runtime.stdout.strip()}",
            "ASAN_OPTIONS": "detect_leaks=0",
        }
        command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", "--capture=sys", *(sys.argv[1:] or TESTS)]
        command += ["-k", "not casadi"]  # CasADi loads its integrators in a way that the sanitizer forbids
        return subprocess.run(command, cwd=ROOT, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
