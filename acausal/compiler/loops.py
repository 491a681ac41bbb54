"""The algebraic loops that are left for the runtime."""

from __future__ import annotations

from dataclasses import dataclass, field

from acausal.compiler.flat import Equation
from acausal.compiler.graph import Graph

# Above these numbers of tears, a sparse factorisation is cheaper than an inverse. loops.c knows the first.
LARGEST_INVERSE = 24
LARGEST_VARYING_INVERSE = 10

Entries = dict[tuple[int, int], int]  # a sparse matrix of nodes, by row and column


@dataclass(eq=False)
class Loop:
    """A system that the runtime solves: by an inverse (the node `invert`) or by iteration (`newton`)."""

    size: int
    unknowns: list[int]
    equations: list[Equation]
    linear: bool
    switched: bool  # it may be singular in some modes, and then takes the smallest solution
    node: int = -1
    results: list[int] = field(default_factory=list)  # the inverse by rows, or the solution
    defects: list[int] = field(default_factory=list)  # positive where a singular system is contradictory
    iterates: list[int] = field(default_factory=list)
    guesses: list[int] = field(default_factory=list)
    nominals: list[int] = field(default_factory=list)
    residuals: list[int] = field(default_factory=list)  # in the iterates
    jacobian: Entries = field(default_factory=dict)
    linearised: list[int] = field(default_factory=list)  # made when first needed for a Jacobian

    def place(self, graph: Graph, op: str, args: list[int], stage: int) -> list[int]:
        """Give the loop its node, and return its results."""
        count = self.size**2 if op == "invert" else self.size
        self.node = graph.append(op, tuple(args), stage, self)
        self.results = [graph.append("element", (self.node,), stage, k) for k in range(count)]
        return self.results

    def solved_residuals(self, graph: Graph) -> list[int]:
        """An iterated loop's residuals in terms of its solution."""
        solved = dict(zip(self.iterates, self.results))
        return [graph.substitute(residual, solved, self.iterates[0]) for residual in self.residuals]
