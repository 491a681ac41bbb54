"""Building and running large models, each in a process of its own."""

import resource
import sys
import time
from pathlib import Path

import numpy as np
from timing import Measurement, in_new_process, show, verdict

from acausal import System, build
from components import electrical, rotational


def ladder(sections):
    """Near its source a long RC ladder follows a closed form, of which the error is taken."""
    s = System("ladder")
    s.ground, s.source = electrical.Ground(), electrical.ConstantVoltage(V=1)
    s.connect(s.source.n, s.ground.p)
    last = s.source.p
    for k in range(sections):
        resistor, capacitor = s.add(f"r{k}", electrical.Resistor(R=1)), s.add(f"c{k}", electrical.Capacitor(C=1e-4))
        s.connect(last, resistor.p)
        s.connect(resistor.n, capacitor.p)
        s.connect(capacitor.n, s.ground.p)
        last = capacitor.p
    return s


def ladder_error(result):
    from scipy.special import ive

    return abs(result["r0.v"][-1] / (ive(0, 2e4) + ive(1, 2e4)) - 1)


def chain(sections):
    s = System("chain")
    s.source = rotational.ConstantTorque(tau_constant=1)
    last = s.add("j0", rotational.Inertia(J=0.01))
    s.connect(s.source.b, last.a)
    for k in range(1, sections):
        spring, body = s.add(f"s{k}", rotational.SpringDamper(c=1e3, d=1)), s.add(f"j{k}", rotational.Inertia(J=0.01))
        s.connect(last.b, spring.a)
        s.connect(spring.b, body.a)
        last = body
    return s


def chain_error(result):
    """Until its wave returns, the driven end turns at the torque over the chain's impedance."""
    return abs(result["j0.w"][-1] * np.sqrt(1e3 * 0.01) - 1)


def measure(kind, equations):
    make, error = {"ladder": (ladder, ladder_error), "chain": (chain, chain_error)}[kind]
    counts = [len(build(make(n))._executable.flat.equations) for n in (2, 3)]
    begin = time.perf_counter()
    model = build(make(-(-equations // (counts[1] - counts[0]))))
    built = time.perf_counter()
    result = model.simulate(1, times=np.linspace(0, 1, 101))
    end, usage = time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(built - begin, end - built, error(result), usage / (2**30 if sys.platform == "darwin" else 2**20))


def main():
    for kind, title in (("ladder", "RC ladder"), ("chain", "Inertia chain")):
        print(f"{title}, 1 s: declare, build and run")
        limit = 5
        for equations in (12_000, 120_000):
            code = f"import scale; scale.measure({kind!r}, {equations})"
            building, running, error, memory = in_new_process(code, cwd=Path(__file__).parent)
            label = f"{equations} equations: build {building:.1f} s, run {running:.2f} s"
            met = building + running <= limit and memory <= 2
            show(
                Measurement(label, building + running, error),
                verdict(met, f"{memory:.2f} GB; at most {limit:.1f} s, 2 GB"),
            )
            limit = 13 * (building + running)


if __name__ == "__main__":
    main()
