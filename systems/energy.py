"""The energy balance of a run, from its parts' `source_power`, `loss_power` and `energy`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from acausal import InputError, Point, Result
from acausal.analysis.point import read_conditions
from acausal.analysis.result import simulate
from acausal.analysis.saved import SavedResult
from acausal.compiler.flat import FlatModel, Origin, Symbol, equate
from acausal.compiler.graph import CONTINUOUS
from acausal.runtime.codegen import hot_size
from acausal.runtime.conditions import Conditions
from acausal.runtime.executable import Executable

# Steps times operations. Below this, interpreting the run is quicker than compiling it.
_WORTH_COMPILING = 5e7


@dataclass(frozen=True)
class Balance:
    """Energies in J over a whole run, by part.

    `sources` is what each source gave, net, and is negative for a load. `stores` is the gain in stored energy.
    `machines` is the work of each electric machine's air-gap torque.
    """

    sources: dict[str, float]
    losses: dict[str, float]
    stores: dict[str, float]
    machines: dict[str, float]

    @property
    def drawn(self) -> float:
        return _positive(self.sources.values())

    @property
    def delivered(self) -> float:
        """What the loads took."""
        return _positive(-energy for energy in self.sources.values())

    @property
    def lost(self) -> float:
        return sum(self.losses.values())

    @property
    def stored(self) -> float:
        return sum(self.stores.values())

    @property
    def turnover(self) -> float:
        """All that sources and stores gave, or all that was taken if that is more."""
        taken = [*(-energy for energy in self.sources.values()), *self.losses.values(), *self.stores.values()]
        return max(_positive(taken), _positive(-energy for energy in taken))

    @property
    def residual(self) -> float:
        """What no part accounts for."""
        return self.drawn - self.delivered - self.lost - self.stored

    @property
    def error(self) -> float:
        """The residual's size as a part of the turnover."""
        return abs(self.residual) / self.turnover if self.turnover else 0.0

    @property
    def efficiency(self) -> float:
        """What the loads took, over what was drawn or came out of stores. NaN if there is no load."""
        given = self.drawn + max(0.0, -self.stored)
        return self.delivered / given if self.delivered and given else np.nan

    def machine_efficiency(self, machine: str) -> float:
        """A machine's air-gap work over that work and the losses inside the machine. NaN unless it did work."""
        work = self.machines[machine]
        lost = sum(energy for part, energy in self.losses.items() if part.startswith(f"{machine}."))
        return work / (work + lost) if work > 0 else np.nan


def energy_balance(result: Result) -> Balance:
    """The balance from the result's first row to its last.

    Rows would alias under PWM and miss short pulses, so the run is repeated with an integrator on each power.
    """
    require_live(result, "An energy balance")
    flat = result._executable.flat
    sources, losses, stores = (_named(flat, name) for name in ("source_power", "loss_power", "energy"))
    torques, speeds = _named(flat, "torque"), _named(flat, "speed")
    shafts = {part: (torques[part], speeds[part]) for part in torques if part in speeds and _is_machine(flat, part)}
    powers = [*((name,) for name in (*sources.values(), *losses.values())), *shafts.values()]
    metered = _metered(result, powers) if powers else result

    def gain(name: str) -> float:
        values = metered[name]
        return float(np.sum(values[-1] - values[0]))

    return Balance(
        {part: gain(_meter(name)) for part, name in sources.items()},
        {part: gain(_meter(name)) for part, name in losses.items()},
        {part: gain(name) for part, name in stores.items()},
        {part: gain(_meter(*factors)) for part, factors in shafts.items()},
    )


def require_live(result: Result, what: str) -> None:
    """Refuses a result whose run cannot be repeated."""
    if isinstance(result, SavedResult):
        raise InputError(f"{what} needs the model, and a result from load_result holds only values. Simulate again.")
    if not isinstance(result, Result) or not len(result.time):
        raise InputError(f"{what} needs a result of simulate that has at least one row.")


def _positive(energies: Iterable[float]) -> float:
    return sum(energy for energy in energies if energy > 0)


def _named(flat: FlatModel, name: str) -> dict[str, str]:
    """By part, the full name of its variable of this name. The top part goes by the model's name."""
    symbols = ((part, flat.symbols.get(f"{part}.{name}" if part else name)) for part in flat.parts)
    return {part or flat.name: symbol.name for part, symbol in symbols if symbol and symbol.kind != "parameter"}


def _is_machine(flat: FlatModel, part: str) -> bool:
    return f"{part}.inertia" in flat.parts and f"{part}.support.phi" in flat.symbols


def _meter(*factors: str) -> str:
    return f"the integral of {' * '.join(factors)}"


def _metered(result: Result, powers: list[tuple[str, ...]]) -> Result:
    """The first and last row of the same run, with a meter on each power, which is a product of variables."""
    original, ends = result._executable, result.time[[0, -1]]
    # Measured against the largest flow of energy, a meter on a power near zero does not shorten the steps.
    sample = result._rows[:: 1 + len(result.time) // 500]
    nodes = [original.node(factors[0]) for factors in powers if len(factors) == 1]
    flows = np.abs(original.evaluate(nodes, sample, result._settings))
    nominal = 0.01 * float(np.nan_to_num(flows).mean(axis=1).max(initial=0) * np.ptp(ends)) or 1.0

    def add_meters(flat: FlatModel) -> None:
        graph = flat.graph
        for factors in powers:
            first, *others = (flat.symbols[factor] for factor in factors)
            power = graph.apply("mul", first.node, others[0].node) if others else first.node
            name, settings = _meter(*factors), {"nominal": graph.constant(nominal)}
            node = graph.symbol(name, CONTINUOUS)
            meter = Symbol(name, "variable", "J", "", first.owner, first.source, None, node, settings)
            flat.symbols[name] = flat.unknowns[node] = meter
            flat.equations.append(equate(graph, graph.rate(node), power, Origin(first.owner, first.source)))

    twin = original.fresh(add_meters)
    twin.compiled &= result.statistics["steps"] * hot_size(twin.image) > _WORTH_COMPILING
    conditions = _carried_over(result, twin)
    return simulate(twin, replace(result._request, conditions=conditions, stop=float(ends[1]), times=ends))


def _carried_over(result: Result, twin: Executable) -> Conditions:
    """A run's conditions in the slots and plans of another build of its model."""
    original, conditions = result._executable, result._request.conditions
    slots = dict(zip(_settable_slots(original), _settable_slots(twin)))
    settings = {slots[slot]: value for slot, value in conditions.settings.items() if slot in slots}
    if conditions.row is not None:
        point = Point(original, conditions.row, conditions.settings, after_event=True)
        start = read_conditions(twin, None, None, point, result._request.begin)
        return replace(start, settings=settings, tables=conditions.tables)
    names, zeros = next(key for key, number in original.image.plan_numbers.items() if number == conditions.plan)
    return replace(conditions, settings=settings, plan=twin.image.plan(names, zeros))


def _settable_slots(executable: Executable) -> list[int]:
    return [executable.image.setting_slot(symbol) for symbol in [*executable.flat.parameters, *executable.flat.inputs]]
