"""The scalar operations, each with its meaning in Python, in C and in CasADi."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import NamedTuple


class Operator(NamedTuple):
    evaluate: Callable[..., float]
    c: str  # an expression in the operands A, B and C
    casadi: str | None  # the name of CasADi's operation code, where it has one


_LIBM = "tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p sqrt floor"

OPERATORS: dict[str, Operator] = {
    "add": Operator(operator.add, "A + B", "OP_ADD"),
    "sub": Operator(operator.sub, "A - B", "OP_SUB"),
    "mul": Operator(operator.mul, "A * B", "OP_MUL"),
    "div": Operator(operator.truediv, "A / B", "OP_DIV"),
    "neg": Operator(operator.neg, "-A", "OP_NEG"),
    "pow": Operator(math.pow, "pow(A, B)", "OP_POW"),
    "abs": Operator(abs, "fabs(A)", "OP_FABS"),
    "sign": Operator(lambda a: (a > 0) - (a < 0), "(A > 0) - (A < 0)", "OP_SIGN"),
    "sin": Operator(math.sin, "ac_sincos(A).sine", "OP_SIN"),
    "cos": Operator(math.cos, "ac_sincos(A).cosine", "OP_COS"),
    "atan2": Operator(math.atan2, "atan2(A, B)", "OP_ATAN2"),
    # Unlike fmin and fmax, these pass on a NaN in the first operand, so that a limiter cannot hide it.
    "minimum": Operator(min, "B < A ? B : A", "OP_FMIN"),
    "maximum": Operator(max, "B > A ? B : A", "OP_FMAX"),
    "lt": Operator(operator.lt, "A < B", "OP_LT"),
    "le": Operator(operator.le, "A <= B", "OP_LE"),
    "eq": Operator(operator.eq, "A == B", "OP_EQ"),
    "and": Operator(lambda a, b: bool(a and b), "A != 0 && B != 0", "OP_AND"),
    "or": Operator(lambda a, b: bool(a or b), "A != 0 || B != 0", "OP_OR"),
    "not": Operator(operator.not_, "A == 0", "OP_NOT"),
    "where": Operator(lambda c, a, b: a if c else b, "A != 0 ? B : C", None),
    "hold": Operator(lambda a: a, "A", None),
    "frozen": Operator(lambda a: a, "A", None),  # counts as a constant in derivatives
    "isnan": Operator(math.isnan, "isnan(A) != 0", None),
    "cell": Operator(lambda x, table: sum(k <= x for k in table), "ac_table_cell(&B, A)", None),
    "lookup": Operator(lambda k, table: table[int(k)], "ac_table_entry(&B, A)", None),
    "pick": Operator(lambda results, k: results[int(k)], "ac_table_entry(&A, B)", None),
    **{name: Operator(getattr(math, name), f"{name}(A)", f"OP_{name.upper()}") for name in _LIBM.split()},
}

CONDITIONS = frozenset({"lt", "le", "eq", "and", "or", "not", "isnan"})
# These give NaN for some finite operands.
PARTIAL = frozenset({"sqrt", "log", "log1p", "pow", "asin", "acos", "acosh", "atanh"})
