"""C for the programs that a run spends its time in, and the sources of the runtime itself."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Iterator
from functools import cache
from pathlib import Path

from acausal.compiler.graph import TIME
from acausal.compiler.operators import OPERATORS
from acausal.runtime.assembler import Assembler, Schedule
from acausal.runtime.codes import Program, codes_header
from acausal.runtime.image import Image

# Compile time grows much faster than a function's length, so long programs are cut into pieces.
_PIECE = 400
# Beyond this many operations, compiling takes longer than most runs would gain from it.
_LARGEST_COMPILED = 12_000
# Models up to these sizes get a step of their own, with six copies of their rates.
_MOST_INLINED_OPERATIONS, _MOST_INLINED_STATES = 150, 12
_OPERAND = re.compile(r"\b[ABC]\b")
_PREAMBLE = """\
#include "model.h"
#include "functions.h"
#include "stages.h"

#ifndef AC_API
#define AC_API
#endif
#ifdef __GNUC__
#define PIECE static __attribute__((noinline)) void
#define INLINE static inline __attribute__((always_inline)) void
#else
#define PIECE static void
#define INLINE static inline void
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


def is_worth_compiling(image: Image) -> bool:
    return hot_size(image) <= _LARGEST_COMPILED


def native_count(image: Image) -> int:
    return max(Program.STAGES, *image.hot_programs) + 1


def native_source(image: Image) -> str:
    """Defines `ac_natives`, with `native_count` entries. It holds no text of the user's."""
    lines = [_PREAMBLE]
    for index in image.hot_programs:
        lines += _program(image.assembler, index)
    programs = set(image.hot_programs)
    if _suits_inlining(image):
        lines += _inline_stages(image)
        programs.add(Program.STAGES)
    names = (f"program_{k}" if k in programs else "0" for k in range(native_count(image)))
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
        yield from _statements(assembler, piece, {}, stored)
        yield "}"
    yield f"static int program_{index:d}(double *v, void *instance, ac_solver solve) {{"
    yield from ["    int status = 0, failure;", "    (void)v, (void)instance, (void)solve, (void)failure;", *calls]
    yield "    return status;\n}\n"


def _statements(assembler: Assembler, nodes: list[int], local: dict[int, str], stored: Container[int]) -> Iterator[str]:
    """Computes the nodes. `local` names those that are not to be read from their slots, and gains these."""
    ops = assembler.graph.ops
    phasors: dict[str, str] = {}
    for node in nodes:
        slot, expression = assembler.slots[node], _expression(assembler, node, local)
        if ops[node] in ("sin", "cos"):
            both, _, part = expression.rpartition(".")
            if both not in phasors:
                phasors[both] = f"p{slot}"
                yield f"    const ac_phasor p{slot} = {both};"
            expression = f"{phasors[both]}.{part}"
        yield f"    const double a{slot} = {expression};"
        if node in stored or ops[node] == "hold":
            yield f"    v[{slot}] = a{slot};"
        local[node] = f"a{slot}"


def _suits_inlining(image: Image) -> bool:
    nodes, ode = image.assembler.schedules[Program.RATES].nodes, image.ode
    is_small = len(nodes) <= _MOST_INLINED_OPERATIONS and 0 < len(ode.states) <= _MOST_INLINED_STATES
    return is_small and not ode.events.delays and all(image.graph.ops[node] in OPERATORS for node in nodes)


def _inline_stages(image: Image) -> Iterator[str]:
    assembler, ode = image.assembler, image.ode
    local = {TIME: "t", **{state: f"x[{k}]" for k, state in enumerate(ode.states)}}
    yield f"#define AC_STATES {len(ode.states)}"
    yield "INLINE inline_rates(const double *v, double t, const double *x, double *rates) {"
    yield "    (void)v, (void)t, (void)x;"
    yield from _statements(assembler, assembler.schedules[Program.RATES].nodes, local, ())
    yield from (f"    rates[{k}] = {_operand(assembler, rate, local)};" for k, rate in enumerate(ode.rates))
    yield "}"
    yield f"static int program_{Program.STAGES:d}(double *v, void *stages, ac_solver solve) {{"
    yield from ["    const ac_stages *job = stages;", "    (void)solve;", "    AC_INLINE_STAGES", "}\n"]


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


def _operand(assembler: Assembler, node: int, local: dict[int, str]) -> str:
    if node in assembler.graph.constants:
        return f"({c_number(assembler.graph.constants[node])})"
    return local.get(node) or f"v[{assembler.slots[node]}]"


def _expression(assembler: Assembler, node: int, local: dict[int, str]) -> str:
    args, template = assembler.graph.args[node], OPERATORS[assembler.graph.ops[node]].c
    return _OPERAND.sub(lambda match: _operand(assembler, args["ABC".index(match[0])], local), template)
