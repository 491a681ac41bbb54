"""The cases of a sweep: a list, a grid and random samples, in every combination."""

from __future__ import annotations

import itertools
import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from acausal.arguments import by_name, real_number
from acausal.errors import InputError

Case = dict[str, Any]
Converter = Callable[[str, Any], Any]  # takes a name, and a value that may have a unit
_MOST_CASES = 10_000_000


def combined(as_number: Converter, cases: Any, grid: Any, samples: Any, count: Any, seed: Any) -> list[Case]:
    """Each listed case at each point of the grid with each sample. The last changes fastest."""
    factors = [] if cases is None else [[{n: as_number(n, v) for n, v in case.items()} for case in _listed(cases)]]
    for name, values in by_name(grid, "grid").items():
        if isinstance(values, (str, Mapping)) or not np.iterable(values) or not (values := list(values)):
            raise InputError(f"The grid needs a list of values for {name}, not {values!r}.")
        factors.append([{name: as_number(name, value)} for value in values])
    if by_name(samples, "samples"):
        factors.append(_drawn(as_number, samples, count, seed))
    elif count is not None:
        raise InputError("count= is the number of random samples, but there are no samples=.")
    if not factors:
        raise InputError("There is nothing to sweep. Give grid=, cases= or samples=.")
    for name, times in Counter(name for factor in factors for name in {n for case in factor for n in case}).items():
        if times > 1:
            raise InputError(f"{name} is varied twice.")
    if (total := math.prod(map(len, factors))) > _MOST_CASES:
        raise InputError(f"That makes {total:,} cases, and a sweep takes at most {_MOST_CASES:,}.")
    return [{name: value for part in parts for name, value in part.items()} for parts in itertools.product(*factors)]


def _listed(cases: Any) -> list[Case]:
    if hasattr(cases, "to_dict"):
        cases = cases.to_dict("records")
    rows = list(cases) if isinstance(cases, Iterable) else []
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise InputError("cases= takes a list of dictionaries of names and values, or a DataFrame with a row for each.")
    return [dict(row) for row in rows]


def _drawn(as_number: Converter, samples: Mapping[str, Any], count: Any, seed: Any) -> list[Case]:
    """Each name has a stream of its own, so that more samples, or more names, leave the earlier ones as they are."""
    if not isinstance(count, numbers.Integral) or not 1 <= int(count) <= _MOST_CASES:
        raise InputError(f"Random samples need count=, a whole number from 1 to {_MOST_CASES:,}, not {count!r}.")
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"seed= must be a whole number, 0 or more, not {seed!r}.")
    columns = []
    for (name, spread), generator in zip(samples.items(), np.random.default_rng(int(seed)).spawn(len(samples))):
        if hasattr(spread, "rvs"):
            columns.append(spread.rvs(size=count, random_state=generator).tolist())
            continue
        if not isinstance(spread, (tuple, list, np.ndarray)) or len(spread) != 2:
            raise InputError(f"The samples of {name} need a pair (low, high) or a SciPy distribution, not {spread!r}.")
        low, high = (real_number(as_number(name, end), f"An end of the range of {name}") for end in spread)
        if low > high:
            raise InputError(f"The range of {name} runs backwards, from {low:g} to {high:g}.")
        columns.append(generator.uniform(low, high, int(count)).tolist())
    return [dict(zip(samples, values)) for values in zip(*columns)]
