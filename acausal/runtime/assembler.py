"""Giving graph nodes their slots, and putting them in order as programs."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import casadi
import numpy as np

from acausal.compiler.graph import ZERO, Graph
from acausal.compiler.loops import Entries, Loop
from acausal.runtime.codes import OPCODES, SECTIONS, SOLVE_LOOP, Program


class Schedule(NamedTuple):
    nodes: list[int]  # to compute, in order
    results: set[int]  # those that are read after the program has run
    needs: list[int]  # nodes that must have been computed before


class Assembler:
    """Slots and programs are only ever added, so generated code stays valid while the tables grow."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.slots: dict[int, int] = {}
        self.values = array("d")
        self.sections = {name: array("i") for name in SECTIONS}
        self.schedules: dict[int, Schedule] = {}
        self.loops: dict[Loop, int] = {}
        self._externals: dict[int, int] = {}
        self.loop_programs: list[int] = []
        self.sections["programs"].extend([0, 0] * len(Program))

    def slot(self, node: int) -> int:
        if node not in self.slots:
            graph = self.graph
            if graph.ops[node] == "element":
                self._place_results(graph.data[graph.args[node][0]])
                return self.slots[node]
            self.slots[node] = len(self.values)
            if graph.ops[node] == "table":
                self.values.extend([len(graph.data[node]), *graph.data[node]])
            elif graph.ops[node] == "external":  # its results as a table, and then room for its arguments
                size = graph.externals[graph.function_of(node)].size
                self.values.extend([size, *[0.0] * (size + len(graph.args[node]))])
            else:
                self.values.append(graph.constants.get(node) or graph.defaults.get(node, 0.0))
        return self.slots[node]

    def _place_results(self, loop: Loop) -> None:
        """A loop's results lie side by side, and an iterated loop's are its iterates."""
        if loop.iterates:
            self.slots.update(zip(loop.results, [self.slot(iterate) for iterate in loop.iterates]))
        else:
            self.slots.update({node: len(self.values) + k for k, node in enumerate(loop.results)})
            self.values.extend([0.0] * len(loop.results))

    def record(self, section: str, *fields: int) -> int:
        """Append a record, and return its number."""
        assert len(fields) == SECTIONS[section], section
        self.sections[section].extend(fields)
        return len(self.sections[section]) // len(fields) - 1

    def integers(self, numbers: Iterable[int]) -> int:
        numbers, pool = list(numbers), self.sections["pool"]
        pool.extend(numbers)
        return len(pool) - len(numbers)

    def slot_list(self, nodes: Iterable[int]) -> int:
        return self.integers(map(self.slot, nodes))

    def span(self, nodes: Sequence[int]) -> tuple[int, int]:
        return self.slot_list(nodes), len(nodes)

    def pattern(self, entries: Entries, size: int) -> tuple[int, ...]:
        """The fields of an ac_pattern. It includes the diagonal, and an order that limits fill."""
        entries = {(k, k): ZERO for k in range(size)} | entries
        places = sorted(entries, key=lambda place: place[::-1])
        rows, columns = [row for row, _ in places], [column for _, column in places]
        starts = np.searchsorted(columns, range(size + 1)).tolist()
        order = casadi.Sparsity.triplet(size, size, rows + columns, columns + rows).amd() if size > 2 else range(size)
        slots = self.slot_list(entries[place] for place in places)
        return size, self.integers(starts), self.integers(rows), slots, self.integers(order)

    def schedule(self, roots: Iterable[int], computes: Callable[[int], bool]) -> Schedule:
        args, results = self.graph.args, set(roots)
        nodes: list[int] = []
        needs: list[int] = []
        for node in self.graph.reachable(results, computes):
            if args[node]:
                (nodes if computes(node) else needs).append(node)
        return Schedule(nodes, results, needs)

    def program(self, schedule: Schedule, index: int | None = None) -> int:
        graph, slot, code = self.graph, self.slot, []
        for node in schedule.nodes:
            op = graph.ops[node]
            if op in OPCODES:
                code += [OPCODES[op], slot(node), *map(slot, graph.args[node]), 0, 0][:5]
            elif op != "element":
                code += [SOLVE_LOOP, 0, self.task(node), 0, 0]
        instructions = self.sections["instructions"]
        fields = array("i", [len(instructions) // 5, len(code) // 5])
        instructions.extend(code)
        if index is None:
            index = self.record("programs", *fields)
        self.sections["programs"][2 * index : 2 * index + 2] = fields
        self.schedules[index] = schedule
        return index

    def task(self, node: int) -> int:
        """What ac_solve_loop takes for this node: a loop's number, or -1 less that of an external."""
        graph = self.graph
        if graph.ops[node] != "external":
            return self.loop(graph.data[node])
        if node not in self._externals:
            arguments = self.span(graph.args[node][2:])
            self._externals[node] = self.record("externals", graph.function_of(node), *arguments, self.slot(node))
        return -1 - self._externals[node]

    def loop(self, loop: Loop) -> int:
        if loop in self.loops:
            return self.loops[loop]
        operands, results = self.graph.args[loop.node], self.slot(loop.results[0])
        if loop.iterates:
            given = set(operands)
            programs = [
                self.program(self.schedule(roots, lambda node: node not in given))
                for roots in (loop.residuals, loop.jacobian.values())
            ]
            self.loop_programs += programs
            lists = [self.slot_list(loop.residuals), self.slot_list(loop.nominals)]
            fields = [0, *programs, *lists, *self.pattern(loop.jacobian, loop.size)]
        else:
            fields = [self.slot_list(operands), *[0] * 9]
        flags = bool(loop.iterates), loop.linear, loop.switched
        self.loops[loop] = self.record("loops", loop.size, *flags, results, *fields)
        return self.loops[loop]

    def tables(self) -> np.ndarray:
        """All sections behind a header of their offsets and counts, as ac_create takes them."""
        self.sections["layout"][0] = len(self.values)
        header, offset = [], 2 * len(SECTIONS)
        for name, section in self.sections.items():
            header += [offset, len(section) // SECTIONS[name]]
            offset += len(section)
        return np.concatenate([np.array(part, np.int32) for part in (header, *self.sections.values())])
