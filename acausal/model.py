"""A built model, and all that can be done with it."""

from __future__ import annotations

import gc
import html
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from acausal import studies
from acausal.analysis.linearization import Options, linearize
from acausal.analysis.point import Point, read_conditions
from acausal.analysis.result import Result, main_names, simulate
from acausal.analysis.steady_state import read_goal, steady_state
from acausal.arguments import one_of, positive_number, real_number, relative_tolerance, time_span
from acausal.compiler.casadi_dae import Dae, to_casadi
from acausal.compiler.flatten import flatten
from acausal.compiler.report import report
from acausal.errors import InputError, ModelError, listing
from acausal.language.components import Component
from acausal.limits import MOST_RESULT_BYTES
from acausal.runtime.codes import Method
from acausal.runtime.conditions import ConditionReader
from acausal.runtime.executable import Executable
from acausal.runtime.failures import Failure
from acausal.runtime.run import Request, started

if TYPE_CHECKING:
    import control

Values = Mapping[str, Any] | None
_METHODS = {member.name.lower(): member for member in Method}
Names = Sequence[str] | str


def build(component: Component | type[Component], *, backend: str | None = None) -> Model:
    """Check a component and compile it into a model.

    `backend` is "compiled" for machine code, "interpreted" for none, or "auto", which compiles all but
    very large models. The environment variable ACAUSAL_BACKEND changes its default.
    """
    if isinstance(component, type) and issubclass(component, Component):
        component = component()
    if not isinstance(component, Component):
        raise ModelError(f"build needs a Component or a System, not {component!r}.")
    with _without_garbage_collection():
        executable = Executable(flatten(component), backend or os.environ.get("ACAUSAL_BACKEND") or "auto")
    instance = executable.instance({})
    if status := instance.status("apply_parameters"):
        raise Failure(executable, instance, status, {}).at_start()
    if steps := executable.ode.differentiated_steps():
        warnings.warn(
            f"The model needs the derivative of {listing(steps, 3)}, which only jumps. The impulse of each jump, such "
            "as the torque that accelerates an inertia, is left out. Pass the signal through a filter if it matters.",
            stacklevel=2,
        )
    return Model(executable)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects and few cycles, so collections would only cost time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _unchanging(name: str) -> InputError:
    return InputError(f"A built model does not change. Give the value to a run, as parameters={{{name!r}: ...}}.")


