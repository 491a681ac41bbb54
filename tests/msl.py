"""Comparing with the reference results that the Modelica Association publishes for its Standard Library.

They state no licence, so they are read from a folder outside the project: ACAUSAL_MSL_REFERENCE, or
../shared/reference/msl.
"""

import os
import re
from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(os.environ.get("ACAUSAL_MSL_REFERENCE", Path(__file__).parents[2] / "shared/reference/msl"))


def _text(name):
    if not FOLDER.is_dir():
        pytest.skip(f"the Modelica Association's reference results are not in {FOLDER}")
    return (FOLDER / name).read_text(encoding="utf-8")


def assert_agrees(case, model, signals=None):
    """Every signal is within the larger of 1e-4 and twice the case's listed agreement, of its range.

    `signals` maps a reference column to our name, where they differ.
    """
    header, *lines = _text(f"{case}/reference.csv").splitlines()
    agreement = float(re.search(rf"\| `{case}` \|.*\| (\S+) \|", _text("README.md"))[1])
    data = np.loadtxt(lines, delimiter=",")
    result = model.simulate(data[-1, 0], times=data[:, 0], rtol=1e-8)
    deviations = {}
    for column, expected in zip(header.split(",")[1:], data.T[1:]):
        values = result[(signals or {}).get(column, column)]
        deviations[column] = np.abs(values - expected).max() / np.ptp(expected)
    assert all(deviation <= max(1e-4, 2 * agreement) for deviation in deviations.values()), deviations


def listed_modes(case):
    """For each friction part, the modes that the case lists and the times at which they begin."""
    numbers = {"backward": -1, "stuck": 0, "forward": 1, "free": 2}
    text = re.search(r"Friction states in the reference \(.*?\): (.*)\.", _text(f"{case}/case.md"))[1]
    parts = (part.split(": ") for part in text.split("; "))
    return {name: [(numbers[mode], float(t)) for mode, t in map(str.split, modes.split(", "))] for name, modes in parts}
