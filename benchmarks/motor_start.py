"""The 2 s direct start of the pump motor, beside SciPy, CVODES and a bare C loop."""

import ctypes
import math
from pathlib import Path

import casadi
import numpy as np
from scipy.integrate import solve_ivp
from timing import Measurement, best_time, deviation, matched, show, show_faster, show_slower, timed

import systems
from acausal.runtime.toolchain import compile_library
from systems.motors import PEAK_VOLTAGE, PUMP

TIMES = np.arange(1, 41) / 20
NAMES = [f"motor.{winding}.psi[{axis}]" for winding in ("stator", "rotor") for axis in (0, 1)] + ["speed"]
SUPPLY, INERTIA, LOAD, LOAD_TIME = 100 * math.pi, 0.0435, 18.14, 1.0
RS, RR, LM, LS, LR = PUMP.Rs, PUMP.Rr, PUMP.Lm, PUMP.Lm + PUMP.Lls, PUMP.Lm + PUMP.Llr
K = 1 / (LS * LR - LM * LM)


def hand_written(t, x, frame, load):
    sd, sq, rd, rq, w = x.tolist()
    isd, isq, ird, irq = (
        K * (LR * sd - LM * rd),
        K * (LR * sq - LM * rq),
        K * (LS * rd - LM * sd),
        K * (LS * rq - LM * sq),
    )
    ud, uq = (
        (0, -PEAK_VOLTAGE) if frame else (PEAK_VOLTAGE * math.sin(SUPPLY * t), -PEAK_VOLTAGE * math.cos(SUPPLY * t))
    )
    stator = [ud - RS * isd + frame * sq, uq - RS * isq - frame * sd]
    return [
        *stator,
        (frame - w) * rq - RR * ird,
        (w - frame) * rd - RR * irq,
        (1.5 * (sd * isq - sq * isd) - load) / INERTIA,
    ]


def with_scipy(method, frame, rtol):
    state, parts = np.zeros(5), []
    for begin, times, load in ((0, TIMES[TIMES <= LOAD_TIME], 0), (LOAD_TIME, TIMES[TIMES > LOAD_TIME], LOAD)):
        run = solve_ivp(
            hand_written, (begin, times[-1]), state, method, times, args=(frame, load), rtol=rtol, atol=rtol
        )
        state = run.y[:, -1]
        parts.append(run.y)
    return np.hstack(parts)


def with_cvodes(model, multistep):
    dae, integrators = model.to_casadi(), {}
    rows = [dae.x_names.index(name) for name in [*NAMES[:4], "load.w"]]

    def solve(rtol):
        if rtol not in integrators:
            options = {"reltol": rtol, "abstol": rtol, "linear_multistep_method": multistep}
            integrators[rtol] = casadi.integrator("cvodes", "cvodes", dae, 0, TIMES, options)
        return integrators[rtol](x0=dae.x0, p=dae.p0, u=dae.u0)["xf"].full()[rows]

    return solve


def with_bare_loop(frame):
    source = {"bare.c": (Path(__file__).parent / "bare_motor.c").read_text()}
    start = ctypes.CDLL(str(compile_library(source, ["bare.c"]))).start
    start.argtypes = [ctypes.c_void_p, ctypes.c_double, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p]
    data = np.array([RS, RR, LS, LR, LM, INERTIA, PEAK_VOLTAGE, SUPPLY, frame, LOAD, LOAD_TIME])

    def solve(rtol):
        rows = np.empty((len(TIMES), 5))
        start(data.ctypes.data, rtol, TIMES.ctypes.data, len(TIMES), rows.ctypes.data)
        return rows.T

    return solve


def compare(name, frame):
    print(f"Direct start of the pump motor, 2 s, {name} frame")
    seconds, model = best_time(lambda: systems.get("motor-start").model("pump", frame=name), 0)
    show(Measurement("build, without the C compiler", seconds))
    truth = with_scipy("DOP853", frame, 1e-13)
    model.simulate(2)
    ours = timed(
        "acausal, rtol 1.0e-06",
        lambda: model.simulate(2, times=TIMES),
        lambda r: deviation([r[n] for n in NAMES], truth),
    )
    show(ours)

    def fastest(solvers):
        return min(
            (matched(label, solve, truth, ours.error) for label, solve in solvers.items()), key=lambda m: m.seconds
        )

    scipy = {f"SciPy {m}": lambda rtol, m=m: with_scipy(m, frame, rtol) for m in ("RK45", "DOP853", "LSODA")}
    show_faster(ours, fastest(scipy), 80)
    show_faster(ours, fastest({f"CVODES {m}": with_cvodes(model, m) for m in ("bdf", "adams")}), 12)
    show_slower(ours, fastest({"bare C loop": with_bare_loop(frame)}), 2)


def main():
    compare("stator", 0.0)
    compare("supply", SUPPLY)


if __name__ == "__main__":
    main()
