"""Explaining why equations do not determine their unknowns."""

from __future__ import annotations

from collections import Counter

from acausal.compiler.elimination import Elimination
from acausal.compiler.flat import Equation, FlatModel, Symbol
from acausal.compiler.hierarchy import parent_of
from acausal.compiler.printing import cited
from acausal.compiler.sampling import Sample
from acausal.errors import ModelError, listing

# The equations are regular if dF/dx + s dF/dx' is, for almost any s.
_FREQUENCY = 0.7310585


def diagnose(flat: FlatModel) -> ModelError:
    graph, sample = flat.graph, Sample(flat.graph)
    rows: list[dict[int, float]] = []
    for equation in flat.equations:
        rows.append({})
        for symbol, value in sample.gradient(equation.residual).items():
            if (variable := graph.base(symbol)) in flat.unknowns:
                rows[-1][variable] = rows[-1].get(variable, 0.0) + value * _FREQUENCY ** graph.order(symbol)
    elimination = Elimination(rows)
    dependent = elimination.run()
    involved = sorted({k for row in dependent[:20] for k in elimination.combination(row)})
    clashing = sorted((flat.equations[k] for k in involved), key=lambda e: e.origin.kind != "equation")
    freedom = elimination.null_vector(flat.unknowns)
    loose = [symbol for node, symbol in flat.unknowns.items() if freedom[node]]
    if len(flat.equations) != len(flat.unknowns):
        return ModelError(_unbalanced(flat, clashing, loose))
    return ModelError(_singular(flat, clashing, loose))


def _part(flat: FlatModel, path: str) -> str:
    return f"{path} ({flat.parts[path].kind})" if path else flat.name


def _out_of_balance(flat: FlatModel, surplus: int) -> list[str]:
    """A component answers for its own variables; its parent for the flows and inputs that it connects.

    Parts may share out their equations unevenly, as windings and their air gap do, if the whole adds up.
    """
    own = Counter(equation.origin.owner for equation in flat.equations)
    own.subtract(parent_of(s.owner) if s.kind in ("flow", "input") else s.owner for s in flat.unknowns.values())
    whole = own.copy()
    for path in reversed([*flat.parts][1:]):
        whole[parent_of(path)] += whole[path]
    suspects = {""}
    for path in flat.parts:
        if parent_of(path) in suspects and whole[path] * surplus > 0:
            suspects.add(path)
    return [path for path in flat.parts if path in suspects and own[path] * surplus > 0]


def _unbalanced(flat: FlatModel, clashing: list[Equation], loose: list[Symbol]) -> str:
    surplus = len(flat.equations) - len(flat.unknowns)
    culprits = _out_of_balance(flat, surplus)
    parts = listing(_part(flat, path) for path in culprits)
    count = f"{abs(surplus)} equation{'s' if abs(surplus) > 1 else ''}"
    totals = f"The model has {len(flat.equations)} equations for {len(flat.unknowns)} unknowns"
    if surplus > 0:
        own = [equation for equation in clashing if equation.origin.owner in culprits] or clashing
        return f"{totals}: {count} too many, in {parts}. The surplus is among these:{cited(flat.graph, own)}"
    used = {
        flat.graph.base(s)
        for e in flat.equations
        if e.origin.kind == "equation"
        for s in flat.graph.symbols(e.residual)
    }
    suspects = sorted([s for s in loose if s.owner in culprits] or loose, key=lambda s: s.node in used)
    advice = ""
    for path in culprits:
        if flat.parts[path].hides_equations:
            advice = " A subclass keeps its base's equations only with `yield from super().equations()`."
    return (
        f"{totals}: {count} missing, in {parts}. Nothing determines {listing(s.name for s in suspects)}."
        f"{advice}\n  {suspects[0].source}"
    )


def _singular(flat: FlatModel, clashing: list[Equation], loose: list[Symbol]) -> str:
    if not clashing:
        return (
            "The model's equations cannot be solved for its unknowns. A constraint that has to be "
            "differentiated may hold a step or a no_event comparison in place of its variable."
        )
    owners = [e.origin.owner for e in clashing if e.origin.kind == "equation" and e.origin.owner]
    parts = listing(owners) or "The equations"
    joints = {equation.origin.kind for equation in clashing}
    ports = {symbol.kind for symbol in loose} & {"potential", "flow"}
    names = listing(symbol.name for symbol in loose)
    if ports == {"flow"} and "flow" not in joints:
        cause = (
            f"{parts} fix the same potential twice, so nothing determines {names}. Are ideal voltage sources in "
            "parallel or shorted, or is one shaft's motion imposed twice? Put a resistance or a spring between them."
        )
    elif ports == {"potential"} and len({s.owner for s in loose if s.kind == "potential"}) > 1 and _floats(flat, loose):
        cause = (
            f"Only differences are determined of {names}. The circuit probably has no ground: connect a "
            "Ground, or for mechanics a fixed point or an inertia, to it."
        )
    elif ports == {"potential"}:
        cause = (
            f"{parts} fix the same flow twice, so nothing determines {names}. Are ideal current sources in "
            "series or open, does a torque act on no inertia, or is a part left unconnected?"
        )
    else:
        cause = f"Some equations repeat or contradict each other, while nothing determines {names}."
    cause += flat.hint_on_open_ports([*owners, *(symbol.owner for symbol in loose)])
    return f"The model is singular. {cause} These equations depend on each other:{cited(flat.graph, clashing)}"


def _floats(flat: FlatModel, loose: list[Symbol]) -> bool:
    """Whether no part ties a loose potential to a determined one of its kind, so that all can shift together."""
    shifted = {symbol for symbol in loose if symbol.kind == "potential"}
    sides = {(symbol.owner, symbol.unit) for symbol in shifted}
    if all(s in shifted for s in flat.unknowns.values() if s.kind == "potential" and (s.owner, s.unit) in sides):
        return True
    nodes, sample = {symbol.node for symbol in shifted}, Sample(flat.graph)  # a transformer has two such sides
    return all(
        abs(sum(value for symbol, value in sample.gradient(equation.residual).items() if symbol in nodes)) < 1e-9
        for equation in flat.equations
    )