class _DeclaredValues(dict[str, float]):
    """Assigning to it would seem to change the model."""

    def __setitem__(self, name: str, value: float) -> None:
        raise _unchanging(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Model:
    """What `build` returns. It never changes: each run gets its own parameters, inputs and start."""

    def __init__(self, executable: Executable) -> None:
        self._executable = executable

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise _unchanging(name)
        super().__setattr__(name, value)

    @property
    def name(self) -> str:
        return self._executable.flat.name

    @property
    def parameters(self) -> dict[str, float]:
        """Every parameter, with its declared value."""
        executable = self._executable
        nodes = {symbol.name: symbol.node for symbol in executable.flat.parameters}
        values = executable.evaluate(list(nodes.values()), np.zeros(executable.image.row_size), {})
        return _DeclaredValues(zip(nodes, values[:, 0].tolist()))

    @property
    def inputs(self) -> list[str]:
        """The inputs that nothing in the model feeds."""
        return [symbol.name for symbol in self._executable.flat.inputs]

    @property
    def outputs(self) -> list[str]:
        """The top-level outputs, or else the top-level variables, or else the states."""
        symbols = self._executable.flat.symbols.values()
        return [s.name for s in symbols if s.kind == "output" and not s.owner] or main_names(self._executable)

    @property
    def states(self) -> list[str]:
        """The variables that are integrated."""
        return [self._executable.graph.names[state] for state in self._executable.ode.states]

    def simulate(
        self,
        stop: float,
        *,
        begin: float = 0,
        times: Sequence[float] | np.ndarray | None = None,
        parameters: Values = None,
        start: Values = None,
        inputs: Values | str | os.PathLike[str] = None,
        rtol: float = 1e-6,
        method: str = "auto",
        atol: float | None = None,
        max_step: float | None = None,
    ) -> Result:
        """Run from `begin` to `stop`.

        Parameters
        ----------
        times
            The rows of the result, each after any event at its instant. Without them the rows follow
            the solver's steps, with one on each side of every event.
        parameters
            Values by name, in place of the declared ones.
        start
            Start values by name, where None releases a declared one; or a point to go on from.
        inputs
            By name, a number or a pair (times, values), which is interpolated linearly. Or a table from
            `read_table`, or its file, whose columns are named after inputs.
        rtol, atol
            The error allowed in a step. By default `atol` follows each state's nominal value or size.
        method
            "explicit", "implicit" for stiff models, or "auto" to switch as needed.
        max_step
            The longest step; by default a fiftieth of the run.
        """
        (begin, stop), rtol = time_span(begin, stop), relative_tolerance(rtol)
        one_of(method, _METHODS, "method")
        for name, value in (("atol", atol), ("max_step", max_step)):
            if value is not None:
                positive_number(value, name, infinite=True)
        conditions = read_conditions(self._executable, parameters, inputs, start, begin)
        grid = None if times is None else self._grid(times, begin, stop)
        return simulate(
            self._executable, Request(conditions, begin, stop, grid, _METHODS[method], rtol, atol or 0, max_step)
        )

    def _grid(self, times: Any, begin: float, stop: float) -> np.ndarray:
        try:
            grid = np.array(times, float)
        except (TypeError, ValueError):
            raise InputError("times must be a list of numbers.") from None
        if grid.ndim == 0:
            raise InputError(f"times is a list, such as numpy.linspace({begin:g}, {stop:g}, 101), not one number.")
        if grid.ndim != 1 or not np.isfinite(grid).all() or (grid[1:] < grid[:-1]).any():
            raise InputError("times must be a list of finite numbers that never fall.")
        slack = 1e-12 * max(abs(begin), abs(stop))
        if len(grid) and (grid[0] < begin or grid[-1] > stop + slack):
            raise InputError(f"times run from {grid[0]:g} to {grid[-1]:g}, outside the run from {begin:g} to {stop:g}.")
        if 8 * len(grid) * self._executable.image.row_size > MOST_RESULT_BYTES:
            raise InputError(
                f"{len(grid)} rows would take more than {MOST_RESULT_BYTES >> 30} GB. Ask for fewer times."
            )
        return grid

    def steady_state(
        self,
        parameters: Values = None,
        inputs: Values = None,
        start: Values = None,
        *,
        time: float | None = None,
        hold: Mapping[str, float] | None = None,
        solve_for: Names = (),
        advancing: Names = (),
        frozen: Names = (),
    ) -> Point:
        """A point at which nothing changes, except that angles and positions may advance at constant speed.

        Raises ModelError if none is found.

        Parameters
        ----------
        start
            Where the search begins. A stable point is preferred, unless this is a point or lies near another.
        time
            When sources are read: by default at the time of a starting point, or 0.
        hold, solve_for
            To trim: values at which to hold variables, and the inputs or parameters that are to achieve it.
        advancing
            Further states that may grow at a constant rate.
        frozen
            Slow states, such as a temperature or the radius of a roll, which keep the values that they start with.
        """
        executable = self._executable
        time = real_number(time, "time") if time is not None else start.time if isinstance(start, Point) else 0.0
        goal = read_goal(executable, hold, solve_for, advancing, frozen)
        if inputs is None or isinstance(inputs, Mapping):
            inputs = {**self._zeros(goal.solve_for, start), **(inputs or {})}
        conditions = read_conditions(executable, parameters, inputs, start, time)
        return steady_state(executable, conditions, time, goal, has_start=start is not None)

    def linearize(
        self,
        inputs: Names | None = None,
        outputs: Names | None = None,
        at: Point | None = None,
        *,
        states: Names | None = None,
        opened: Names = (),
        remove_advancing: bool = False,
        discrete: bool = False,
        pade: int = 3,
    ) -> control.StateSpace:
        """The linear model at a point, or else at the model's start. Dots in its names become underscores.

        What limits its meaning, such as a saturated limiter, is reported as an `acausal.linear.LinearizationWarning`.

        Parameters
        ----------
        inputs
            Inputs of the model, parameters, or connected inputs and outputs of blocks, to which a signal is added.
        outputs
            Any variables.
        states
            The variables to use as states, in order.
        opened
            Signals that are cut, and keep their values. Named as an input too, one is replaced by that input.
        remove_advancing
            Leave out the states that only advance, such as an absolute angle that no output shows.
        discrete
            For a model with samplers: the exact discrete-time model, in place of a continuous equivalent.
        pade
            The order of the approximation of each dead time.
        """
        scalars = self._executable.scalars
        return linearize(
            self._point(at),
            scalars(self.inputs if inputs is None else inputs),
            scalars(self.outputs if outputs is None else outputs),
            None if states is None else scalars(states),
            Options(scalars(opened), remove_advancing, discrete, pade),
        )

    def _point(self, at: Values) -> Point:
        if at is not None and not isinstance(at, Mapping):
            raise InputError(f"at= takes a point from steady_state() or result.at(t), not {type(at).__name__}.")
        if isinstance(at, Result):
            raise InputError("at= takes one instant of a result: result.at(t).")
        return at if isinstance(at, Point) and at._executable is self._executable else self._first_point(at)

    def _zeros(self, names: Sequence[str], start: Values) -> dict[str, float]:
        """Zero for those of the named inputs that have no value yet."""
        given = start if isinstance(start, Point) else {}
        unset = [symbol.name for symbol in self._executable.flat.inputs if "default" not in symbol.settings]
        return {name: 0 for name in unset if name in names and name not in given}

    def _first_point(self, start: Values = None) -> Point:
        """The start, with zero for each input that has no default."""
        executable, time = self._executable, start.time if isinstance(start, Point) else 0.0
        conditions = read_conditions(executable, None, self._zeros(self.inputs, start), start, time)
        instance = started(executable, conditions, time)
        return Point(executable, instance.row, conditions.settings, after_event=False)

    sweep = studies.sweep
    sensitivities = studies.sensitivities
    fit = studies.fit

    def report(self) -> str:
        """The counts, the states, the loops, the start values assumed and the sorted equations."""
        plan = ConditionReader(self._executable).start(None).plan
        return report(self._executable.ode, self._executable.image.plans[plan])

    def to_casadi(self) -> Dae:
        """The DAE as a dictionary for `casadi.integrator`, with names and start values as attributes."""
        executable, point = self._executable, self._first_point()
        return to_casadi(
            executable.ode,
            lambda name: executable.node(executable.elements(name).item()),
            lambda nodes: executable.evaluate(nodes, point._row, point._settings)[:, 0],
        )

    def _repr_html_(self) -> str:
        lists = {"inputs": self.inputs, "outputs": self.outputs, "states": self.states}
        rows = "".join(
            f"<tr><th>{key}</th><td>{html.escape(listing(names, 30))}</td></tr>" for key, names in lists.items()
        )
        return f"<b>{html.escape(repr(self).strip('<>'))}</b><table>{rows}</table>"

    def __repr__(self) -> str:
        return f"<Model {self.name}: {len(self._executable.flat.equations)} equations, {len(self.states)} states>"
