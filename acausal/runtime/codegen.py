"""C for the programs that a run spends its time in, and the sources of the runtime itself."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from acausal.compiler.operators import OPERATORS
from acausal.runtime.assembler import Assembler, Schedule
from acausal.runtime.codes import codes_header
from acausal.runtime.image import Image

# Compile time grows much faster than a function's length, so long programs are cut into pieces.
_PIECE = 400
_OPERAND = re.compile(r"\b[ABC]\b")
_PREAMBLE = """\
#include "model.h"
#include "functions.h"

#ifndef AC_API
#define AC_API
#endif
#ifdef __GNUC__
#define PIECE static __attribute__((noinline)) void
#else
#define PIECE static void
#endif
"""


@cache
def runtime_sources() -> dict[str, str]:
    """The runtime's files by name. `runtime.c` includes all its other C files, for a build in one unit."""
    folder = Path(__file__).parent / "c"
    files = {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.[ch]"))}
    unit = "".join(f'#include "{name}"\n' for name in files if name.endswith(".c"))
    return files | {"codes.h": codes_header(), "runtime.c": unit}


def hot_size(image: Image) -> int:
    return sum(len(image.assembler.schedules[index].nodes) for index in image.hot_programs)


def native_count(image: Image) -> int:
    return max(image.hot_programs) + 1


def native_source(image: Image) -> str:
    """Defines `ac_natives`, with `native_count` entries. It holds no text of the user's."""
    lines = [_PREAMBLE]
    for index in image.hot_programs:
        lines += _program(image.assembler, index)
    names = (f"program_{k}" if k in image.hot_programs else "0" for k in range(native_count(image)))
    return "\n".join([*lines, f"AC_API const ac_native ac_natives[] = {{{', '.join(names)}}};", ""])


def c_number(value: float) -> str:
    if math.isfinite(value):
        return repr(float(value))
    return "NAN" if math.isnan(value) else "INFINITY" if value > 0 else "-INFINITY"


def _program(assembler: Assembler, index: int) -> Iterator[str]:
    graph, schedule = assembler.graph, assembler.schedules[index]
    pieces = _pieces(assembler, schedule)
    piece_of = {node: k for k, piece in enumerate(pieces) for node in piece}
    stored = schedule.results | {
        arg for node, k in piece_of.items() for arg in graph.args[node] if piece_of.get(arg) != k
    }
    calls = []
    for k, piece in enumerate(pieces):
        if graph.ops[piece[0]] not in OPERATORS:
            calls.append(f"    if ((failure = solve(instance, {assembler.task(piece[0])}))) status = failure;")
            continue
        calls.append(f"    piece_{index:d}_{k}(v);")
        yield f"PIECE piece_{index:d}_{k}(double *restrict v) {{"
        local: set[int] = set()
        phasors: dict[str, str] = {}
        for node in piece:
            slot, expression = assembler.slots[node], _expression(assembler, node, local)
            if graph.ops[node] in ("sin", "cos"):
                both, _, part = expression.rpartition(".")
                if both not in phasors:
                    phasors[both] = f"p{slot}"
                    yield f"    const ac_phasor p{slot} = {both};"
                expression = f"{phasors[both]}.{part}"
            yield f"    const double a{slot} = {expression};"
            if node in stored or graph.ops[node] == "hold":
                yield f"    v[{slot}] = a{slot};"
            local.add(node)
        yield "}"
    yield f"static int program_{index:d}(double *v, void *instance, ac_solver solve) {{"
    yield from ["    int status = 0, failure;", "    (void)v, (void)instance, (void)solve, (void)failure;", *calls]
    yield "    return status;\n}\n"


def _pieces(assembler: Assembler, schedule: Schedule) -> list[list[int]]:
    """Runs of plain operations, and each loop on its own."""
    ops = assembler.graph.ops
    pieces: list[list[int]] = []
    for node in schedule.nodes:
        if ops[node] == "element":
            continue
        if pieces and ops[node] in OPERATORS and ops[pieces[-1][0]] in OPERATORS and len(pieces[-1]) < _PIECE:
            pieces[-1].append(node)
        else:
            pieces.append([node])
    return pieces


def _expression(assembler: Assembler, node: int, local: set[int]) -> str:
    graph = assembler.graph

    def operand(match: re.Match[str]) -> str:
        arg = graph.args[node]["ABC".index(match[0])]
        if arg in graph.constants:
            return f"({c_number(graph.constants[arg])})"
        return f"a{assembler.slots[arg]}" if arg in local else f"v[{assembler.slots[arg]}]"

    return _OPERAND.sub(operand, OPERATORS[graph.ops[node]].c)
