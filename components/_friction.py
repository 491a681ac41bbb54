"""Friction that sticks: the law shared by clutches, brakes, bearings and lossy gears."""

from __future__ import annotations

from acausal import Component, Discrete, Equations, Expr, Variable, der, pre, unchecked, where

FREE = 2
# Motion below these is rounding.
_SLOWEST = 1e-8
_GENTLEST = 1e-7


class StickSlip(Component):
    """Base of parts with friction.

    At rest, force and acceleration lie on one curve, along which `effort` runs: the force takes any
    value between its limits, and beyond them the rest of the effort accelerates. A part slides only
    once it really does accelerate, so two on one body break away at the sum of their limits.
    """

    mode = Discrete("1", doc="1 sliding forward, 0 stuck, -1 sliding backward, 2 free")
    effort = Variable(doc="the place along the curve of force and acceleration")

    def friction(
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
        direction = last + _sign(where(free, 0, where(last == 0, speed, 0)), _SLOWEST)
        stuck = where(free, False, direction == 0)
        high, low = where(stuck, effort - holding[1], -1) >= 0, where(stuck, holding[0] - effort, -1) >= 0
        held = where(high, holding[1], where(low, holding[0], effort))
        excess = where(high, effort - holding[1], where(low, effort - holding[0], 0))
        yield force == where(stuck, held, where(free, 0, where(direction > 0, sliding[1], sliding[0])))
        yield unchecked(acceleration == where(stuck, excess, effort))

        goes_on = (last == 0) | (where(last * speed > 0, 1, last * acceleration) > 0)
        breaks_away = _sign(where(stuck, acceleration, 0), _GENTLEST)
        yield unchecked(self.mode == where(free, FREE, where(goes_on, direction + breaks_away, 0)))


def _sign(x: Expr, dead_band: float) -> Expr:
    return where(x > dead_band, 1, where(x < -dead_band, -1, 0))
