"""Friction that sticks: the law shared by clutches, brakes, bearings and lossy gears."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from acausal import (
    Component,
    Discrete,
    Equations,
    Expr,
    Input,
    ModelError,
    Parameter,
    Variable,
    der,
    interpolate,
    pre,
    unchecked,
    where,
)

Rows = Sequence[Sequence[float]]
FREE = 2
_STOPPED = 1e-10  # a sliding part that is this slow at an event has come to rest
_SLOWEST = 1e-7  # a stuck part's speed may be off by this much
_GENTLEST = 3e-7  # an acceleration that is clear of the rounding which the search for modes forgives


class StickSlip(Component):
    """Base of parts with friction.

    At rest, force and acceleration lie on one curve, along which `effort` runs: the force takes any
    value between its limits, and beyond them the rest of the effort accelerates. A part slides only
    once it really does accelerate, so two on one body break away at the sum of their limits.
    Breaking away only lowers the limit to that of sliding. The part stays on the curve until it has
    gained speed, so the modes of all parts at rest are always found together.
    """

    mode = Discrete("1", doc="1 sliding forward, 0 stuck, -1 sliding backward, 2 free")
    direction = Discrete("1", doc="sign of the speed at the last event")
    effort = Variable(doc="the place along the curve of force and acceleration")

    def _friction(
        self,
        speed: Expr,
        force: Expr,
        sliding: tuple[Expr, Expr],
        holding: tuple[Expr, Expr],
        free: Expr | bool = False,
    ) -> Equations:
        """The law of `force`. `sliding` gives it backward and forward, and `holding` its limits at rest."""
        effort, acceleration = self.effort, der(speed)
        last = where(pre(self.mode) == FREE, 0, pre(self.mode))
        # Each comparison gets a constant while it does not matter, and so raises no events then.
        onward = where(pre(self.direction) == 0, 1, last * speed) > 0
        # Read at every event, so that parts which stop together are at rest together, whatever the rounding.
        goes_on = onward & (last * pre(speed) > _STOPPED)
        jumped = where(last * pre(speed) < -_SLOWEST, -last, 0)
        found_moving = _sign(where(free, 0, where(last == 0, speed, 0)), _SLOWEST)
        yield unchecked(self.direction == where(free, 0, where(goes_on, last, jumped + found_moving)))

        at_rest = where(free, False, self.direction == 0)
        lower, upper = where(last < 0, sliding[0], holding[0]), where(last > 0, sliding[1], holding[1])
        breaks_away = _sign(where(at_rest, acceleration, 0), _GENTLEST)
        high = where(at_rest, effort - upper, -1) >= 0
        # Nested like this, the search for modes cannot leap from one end of the curve to the other.
        low = where(at_rest & ~high, lower - effort, -1) >= 0
        held = where(high, upper, where(low, lower, effort))
        excess = where(high, effort - upper, where(low, effort - lower, 0))
        yield force == where(at_rest, held, where(free, 0, where(self.direction > 0, sliding[1], sliding[0])))
        yield unchecked(acceleration == where(at_rest, excess, effort))
        yield unchecked(self.mode == where(free, FREE, self.direction + breaks_away))


class DryFriction(StickSlip):
    """Base of friction that is the same in both directions."""

    peak = Parameter("1", default=1, min=1, doc="static over sliding friction")

    def _dry(self, speed: Expr, force: Expr, sliding: Expr, at_rest: Expr, free: Expr | bool = False) -> Equations:
        """`sliding` is the size of the force at this speed, and `at_rest` its size as the speed vanishes."""
        return self._friction(speed, force, (-sliding, sliding), (-self.peak * at_rest, self.peak * at_rest), free)


class Bearing(DryFriction):
    """Base of dry and viscous friction, to which `table` adds, in rows (speed, friction)."""

    def __init__(self, table: Rows = ((0, 0),), **values: Any) -> None:
        super().__init__(**values)
        self._table = columns(table, "speed", "friction")

    def _rubbing(self, speed: Expr, force: Expr, coulomb: Expr, viscous: Expr) -> Equations:
        sliding, at_rest = (coulomb + interpolate(size, *self._table) for size in (abs(speed), 0))
        return self._dry(speed, force - viscous * speed, sliding, at_rest)


class Lining(DryFriction):
    """Base of friction faces that a signal presses together. `table` scales mu, in rows (speed, factor)."""

    f_normalized = Input("1", doc="normal force over fn_max; at or below 0 the faces part")
    mu = Parameter("1", default=0.5, min=0, doc="coefficient of sliding friction")
    cgeo = Parameter("m", default=1, min=0, doc="friction radius times the number of faces")
    fn_max = Parameter("N", min=0, doc="normal force at an input of 1")

    def __init__(self, table: Rows = ((0, 1),), **values: Any) -> None:
        super().__init__(**values)
        self._table = columns(table, "speed", "factor")

    def _pressed(self, speed: Expr, force: Expr) -> Equations:
        rated = self.mu * self.cgeo * self.fn_max * self.f_normalized
        sliding, at_rest = (rated * interpolate(size, *self._table) for size in (abs(speed), 0))
        return self._dry(speed, force, sliding, at_rest, free=self.f_normalized <= 0)


def columns(table: Rows, *names: str) -> list[tuple[Any, ...]]:
    """The columns of a table over speed, whose entries may be numbers or parameters."""
    if not len(table) or any(not hasattr(row, "__len__") or len(row) != len(names) for row in table):
        raise ModelError(f"A friction table has rows ({', '.join(names)}).")
    if any(not isinstance(entry, Expr) and entry < 0 for row in table for entry in row):
        raise ModelError("A friction table holds sizes, for both directions, so no entry may be negative.")
    return list(zip(*table))


def _sign(x: Expr, dead_band: float) -> Expr:
    return where(x > dead_band, 1, where(x < -dead_band, -1, 0))
