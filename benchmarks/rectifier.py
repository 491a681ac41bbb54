"""A stiff diode bridge, beside its own Model Exchange FMU under FMPy's CVODE."""

import math
import tempfile
from pathlib import Path

import fmpy
import numpy as np
from timing import deviation, matched, show, show_faster, timed

import fmu
from acausal import Output, System, build
from components import electrical, polyphase
from components.converters import DiodeBridge

TIMES = np.arange(101) / 1000
NAMES = ["v_upper", "v_lower", "i_line"]


def rectifier():
    """The circuit of the Modelica Standard Library's example Rectifier."""
    s, charged = System("rectifier"), {"v": 200 * math.sqrt(2)}
    s.star, s.grid, s.line = (
        polyphase.Star(),
        polyphase.SineVoltage(V=400 * math.sqrt(2 / 3)),
        polyphase.Inductor(L=60e-6),
    )
    s.bridge, s.load, s.ground = (
        DiodeBridge(Ron=1e-3, Goff=1e-3, Vknee=2),
        electrical.ConstantCurrent(I=500),
        electrical.Ground(),
    )
    s.upper, s.lower = electrical.Capacitor(C=0.03, start=charged), electrical.Capacitor(C=0.03, start=charged)
    s.connect(s.star.p, s.grid.n)
    s.connect(s.grid.p, s.line.p)
    s.connect(s.line.n, s.bridge.ac)
    s.connect(s.bridge.p, s.upper.p, s.load.p)
    s.connect(s.upper.n, s.lower.p, s.ground.p)
    s.connect(s.bridge.n, s.lower.n, s.load.n)
    for name, unit, value in zip(NAMES, "VVA", (s.upper.v, s.lower.v, s.line.i[1])):
        s.equation(s.add(name, Output(unit)) == value)
    return build(s)


def main():
    print("Six-pulse rectifier, 0.1 s")
    model = rectifier()
    exact = model.simulate(0.1, times=TIMES, rtol=1e-11)
    truth = np.array([exact[name] for name in NAMES])
    ours = timed(
        "acausal, rtol 1.0e-06",
        lambda: model.simulate(0.1, times=TIMES),
        lambda r: deviation([r[n] for n in NAMES], truth),
    )
    show(ours)
    with tempfile.TemporaryDirectory() as folder:
        unpacked = fmpy.extract(fmu.export(model, Path(folder, "rectifier.fmu")), Path(folder, "unpacked"))
        description = fmpy.read_model_description(unpacked)

        def with_cvode(rtol):
            options = {"fmi_type": "ModelExchange", "model_description": description, "record_events": False}
            rows = fmpy.simulate_fmu(unpacked, stop_time=0.1, output_interval=1e-3, relative_tolerance=rtol, **options)
            return [np.interp(TIMES, rows["time"], rows[name]) for name in NAMES]

        show_faster(ours, matched("FMPy's CVODE", with_cvode, truth, ours.error), 20)


if __name__ == "__main__":
    main()
