"""Numbers, units and verdicts as a reader expects them."""

from __future__ import annotations

import math
import re

from systems.figures import Figure

_PREFIXES = {-2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}


def number(value: float | None, digits: int = 5) -> str:
    if value is None:
        return ""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e9 else f"{value + 0.0:.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def energy_text(joules: float) -> str:
    power = min(3, max(-2, math.floor(math.log10(abs(joules)) / 3))) if joules else 0
    return f"{number(joules / 1000**power, 4)} {_PREFIXES[power]}J"


def unit_text(unit: str) -> str:
    """kg.m2 as kg·m². No unit, or 1, as nothing."""
    if unit in ("1", "None"):
        return ""
    raised = re.sub(r"(?<=[A-Za-z])-?\d+", lambda m: m[0].translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")), unit)
    return raised.replace(".", "·").replace("Ohm", "Ω")


def verdict(figure: Figure) -> str:
    return {True: "met", False: "missed", None: ""}[figure.met]
