"""Expressions: what Python's operators make of variables."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from acausal.errors import ModelError, UnknownElementError
from acausal.language.source import caller, refuse_if_discarded

Value: TypeAlias = "Expr | float | Sequence[Any] | np.ndarray"
T = TypeVar("T")
_BRACKETS = "Put each comparison in brackets, as in (x > 1) & (y < 2) or on == (x > 1)."


def _operator(op: str, swapped: bool = False) -> Callable[[Expr, Value], Expr]:
    if swapped:
        return lambda self, other: apply(op, other, self)
    return lambda self, other: apply(op, self, other)


def _comparison(op: str, swapped: bool = False) -> Callable[[Expr, Value], Expr]:
    def compare(self: Expr, other: Value) -> Expr:
        if any(isinstance(side, Expr) and side.op in ("and", "or") for side in (self, other)):
            raise ModelError(f"The result of & or | is compared here. {_BRACKETS}\n  {caller()}")
        return apply(op, other, self) if swapped else apply(op, self, other)

    return compare


class Expr:
    """A scalar or vector expression. Comparing two with `==` gives an equation."""

    __slots__ = ("args", "data", "op")

    def __init__(self, op: str, args: tuple[Expr, ...] = (), data: Any = None) -> None:
        self.op = op
        self.args = args
        self.data = data

    __add__, __radd__ = _operator("add"), _operator("add", swapped=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", swapped=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", swapped=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", swapped=True)
    __pow__, __rpow__ = _operator("pow"), _operator("pow", swapped=True)
    __and__, __rand__ = _operator("and"), _operator("and", swapped=True)
    __or__, __ror__ = _operator("or"), _operator("or", swapped=True)
    __lt__, __gt__ = _comparison("lt"), _comparison("lt", swapped=True)
    __le__, __ge__ = _comparison("le"), _comparison("le", swapped=True)
    __hash__ = object.__hash__

    def __eq__(self, other: Value) -> Expr:  # type: ignore[override]
        refuse_if_discarded("equation", comparison=True)
        return apply("eq", self, other, data=caller())

    def __ne__(self, other: Value) -> Expr:  # type: ignore[override]
        return ~(self == other)

    def __neg__(self) -> Expr:
        return apply("neg", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return apply("abs", self)

    def __invert__(self) -> Expr:
        return apply("not", self)

    def __xor__(self, other: Value) -> Expr:
        raise ModelError(f"A power is written with **, not ^.\n  {caller()}")

    __rxor__ = __xor__

    def __floordiv__(self, other: Value) -> Expr:
        return apply("floor", self / other)

    def __rfloordiv__(self, other: Value) -> Expr:
        return lift(other) // self

    def __mod__(self, other: Value) -> Expr:
        return self - (self // other) * other

    def __rmod__(self, other: Value) -> Expr:
        return lift(other) % self

    def __matmul__(self, other: Value) -> Expr:
        right = lift(other)
        if self[0].op == "vector":
            return lift([row @ right for row in self])
        if len(self) != len(right):
            raise ModelError(f"Sizes {len(self)} and {len(right)} do not fit in a product.\n  {caller()}")
        return total([a * b for a, b in zip(self, right)])

    def __rmatmul__(self, other: Value) -> Expr:
        return lift(other) @ self

    def _elements(self) -> tuple[Expr, ...]:
        if self.op != "vector":
            raise TypeError("a scalar expression has no elements; declare a vector with size=")
        return self.args

    def __len__(self) -> int:
        return len(self._elements())

    def __iter__(self) -> Iterator[Expr]:
        return iter(self._elements())

    def __getitem__(self, index: int | slice | tuple[int, ...]) -> Expr:
        if isinstance(index, tuple):
            return self[index[0]][index[1:]] if index else self
        if isinstance(index, slice):
            return Operation("vector", self._elements()[index])
        return element_of(self._elements(), index)

    def __bool__(self) -> bool:
        raise ModelError(
            "A Python `if`, `and`, `or`, `not`, `min` or `max` cannot decide on a variable or parameter, "
            "whose value is known only in a run. Write where(condition, a, b), combine conditions with "
            f"&, | and ~, and use minimum, maximum or clip. {_BRACKETS}\n  {caller()}"
        )

    def __float__(self) -> float:
        raise ModelError(
            "A variable or parameter has no number while the model is built. Use the functions of "
            f"acausal or NumPy, not those of `math`.\n  {caller()}"
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from acausal.language.numpy_protocol import call_numpy

        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        return call_numpy(name, inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        from acausal.language.numpy_protocol import call_numpy

        return call_numpy(function.__name__, inputs, options)

    def __repr__(self) -> str:
        return repr(self.data) if self.op == "const" else f"<expression: {self.op}>"


class Operation(Expr):
    """Any expression but a declaration. Were either a subclass of the other, Python would swap the sides of `==`."""

    __slots__ = ()


def lift(value: Any) -> Expr:
    """A number, sequence or expression as an expression."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, (float, int, numbers.Real, np.bool_)):
        return Operation("const", (), float(value))
    if isinstance(value, np.ndarray):
        return lift(value.tolist())
    if isinstance(value, (list, tuple, range)):
        return Operation("vector", tuple(lift(item) for item in value))
    raise ModelError(f"Expected a number, a variable or a list of them, not {value!r}.\n  {caller()}")


def apply(op: str, *operands: Any, data: Any = None) -> Expr:
    """An operation, element by element where operands are vectors."""
    args = tuple([operand if isinstance(operand, Expr) else lift(operand) for operand in operands])
    sizes = {len(arg.args) for arg in args if arg.op == "vector"}
    if not sizes:
        return Operation(op, args, data)
    if len(sizes) > 1:
        raise ModelError(f"Vectors of sizes {sorted(sizes)} cannot be combined.\n  {caller()}")
    rows = ([arg.args[k] if arg.op == "vector" else arg for arg in args] for k in range(sizes.pop()))
    return Operation("vector", tuple(apply(op, *row, data=data) for row in rows))


def element_of(elements: Sequence[T], index: int) -> T:
    try:
        return elements[index]
    except IndexError:
        raise UnknownElementError(
            f"There is no element [{index}] among {len(elements)}. They are counted from 0.\n  {caller()}"
        ) from None


def total(terms: Sequence[Expr] | Expr) -> Expr:
    result = lift(0)
    for term in terms:
        result = result + term
    return result


def scalars(expression: Expr) -> list[Expr]:
    """The scalar elements in row order; a scalar is its own only element."""
    if expression.op != "vector":
        return [expression]
    return [scalar for element in expression.args for scalar in scalars(element)]


def fold(root: Expr, combine: Callable[[Expr, list[T]], T], done: dict[Expr, T]) -> T:
    """Combine bottom-up, without recursion. `done` holds the results, and may be seeded or shared."""
    stack = [root]
    while stack:
        expression = stack[-1]
        if expression in done:
            stack.pop()
            continue
        waiting = [arg for arg in expression.args if arg not in done]
        if waiting:
            stack += reversed(waiting)
        else:
            done[stack.pop()] = combine(expression, [done[arg] for arg in expression.args])
    return done[root]
