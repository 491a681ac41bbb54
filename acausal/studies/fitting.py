"""Estimating parameters from measured trajectories."""

from __future__ import annotations

import numbers
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal.analysis.result import Result
from acausal.errors import InputError, listing, suggestion
from acausal.studies.fit_problem import FitProblem
from acausal.studies.names import read_options
from acausal.studies.records import read_records
from acausal.studies.uncertainty import Uncertainty, uncertainty

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

    from acausal.model import Model

_MOST_WEIGHINGS = 6


class FitWarning(UserWarning):
    """A fit's estimates are not to be trusted as they stand."""


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The estimates by name, with their standard errors. `print` shows them as a table."""

    values: dict[str, float]
    errors: dict[str, float]  # infinite for what the data do not determine
    correlation: np.ndarray  # in the order of `values`
    rms: dict[str, float]  # of each measured variable's misfit, in its own unit
    result: Result  # the run with the estimates, at the data's times
    data: dict[str, tuple[np.ndarray, np.ndarray]]
    converged: bool
    warnings: list[str]
    runs: int

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each estimate, with its value, standard error and unit."""
        import pandas

        units = {name: self.result.unit(name) for name in self.values}
        return pandas.DataFrame({"value": self.values, "error": self.errors, "unit": units}).rename_axis("name")

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The fitted run over the data. With `path` the picture is saved."""
        from acausal.studies.fit_plot import plot_fit

        return plot_fit(self.result, self.data, path)

    def __repr__(self) -> str:
        width, unit = max(map(len, [*self.values, *self.rms, "estimate"])), self.result.unit
        lines = [f"{'estimate':<{width}}  {'unit':<10}{'value':>13}{'standard error':>16}"]
        lines += [f"{n:<{width}}  {unit(n):<10}{v:>13.6g}{self.errors[n]:>16.2g}" for n, v in self.values.items()]
        lines += ["", f"{'measured':<{width}}  {'unit':<10}{'rms misfit':>13}{'values':>16}"]
        lines += [f"{n:<{width}}  {unit(n):<10}{v:>13.3g}{len(self.data[n][0]):>16}" for n, v in self.rms.items()]
        return "\n".join([*lines, *(f"Warning: {text}" for text in self.warnings)])


def fit(
    model: Model,
    data: Any,
    estimate: Sequence[str] | Mapping[str, Any] | str,
    *,
    bounds: Mapping[str, Any] | None = None,
    weights: Mapping[str, Any] | None = None,
    derivatives: str = "exact",
    max_iterations: int = 100,
    **options: Any,
) -> Fit:
    """Find the values with which a run comes closest to the data, by least squares.

    A FitWarning names what the data cannot tell apart. Further arguments are those of `simulate`.

    Parameters
    ----------
    data
        Pairs (times, values) by the names of variables, a DataFrame or a table. Data of an input feed it.
    estimate
        Names of parameters, constant inputs or start values; or by name their first guesses.
    bounds
        Pairs (lower, upper) by name. They narrow the declared min and max.
    weights
        By name, the factor on a variable's misfit, or one for each time: 1 over the noise's standard
        deviation. Where none is given, that deviation is estimated from the misfit.
    derivatives
        "exact", or "differences" for a model that has no sensitivities.
    """
    options = read_options(model, options)
    problem = FitProblem(model, read_records(model._executable, data, weights), estimate, bounds, options)
    jacobians = {"exact": problem.exact_jacobian, "differences": problem.jacobian_by_differences}
    if derivatives not in jacobians:
        raise InputError(f"There are no derivatives {derivatives!r}.{suggestion(derivatives, jacobians)}")
    if not isinstance(max_iterations, numbers.Integral) or max_iterations < 1:
        raise InputError(f"max_iterations must be a whole number from 1 up, not {max_iterations!r}.")

    values, result = problem.first, problem.simulate(problem.first)
    factors = _factors(problem, {name: r.values - r.values.mean() for name, r in problem.records.items()}, result)
    for _ in range(_MOST_WEIGHINGS):
        values, solution = _least_squares(problem, jacobians[derivatives], values, factors, max_iterations)
        result = problem.simulate(values)
        used, factors = factors, _factors(problem, problem.misfits(result), result)
        if not solution.success or np.ptp(np.log(factors / used)) < 0.02:
            break

    measured = np.concatenate([record.values for record in problem.records.values()])
    sizes = np.maximum(np.abs(values), 1e-3 * problem.sizes)
    spread = uncertainty(solution.jac / problem.sizes, solution.fun, sizes, float(np.linalg.norm(used * measured)))
    doubts = _doubts(problem, spread, solution)
    for text in doubts:
        warnings.warn(text, FitWarning, stacklevel=2)
    return Fit(
        values=dict(zip(problem.names, values.tolist())),
        errors=dict(zip(problem.names, spread.errors.tolist())),
        correlation=spread.correlation,
        rms={name: _rms(misfit) for name, misfit in problem.misfits(result).items()},
        result=result,
        data={name: (record.times, record.values) for name, record in problem.records.items()},
        converged=bool(solution.success),
        warnings=doubts,
        runs=problem.runs,
    )


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _factors(problem: FitProblem, deviations: Mapping[str, np.ndarray], result: Result) -> np.ndarray:
    """The weight of each measured value. No noise counts as smaller than the solver's error."""
    factors = []
    for name, record in problem.records.items():
        size = _rms(record.values) or _rms(result[name]) or 1
        noise = max(_rms(deviations[name]), 100 * problem.rtol * size) if np.ptp(record.values) else size
        factors.append(np.full(len(record.values), 1 / noise) if record.weights is None else record.weights)
    return np.concatenate(factors)


def _least_squares(
    problem: FitProblem, jacobian: Callable[[np.ndarray], np.ndarray], first: np.ndarray, factors: np.ndarray, most: int
) -> tuple[np.ndarray, Any]:
    """SciPy sees unknowns that start at 1, since it takes its first radius of trust from their size."""
    from scipy.optimize import least_squares

    def values(scaled: np.ndarray) -> np.ndarray:
        return np.clip(first + (scaled - 1) * problem.sizes, problem.lower, problem.upper)

    solution = least_squares(
        lambda scaled: factors * problem.residuals(values(scaled)),
        np.ones(len(first)),
        lambda scaled: factors[:, None] * jacobian(values(scaled)) * problem.sizes,
        bounds=[1 + (bound - first) / problem.sizes for bound in (problem.lower, problem.upper)],
        gtol=1e-15,  # the gradient's size depends on the weights' scale, so it cannot say when to stop
        max_nfev=most + 1,
    )
    return values(solution.x), solution


def _doubts(problem: FitProblem, spread: Uncertainty, solution: Any) -> list[str]:
    names = problem.names
    doubts = [] if solution.success else ["The fit has not converged. Give better first guesses or more iterations."]
    if spread.idle:
        doubts.append(f"The measured variables do not depend on {listing(names[k] for k in spread.idle)}.")
    doubts += [
        f"The data cannot tell apart {listing(names[k] for k in group)}: a change of one is made up for by the "
        "rest. Fix one of them, or measure more."
        for group in spread.confounded
    ]
    doubts += [
        f"{name} has ended at its {'lower' if side < 0 else 'upper'} bound, where its standard error means little."
        for name, side in zip(names, solution.active_mask)
        if side
    ]
    return doubts
