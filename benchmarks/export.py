"""The processor time of `fmu.export`, the compiler's included, from an empty build cache."""

import os
import tempfile

from timing import Measurement, in_new_process, show

EXPORT = """
import os, fmu, systems
model = systems.get("motor-start").model(frame={frame!r})
begin = sum(os.times()[:4])
fmu.export(model, {path!r}, platforms={platforms!r})
print(sum(os.times()[:4]) - begin)
"""


def main():
    print("Exporting motor-start, in processor time")
    with tempfile.TemporaryDirectory() as cache:
        for label, frame, platforms in (
            ("the first export, which compiles the runtime", "supply", None),
            ("a further model", "stator", None),
            ("the first for all platforms", "supply", "all"),
        ):
            code = EXPORT.format(frame=frame, path=os.path.join(cache, "motor.fmu"), platforms=platforms)
            (seconds,) = in_new_process(code, env={**os.environ, "ACAUSAL_CACHE": cache})
            show(Measurement(label, seconds))


if __name__ == "__main__":
    main()
