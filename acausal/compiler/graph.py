"""The expression graph that every compiler pass works on.

A node is an integer. Equal expressions share a node, and operands have smaller numbers than their
users, so sorting a set of nodes gives an order in which to evaluate them.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from acausal.compiler.operators import OPERATORS

# Stages: how often a node's value can change.
CONSTANT, PARAMETER, DISCRETE, CONTINUOUS = range(4)
ZERO, ONE, MINUS_ONE, TIME = range(4)


class External(NamedTuple):
    """Python code behind the node external(its number, time, *inputs), whose results are read by `pick`."""

    begin: Callable[[], Any]
    method: str
    owner: str
    width: int  # the number of inputs that the method takes
    inputs: tuple[int, ...]  # the positions of those that are passed; the others are zero
    outputs: tuple[int, ...]
    order: int = 0  # how often the outputs are differentiated by time and the inputs

    @property
    def size(self) -> int:
        return len(self.outputs) * (1 + len(self.inputs)) ** self.order


class Graph:
    def __init__(self) -> None:
        self.ops: list[str] = []
        self.args: list[tuple[int, ...]] = []
        self.stages: list[int] = []
        self.data: dict[int, Any] = {}
        self.names: dict[int, str] = {}
        self.constants: dict[int, float] = {}
        self.defaults: dict[int, float] = {}  # of the symbols through which a run sets values
        self.rates: dict[int, int] = {}  # symbol -> the symbol of its time derivative
        self.integrals: dict[int, int] = {}
        self.gradients: dict[int, dict[int, int]] = {}
        self.externals: list[External] = []
        self._known: dict[Any, int] = {}
        self._symbols_of: dict[int, list[int]] = {}
        for value in (0, 1, -1):
            self.constant(value)
        self.symbol("time", CONTINUOUS)

    def copy(self) -> Graph:
        twin = copy.copy(self)
        vars(twin).update({name: copy.copy(table) for name, table in vars(self).items()})
        return twin

    def append(self, op: str, args: tuple[int, ...], stage: int, data: Any = None) -> int:
        """A new node that is shared with no other."""
        node = len(self.ops)
        self.ops.append(op)
        self.args.append(args)
        self.stages.append(stage)
        if data is not None:
            self.data[node] = data
        return node

    def constant(self, value: float) -> int:
        value = float(value)
        node = self._known.get(value)
        if node is None:
            node = self._known[value] = self.append("const", (), CONSTANT)
            self.constants[node] = value
        return node

    def table(self, values: Iterable[float]) -> int:
        entries = tuple(map(float, values))
        if ("table", entries) not in self._known:
            self._known["table", entries] = self.append("table", (), CONSTANT, entries)
        return self._known["table", entries]

    def symbol(self, name: str, stage: int) -> int:
        node = self.append("symbol", (), stage)
        self.names[node] = name
        return node

    def settable(self, name: str, default: int) -> int:
        """A value that a run may set, through the symbol `setter(node)`, and that is otherwise `default`."""
        node = self.symbol(name, PARAMETER)
        self.defaults[node] = self.constants.get(default, math.nan)
        if default not in self.constants:
            node = self.append("where", (self.apply("isnan", node), default, node), PARAMETER)
            self.names[node] = name
        return node

    def setter(self, node: int) -> int:
        return self.args[node][2] if self.args[node] else node

    def rate(self, symbol: int) -> int:
        """The symbol for a symbol's time derivative."""
        if symbol not in self.rates:
            self.rates[symbol] = self.symbol(f"der({self.names[symbol]})", CONTINUOUS)
            self.integrals[self.rates[symbol]] = symbol
        return self.rates[symbol]

    def base(self, symbol: int) -> int:
        """The variable of which the symbol is a derivative of some order, or the symbol itself."""
        while symbol in self.integrals:
            symbol = self.integrals[symbol]
        return symbol

    def order(self, symbol: int) -> int:
        count = 0
        while symbol in self.integrals:
            symbol, count = self.integrals[symbol], count + 1
        return count

    def apply(self, op: str, *args: int) -> int:
        key = (op, *args)
        node = self._known.get(key)
        if node is None:
            stage = max([self.stages[arg] for arg in args])
            node = self._folded(op, args) if stage == CONSTANT else self._simplified(op, args)
            if node is None:
                node = self.append(op, args, stage)
            self._known[key] = node
        return node

    def external(self, function: External, arguments: Iterable[int]) -> list[int]:
        if function not in self.externals:
            self.externals.append(function)
        node = self.apply("external", self.constant(self.externals.index(function)), *arguments)
        return [self.apply("pick", node, self.constant(k)) for k in range(function.size)]

    def function_of(self, external: int) -> int:
        return int(self.constants[self.args[external][0]])

    def total(self, terms: Iterable[int]) -> int:
        result = ZERO
        for term in terms:
            result = self.apply("add", result, term)
        return result

    def _folded(self, op: str, args: tuple[int, ...]) -> int:
        values = [self.constants[arg] if arg in self.constants else self.data[arg] for arg in args]
        return self.constant(evaluate_safely(op, values))

    def _simplified(self, op: str, args: tuple[int, ...]) -> int | None:
        a, b = args[0], args[-1]
        if op == "neg":
            return self.args[a][0] if self.ops[a] == "neg" else None
        if op in ("add", "sub"):
            return self._simplified_sum(op, a, b)
        if op in ("mul", "div"):
            return self._simplified_product(op, a, b)
        if op == "where":
            return args[1] if args[1] == b or self.constants.get(a) else b if a == ZERO else None
        if op == "pow" and b in self.constants:
            exponent = self.constants[b]
            if exponent in (2, 3, 4):
                return self.apply("mul", a, self.apply("pow", a, self.constant(exponent - 1)))
            return ONE if exponent == 0 else a if exponent == 1 else None
        return None

    def _simplified_sum(self, op: str, a: int, b: int) -> int | None:
        if b == ZERO:
            return a
        if a == ZERO:
            return b if op == "add" else self.apply("neg", b)
        if self.ops[b] == "neg":
            return self.apply("sub" if op == "add" else "add", a, self.args[b][0])
        if op == "add" and self.ops[a] == "neg":
            return self.apply("sub", b, self.args[a][0])
        return ZERO if op == "sub" and a == b else None

    def _simplified_product(self, op: str, a: int, b: int) -> int | None:
        if a == ZERO or b == ONE:
            return a
        if b == MINUS_ONE:
            return self.apply("neg", a)
        if self.ops[a] == "neg":
            return self.apply("neg", self.apply(op, self.args[a][0], b))
        if self.ops[b] == "neg":
            return self.apply("neg", self.apply(op, a, self.args[b][0]))
        if op == "mul" and (b == ZERO or a in (ONE, MINUS_ONE)):
            return self.apply("mul", b, a)
        return None

    def reachable(self, roots: Iterable[int], enter: Callable[[int], bool] | None = None) -> list[int]:
        """The nodes that the roots need, in order of evaluation, without operands of those not entered."""
        seen = set(roots)
        stack = list(seen)
        while stack:
            node = stack.pop()
            if enter is None or enter(node):
                for arg in self.args[node]:
                    if arg not in seen:
                        seen.add(arg)
                        stack.append(arg)
        return sorted(seen)

    def varying(self, roots: Iterable[int], first: int = 0) -> list[int]:
        """As `reachable`, but only the nodes from `first` on that change during a run."""
        stages, args = self.stages, self.args
        seen = {root for root in roots if root >= first and stages[root] > PARAMETER}
        stack = list(seen)
        while stack:
            for arg in args[stack.pop()]:
                if arg >= first and stages[arg] > PARAMETER and arg not in seen:
                    seen.add(arg)
                    stack.append(arg)
        return sorted(seen)

    def symbols(self, root: int) -> list[int]:
        """The symbols in an expression that change during a run."""
        if root not in self._symbols_of:
            self._symbols_of[root] = [node for node in self.varying([root]) if self.ops[node] == "symbol"]
        return self._symbols_of[root]

    def substitute(self, root: int, replacements: Mapping[int, int], first: int = 0) -> int:
        """The expression with symbols replaced. Nodes below `first` are known to hold none of them."""
        changed: dict[int, int] = {}
        for node in self.varying([root], first):
            args = self.args[node]
            if not args:
                if node in replacements:
                    changed[node] = replacements[node]
            else:
                new = tuple([changed.get(arg, arg) for arg in args])
                if new != args:
                    changed[node] = self.apply(self.ops[node], *new)
        return changed.get(root, root)


def evaluate_safely(op: str, values: list[Any]) -> float:
    """The operation on numbers, with NaN where Python would raise."""
    try:
        return float(OPERATORS[op].evaluate(*values))
    except (ArithmeticError, ValueError):
        return math.nan
