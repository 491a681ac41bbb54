"""Switches, contactors, diodes and thyristors."""

from __future__ import annotations

from typing import Any

from acausal import Discrete, Equations, Expr, Input, Parameter, Variable, der, maximum, pre, unchecked, where
from components.electrical._phases import over_phases
from components.electrical.ports import OnePort

# With inductive=True, less than these is the solver's error, in A and A/s.
_SMALLEST_CURRENT = 1e-4
_SLOWEST_RISE = 1e-4
_NO_CURRENT = 1e-9
# A Ron or Goff of zero stands for its limit. A short circuit, or a current without a path, then still shows
# by the sign of s which valve has to change.
_LEAST_RON = 1e-6
_LEAST_GOFF = 1e-9


class Switching(OnePort):
    """Base of parts that either conduct or block.

    `inductive=True` declares that every path through the part has inductance, as on the way to a motor.
    It then blocks by holding its current at zero, with no leakage and no stiffness, and Goff is not used.
    """

    Ron = Parameter(
        "Ohm", default=1e-5, min=0, doc="resistance while it conducts; unless inductive, at least 1e-6 is used"
    )
    Goff = Parameter("S", default=1e-5, min=0, doc="conductance while it blocks; at least 1e-9 is used")
    s = Variable(doc="the place along its curve: the voltage while it blocks, otherwise the current or its rate")
    on = Discrete("1", doc="1 while it conducts, 0 while it blocks")
    loss_power = Variable("W", doc="power turned into heat")

    def __init__(self, inductive: bool = False, **values: Any) -> None:
        self._inductive = inductive
        if inductive:
            self.T_quench = Parameter("s", default=1e-4, min=1e-12, doc="time constant of a current that is cut off")
        super().__init__(**values)

    def _conducts(self, on: Expr, knee: Expr | float = 0, turning_on: Expr | float = 0) -> Equations:
        """The two laws, which meet at the voltage `knee`. `turning_on` is the direction of a current yet to begin."""
        yield self.on == where(on, 1, 0)
        if self._inductive:
            # The offset keeps a valve in series with blocking ones clear of s = 0.
            rate = where(on, self.s - turning_on * _SLOWEST_RISE, 0) - self.i / self.T_quench
            yield unchecked(self.v == knee + where(on, self.Ron * self.i, self.s))
            yield unchecked(der(self.i) == rate)
        else:
            yield unchecked(self.v == knee + self.s * where(on, maximum(self.Ron, _LEAST_RON), 1))
            yield unchecked(self.i == self.Goff * knee + self.s * where(on, 1, maximum(self.Goff, _LEAST_GOFF)))
        yield self.loss_power == over_phases(self.v * self.i)


class IdealClosingSwitch(Switching):
    """A switch that is closed while `control` is above 0.5. It opens at once, without an arc."""

    control = Input("1", doc="1 closes it, 0 opens it")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._conducts(self.control > 0.5)


class IdealOpeningSwitch(Switching):
    """A switch that is open while `control` is above 0.5. It opens at once, without an arc."""

    control = Input("1", doc="1 opens it, 0 closes it")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._conducts(self.control <= 0.5)


class Latching(Switching):
    """Base of parts that go on conducting until their current reaches zero."""

    mode = Discrete("1", doc="1 latched forward, -1 latched backward, otherwise 0")

    def _latches(
        self, forward: Expr | bool, backward: Expr | bool = False, closed: Expr | bool = False, knee: Expr | float = 0
    ) -> Equations:
        """A current may begin `forward` or `backward` while these hold. While `closed`, any current flows."""
        if self._inductive:
            return self._latches_by_rate(forward, backward, closed, knee)
        return self._latches_by_current(forward, backward, closed, knee)

    def _latches_by_current(
        self, forward: Expr | bool, backward: Expr | bool, closed: Expr | bool, knee: Expr | float
    ) -> Equations:
        last = where(closed, 0, pre(self.mode))
        direction = _direction(self.s, (last > 0) | forward, (last < 0) | backward, 0)
        yield from self._conducts((direction != 0) | closed, knee)
        yield unchecked(self.mode == direction)

    def _latches_by_rate(
        self, forward: Expr | bool, backward: Expr | bool, closed: Expr | bool, knee: Expr | float
    ) -> Equations:
        # As with dry friction: at zero current, the voltage and the current's rate lie on one curve.
        last = where(closed, 0, pre(self.mode))
        flowing = last + _direction(self.i, (last == 0) & forward, (last == 0) & backward, _SMALLEST_CURRENT)
        may_begin = (flowing == 0) & forward, (flowing == 0) & backward
        ready = _direction(self.s, *may_begin, 0)
        yield from self._conducts((flowing + ready != 0) | closed, knee, ready)
        rate = der(self.i)
        begins = _direction(rate, ready > 0, ready < 0, _SLOWEST_RISE)
        goes_on = (last == 0) | (where(last * self.i > _NO_CURRENT, 1, last * rate) > _SLOWEST_RISE / 2)
        yield unchecked(self.mode == where(goes_on, flowing + begins, 0))


def _direction(x: Expr, forward: Expr, backward: Expr, least: float) -> Expr:
    """The sign of x where that sign is allowed, or else 0. A sign that is not allowed raises no events."""
    return where(where(forward, x, -1) > least, 1, where(where(backward, -x, -1) > least, -1, 0))


class Contactor(Latching):
    """A contactor that is closed while `control` is above 0.5.

    Once released, each pole arcs without voltage until its current passes zero. With
    `at_current_zero=False` it cuts the current at once, and takes up the magnetic energy as loss.
    """

    control = Input("1", doc="1 closes it, 0 opens it")

    def __init__(self, at_current_zero: bool = True, **values: Any) -> None:
        super().__init__(**values)
        self._at_current_zero = at_current_zero

    def equations(self) -> Equations:
        yield from super().equations()
        closed = self.control > 0.5
        arc_strikes = pre(closed) & ~closed & self._at_current_zero
        yield from self._latches(arc_strikes, arc_strikes, closed)


class IdealDiode(Latching):
    """A diode of two straight lines, with p as its anode."""

    Vknee = Parameter("V", default=0, min=0, doc="forward threshold voltage")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._latches(True, knee=self.Vknee)


class IdealThyristor(Latching):
    """A thyristor with p as its anode. It turns on when fired under forward voltage, and off at zero current."""

    Vknee = Parameter("V", default=0, min=0, doc="forward threshold voltage")
    fire = Input("1", doc="the gate is on above 0.5")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._latches(self.fire > 0.5, knee=self.Vknee)
