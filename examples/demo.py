"""Run the pool pump, write its report, export it, and check the FMU in FMPy against the simulation.

python examples/demo.py FOLDER
"""

import sys
from pathlib import Path

import fmpy
import numpy as np

import fmu
import systems

TOLERANCE = 1e-3  # of each output's largest value

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
run = systems.get("pool-pump").run()
for figure in run.figures:
    verdict = f" ({figure.target}: {'met' if figure.met else 'missed'})" if figure.target else ""
    print(f"{figure.label}: {figure.value:.5g} {figure.unit}".rstrip() + verdict)
systems.write_report(run, folder / "report.html")
print(f"Wrote {folder / 'report.html'}")

times, outputs = run.result.time, run.model.outputs
path = fmu.export(run.model, folder / "pool-pump.fmu", stop=times[-1])
print(f"Wrote {path}")
theirs = fmpy.simulate_fmu(str(path), fmi_type="CoSimulation", output_interval=times[1])
# The FMU has flow as flow_, since flow is a word of Modelica.
pairs = [(theirs[name if name in theirs.dtype.names else f"{name}_"], run.result[name]) for name in outputs]
difference = np.max([np.abs(exported - ours).max() / np.abs(ours).max() for exported, ours in pairs])
print(f"In FMPy the FMU differs from the simulation by {difference:.1e}, over {len(outputs)} outputs.")
if not difference < TOLERANCE:
    sys.exit(f"That is more than {TOLERANCE:g}.")
