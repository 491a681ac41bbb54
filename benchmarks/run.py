"""Run the benchmarks that are named, or all of them. Use a quiet machine."""

import runpy
import sys
from pathlib import Path

NAMES = ["motor_start", "vector_control", "rectifier", "cosimulation", "latency", "export", "scale", "sweep_speed"]

if __name__ == "__main__":
    chosen, sys.argv = sys.argv[1:] or NAMES, sys.argv[:1]
    for name in chosen:
        runpy.run_path(str(Path(__file__).parent / f"{name}.py"), run_name="__main__")
        print()
