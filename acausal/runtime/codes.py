"""The numbers that Python and C must agree on, and the header that tells C."""

from __future__ import annotations

from enum import IntEnum

from acausal.compiler.operators import OPERATORS


class Status(IntEnum):
    OK = 0
    PAUSED = 1
    ROWS_FULL = 2
    OUT_OF_MEMORY = 3
    BAD_PARAMETER = 4
    START_CONFLICT = 5
    SINGULAR = 6
    LOOP_FAILED = 7
    NOT_FINITE = 8
    STEP_COLLAPSED = 9
    STALLED = 10
    NO_CONSISTENT_MODE = 11
    ENDLESS_EVENT = 12
    CHATTERING = 13
    REQUIREMENT_FAILED = 14
    CALL_FAILED = 15
    TOO_MANY_EVENTS = 16


class Program(IntEnum):
    """The programs that every model has. Those of loops, starts and outputs follow them."""

    PARAMETERS = 0
    RATES = 1
    WATCHES = 2
    EVENT = 3
    BEFORE_EVENT = 4
    JACOBIAN = 5
    DELAYS = 6
    DEFECTS = 7
    FRAGILE = 8
    STATE_SETS = 9
    RECORDED = 10
    STAGES = 11  # only ever as generated code


Method = IntEnum("Method", "AUTO EXPLICIT IMPLICIT", start=0)
WatchKind = IntEnum("WatchKind", "POSITIVE FLOOR CELL", start=0)
MemoryKind = IntEnum("MemoryKind", "CONTINUOUS EXPRESSION VARIABLE", start=0)
Figure = IntEnum("Figure", "TIME FAULT_INDEX STEPS REJECTIONS EVALUATIONS JACOBIANS EVENTS METHOD_SWITCHES", start=0)
RESUME, RESUME_AFTER_EVENT = -1, -2

OPCODES = {name: code for code, name in enumerate(OPERATORS)}
SOLVE_LOOP = len(OPCODES)

# The sections of model.h, with the number of integers in each one's records.
SECTIONS = {
    "layout": 11, "pool": 1, "instructions": 5, "programs": 2, "loops": 15, "states": 2, "inputs": 3, "watches": 7,
    "memories": 3, "restarts": 4, "samplers": 3, "delays": 4, "calls": 5, "defects": 2, "state_sets": 7, "plans": 11,
    "parameter_checks": 1, "requirements": 1, "fragile": 1, "externals": 4,
}  # fmt: skip


def codes_header() -> str:
    enums: dict[str, type[IntEnum]] = {"": Status, "PROGRAM_": Program, "METHOD_": Method, "FIGURE_": Figure}
    enums |= {"WATCH_": WatchKind, "MEMORY_": MemoryKind}
    lines = ["/* Written by acausal/runtime/codes.py. */", "#ifndef AC_CODES_H", "#define AC_CODES_H"]
    for prefix, members in enums.items():
        lines += ["enum {", ",\n".join(f"    AC_{prefix}{member.name} = {member.value}" for member in members), "};"]
    lines.append(f"enum {{ AC_RESUME = {RESUME}, AC_RESUME_AFTER_EVENT = {RESUME_AFTER_EVENT} }};")
    lines.append(" \\\n    ".join(["#define AC_SECTIONS(X)", *(f"X({name})" for name in SECTIONS)]))
    operations = (f"X({OPCODES[name]}, {operator.c})" for name, operator in OPERATORS.items())
    lines.append(" \\\n    ".join(["#define AC_OPERATIONS(X)", *operations]))
    return "\n".join([*lines, "#endif", ""])
