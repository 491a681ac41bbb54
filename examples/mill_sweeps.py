"""What lowers a rolling mill's peak current: forcing the field early, a flywheel, or a soft coupling?

Usage: python mill_sweeps.py [FOLDER]. It writes two tables and a picture there.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import systems
from systems.rolling_mill import current_before_bite

FIGURES = {"before": current_before_bite, "peak": "max(current_pu)", "shaft_peak": "peak(shaft_torque)"}
RUN = {"stop": 15, "figures": FIGURES, "times": np.linspace(0, 15, 3001)}
FACTORS = np.array([1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16])


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    model = systems.get("rolling-mill").model("anticipating")

    grid = {"level": np.arange(9) / 5, "lead_time": [0.5, 1, 1.5, 2.5, 3.5, 4.55, 5.5]}
    forcing = model.sweep(grid=grid, path=folder / "forcing.csv", **RUN)
    best, unforced = forcing.loc[forcing["peak"].idxmin()], forcing["peak"][0]
    print(f"Without forcing the current peaks at {unforced:.3f} pu.")
    print(f"Best: level {best['level']:g} from {best['lead_time']:g} s ahead, with a peak of {best['peak']:.3f} pu.")

    J, c = model.parameters["stand.J"], model.parameters["stand.c"]
    grid = {"stand.J": J * FACTORS[4:], "stand.c": c * FACTORS}
    mechanics = model.sweep(grid=grid, parameters={"level": 0}, path=folder / "mechanics.csv", **RUN)
    peaks = mechanics.pivot(index="stand.c", columns="stand.J", values="peak")
    changes = (peaks / unforced - 1).map("{:+.0%}".format).set_axis(FACTORS).set_axis(FACTORS[4:], axis="columns")
    print("\nChange of that peak without forcing, at so many times the stiffness (down) and the inertia (across):")
    print(changes.to_string())

    picture = Figure(figsize=(11, 4.2), layout="constrained")
    left, right = picture.subplots(1, 2, sharey=True)
    forcing.pivot(index="level", columns="lead_time", values="peak").plot(ax=left, marker=".", grid=True)
    left.set(title="Forcing the field", xlabel="level [pu]", ylabel="peak current [pu]")
    left.legend(title="lead time [s]")
    peaks.rename(columns="{:,.0f}".format).plot(ax=right, marker=".", logx=True, grid=True)
    right.set(title="Flywheel and coupling, without forcing", xlabel="stiffness [N·m/rad]")
    right.legend(title="stand's inertia [kg·m²]")
    picture.savefig(folder / "mill_sweeps.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "mill_sweeps"))
