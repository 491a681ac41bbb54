"""Solving sorted equations: each unknown becomes an expression in what is known."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Mapping
from typing import NamedTuple

from acausal.compiler.differentiation import jacobian
from acausal.compiler.flat import Equation
from acausal.compiler.graph import CONTINUOUS, DISCRETE, ONE, PARAMETER, ZERO, Graph
from acausal.compiler.index_reduction import SingularError
from acausal.compiler.linear_terms import LinearTerms, linear_terms, remainder
from acausal.compiler.loops import LARGEST_INVERSE, LARGEST_VARYING_INVERSE, Loop
from acausal.compiler.matching import Matching
from acausal.compiler.printing import cited
from acausal.compiler.tearing import tear
from acausal.errors import ModelError, listing


class Block(NamedTuple):
    equations: list[Equation]
    unknowns: list[int]
    tears: list[int]
    linear: bool


class Solver:
    """Extends `values`, which maps symbols to expressions, block by block.

    `setting(symbol, name)` gives a guess or nominal value. A `lenient` solver takes the smallest
    solution wherever a varying coefficient vanishes, as a start often needs.
    """

    def __init__(
        self, graph: Graph, values: dict[int, int], setting: Callable[[int, str], int | None], lenient: bool = False
    ) -> None:
        self._graph = graph
        self._setting = setting
        self._lenient = lenient
        self.values = values
        self.blocks: list[Block] = []
        self.loops: list[Loop] = []
        self.divisors: dict[int, Block] = {}  # expressions in parameters that must not be zero

    def solve(self, equations: list[Equation], unknowns: set[int], discrete: Mapping[int, Equation]) -> None:
        graph = self._graph
        everything = [*equations, *discrete.values()]
        owners = {len(equations) + k: symbol for k, symbol in enumerate(discrete)}
        incidence = [[s for s in graph.symbols(e.residual) if s in unknowns] for e in everything]
        matching = Matching(incidence.__getitem__)
        if len(equations) != len(unknowns) or matching.match(range(len(equations))):
            raise SingularError
        for k, symbol in owners.items():
            matching.column_of[k], matching.row_of[symbol] = symbol, k
        for k, equation in enumerate(everything if discrete else ()):
            incidence[k] += [symbol for symbol in graph.symbols(equation.residual) if symbol in discrete]
        for indices in matching.blocks():
            block = Block([everything[k] for k in indices], [matching.column_of[k] for k in indices], [], True)
            if any(k in owners for k in indices):
                self._discrete(block)
            else:
                block = self._continuous(block)
            self.blocks.append(block)

    def _discrete(self, block: Block) -> None:
        graph, symbol, equation = self._graph, block.unknowns[0], block.equations[0]
        if len(block.unknowns) > 1 or symbol in graph.symbols(equation.rhs):
            raise ModelError(
                f"{listing(graph.names[s] for s in block.unknowns)} depend on themselves at an event. Read one "
                f"of them through pre(...), its value before the event.{cited(graph, block.equations[::-1])}"
            )
        value = graph.substitute(equation.rhs, self.values)
        if graph.stages[value] == CONTINUOUS and equation.origin.kind != "when":
            raise ModelError(
                f"The discrete variable {graph.names[symbol]} is equated with something that varies "
                f"continuously. Sample it with when, or declare a Variable.\n  {equation.origin}"
            )
        self.values[symbol] = graph.append("hold", (value,), DISCRETE)

    def _continuous(self, block: Block) -> Block:
        graph, among = self._graph, set(block.unknowns)
        terms = [linear_terms(graph, equation.residual, among) for equation in block.equations]
        block = block._replace(linear=not any(split.nonlinear for split in terms))
        if len(among) == 1 and block.linear:
            if not terms[0].coefficients:
                raise SingularError
            coefficient = graph.substitute(terms[0].coefficients[block.unknowns[0]], self.values)
            if not self._may_vanish([coefficient]):
                if graph.stages[coefficient] <= PARAMETER and not graph.constants.get(coefficient):
                    self.divisors.setdefault(coefficient, block)
                self._assign(block.equations[0], block.unknowns[0], terms[0], self.values)
                return block
        return block._replace(tears=self._loop(block, terms))

    def _may_vanish(self, entries: list[int]) -> bool:
        graph = self._graph
        if self._lenient:
            return any(graph.stages[entry] > PARAMETER for entry in entries)
        return any(graph.stages[node] == DISCRETE for node in graph.varying(entries))

    def _assign(
        self, equation: Equation, symbol: int, terms: LinearTerms, values: dict[int, int] | ChainMap[int, int]
    ) -> None:
        graph = self._graph
        coefficient = graph.substitute(terms.coefficients[symbol], values)
        rest = graph.apply("neg", graph.substitute(graph.substitute(equation.residual, {symbol: ZERO}), values))
        if graph.stages[coefficient] < graph.stages[rest] == CONTINUOUS:
            values[symbol] = graph.apply("mul", rest, graph.apply("div", ONE, coefficient))
        else:
            values[symbol] = graph.apply("div", rest, coefficient)

    def _loop(self, block: Block, terms: list[LinearTerms]) -> list[int]:
        graph = self._graph
        guessed = set() if block.linear else {s for s in block.unknowns if self._setting(s, "guess") is not None}
        tears, steps, open_equations = tear(graph, terms, guessed)
        if len(tears) != len(open_equations):
            raise SingularError
        iterates = [graph.symbol(graph.names[symbol], CONTINUOUS) for symbol in tears]
        trial = ChainMap(dict(zip(tears, iterates)), self.values)
        for k, symbol in steps:
            self._assign(block.equations[k], symbol, terms[k], trial)
        residuals = [graph.substitute(block.equations[k].residual, trial) for k in open_equations]
        loop = Loop(len(tears), tears, block.equations, block.linear, False)
        solution = self._by_inverse(loop, residuals, iterates, block) if block.linear and tears else None
        if solution is None:
            solution = self._by_iteration(loop, residuals, iterates) if tears else []
        if loop.results:
            self.loops.append(loop)
        self.values.update(zip(tears, solution))
        for k, symbol in steps:
            self._assign(block.equations[k], symbol, terms[k], self.values)
        return tears

    def _by_inverse(self, loop: Loop, residuals: list[int], iterates: list[int], block: Block) -> list[int] | None:
        graph, size, first = self._graph, loop.size, iterates[0]
        if size > LARGEST_INVERSE:
            return None
        rows = [linear_terms(graph, residual, set(iterates), first) for residual in residuals]
        matrix = [row.coefficients.get(iterate, ZERO) for row in rows for iterate in iterates]
        rests = [remainder(graph, residual, row, first) for residual, row in zip(residuals, rows)]
        stage = max(PARAMETER, *(graph.stages[entry] for entry in matrix))
        if stage == CONTINUOUS and size > LARGEST_VARYING_INVERSE:
            return None
        loop.switched = self._may_vanish(matrix)
        if size == 1 and stage == PARAMETER:
            self.divisors.setdefault(matrix[0], block)
            inverse = [graph.apply("div", ONE, matrix[0])]
        else:
            inverse = loop.place(graph, "invert", matrix, stage)

        def product(entries: list[int], k: int, vector: list[int]) -> int:
            return graph.total(graph.apply("mul", *pair) for pair in zip(entries[k * size :], vector))

        solution = [graph.apply("neg", product(inverse, k, rests)) for k in range(size)]
        for k, rest in enumerate(rests if loop.switched else ()):
            miss = graph.apply("abs", graph.apply("add", product(matrix, k, solution), rest))
            allowed = graph.apply("mul", graph.constant(1e-6), graph.apply("add", ONE, graph.apply("abs", rest)))
            loop.defects.append(graph.apply("sub", miss, allowed))
        return solution

    def _by_iteration(self, loop: Loop, residuals: list[int], iterates: list[int]) -> list[int]:
        graph = self._graph
        loop.iterates, loop.residuals = iterates, residuals
        loop.jacobian = jacobian(graph, residuals, iterates)
        loop.switched = self._may_vanish(list(loop.jacobian.values()))
        loop.guesses = [self._setting(symbol, "guess") or ZERO for symbol in loop.unknowns]
        loop.nominals = [self._setting(symbol, "nominal") or ONE for symbol in loop.unknowns]
        roots = [*residuals, *loop.jacobian.values()]
        inner = set(iterates)
        for node in graph.varying(roots, iterates[0]):
            if not inner.isdisjoint(graph.args[node]):
                inner.add(node)
        given = {*roots, *loop.nominals, *(arg for node in inner for arg in graph.args[node])} - inner
        return loop.place(graph, "newton", sorted(given), CONTINUOUS)
