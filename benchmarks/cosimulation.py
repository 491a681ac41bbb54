"""A Co-Simulation FMU, stepped every millisecond from C, beside `simulate`."""

import ctypes
import tempfile
from pathlib import Path

import fmpy
import numpy as np
from timing import deviation, show, show_slower, timed

import fmu
import systems
from acausal.runtime.toolchain import compile_library

TIMES = np.arange(1, 2001) / 1000


def main():
    print("Direct start of the pump motor, stator frame, speed read every 1 ms")
    model = systems.get("motor-start").model("pump", frame="stator")
    truth = np.array([model.simulate(2, times=TIMES, rtol=1e-11)["speed"]])
    host = ctypes.CDLL(str(compile_library({"host.c": (Path(__file__).parent / "fmu_host.c").read_text()}, ["host.c"])))
    host.run.argtypes = [*[ctypes.c_void_p] * 3, ctypes.c_uint, ctypes.c_double, ctypes.c_int, ctypes.c_void_p]
    with tempfile.TemporaryDirectory() as folder:
        unpacked = fmpy.extract(fmu.export(model, Path(folder, "motor.fmu")), Path(folder, "unpacked"))
        description = fmpy.read_model_description(unpacked)
        reference = next(v.valueReference for v in description.modelVariables if v.name == "speed")
        slave = fmpy.instantiate_fmu(unpacked, description, "CoSimulation")

        def from_c():
            slave.reset()
            slave.setupExperiment(stopTime=2)
            slave.enterInitializationMode()
            slave.exitInitializationMode()
            speeds, functions = np.empty(len(TIMES)), (slave.dll.fmi2DoStep, slave.dll.fmi2GetReal)
            if host.run(slave.component, *functions, reference, 1e-3, len(TIMES), speeds.ctypes.data):
                raise RuntimeError("the FMU failed")
            return speeds

        def error(speeds):
            return deviation([speeds], truth)

        show(ours := timed("the FMU in a C host", from_c, error))
        show_slower(ours, timed("simulate", lambda: model.simulate(2, times=TIMES)["speed"], error), 1.5)
        slave.freeInstance()


if __name__ == "__main__":
    main()
