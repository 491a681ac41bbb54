"""A model's variables as FMI sees them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from acausal import Model
from acausal.compiler.flat import Symbol
from acausal.compiler.graph import DISCRETE, TIME, ZERO
from fmu.exporting.names import fmi_names

# As fmu_role in fmu_model.h.
Role = IntEnum("Role", "CALCULATED PARAMETER START INPUT INPUT_RATE INDICATOR", start=0)


@dataclass(eq=False)
class FmiVariable:
    declared: str  # its name in the model
    node: int
    unit: str = "1"
    doc: str = ""
    causality: str = "local"
    variability: str = "continuous"
    role: Role = Role.CALCULATED
    first: int | None = None  # the settable node of its start value
    number: int = -1  # among the inputs or the watches
    state: FmiVariable | None = None  # of which it is the derivative
    restarts: bool = False
    settings: dict[str, int] = field(default_factory=dict)  # the nodes of start, min, max and nominal
    numbers: dict[str, float] = field(default_factory=dict)  # and their values
    name: str = ""
    reference: int = 0

    @property
    def description(self) -> str:
        """On one line, and with the declared name if FMI cannot have that."""
        return " ".join(f"{self.doc} {'' if self.name == self.declared else f'({self.declared})'}".split())


class Interface:
    """The variables in the order of their references: time first, and the event indicators last."""

    def __init__(self, model: Model) -> None:
        # A model's image grows with what it is asked, which must not show in the archive.
        self.executable = executable = model._executable.fresh()
        self.flat, self.graph, self.ode, self.image = (
            executable.flat,
            executable.graph,
            executable.ode,
            executable.image,
        )
        self._declared = {name: self._variable(symbol) for name, symbol in self.flat.symbols.items()}
        self.variables = [FmiVariable("time", TIME, "s", "simulated time", "independent"), *self._declared.values()]
        self._add_synonyms()
        self.plan = self._plan_start()
        self.outputs = self._choose_outputs(model)
        self.states, self.rates = self._add_states()
        self.inputs = self._add_inputs()
        self.indicators = self._add_indicators()
        self._name_variables()
        self._evaluate_settings()

    def _variable(self, symbol: Symbol) -> FmiVariable:
        variable = FmiVariable(symbol.name, self.executable.node(symbol.name), symbol.unit, symbol.doc)
        variable.settings = {key: node for key, node in symbol.settings.items() if key in ("min", "max", "nominal")}
        if symbol.kind == "parameter":
            variable.causality, variable.variability = "calculatedParameter", "fixed"
            if symbol.node in self.graph.defaults:
                variable.causality = "parameter"
                self._make_settable(variable, Role.PARAMETER, symbol.node)
        elif self.graph.stages[variable.node] == DISCRETE:
            variable.variability = "discrete"
        return variable

    def _add_synonyms(self) -> None:
        """A declaration's second names can be read, but only its first can be set."""
        for synonym, name in self.flat.synonyms.items():
            first = self._declared[name]
            causality = "calculatedParameter" if first.variability == "fixed" else "local"
            self._add(FmiVariable(synonym, first.node, first.unit, first.doc, causality, first.variability))

    @staticmethod
    def _make_settable(variable: FmiVariable, role: Role, first: int) -> None:
        variable.role, variable.first, variable.settings["start"] = role, first, first

    def _plan_start(self) -> int:
        """Plan as `simulate` does, but with a start value that can be set for each state that it assumes."""
        graph, planner = self.graph, self.image.planner
        names = list(planner.declared)
        zeros = [name for name in names if graph.defaults.get(planner.value(name)) == 0]
        for symbol in planner.plan(names, zeros).assumed:
            name, guess = graph.names[symbol], self.ode.setting(symbol, "guess") or ZERO
            if name in self._declared and name not in names and guess in graph.constants:
                graph.defaults[graph.setter(planner.value(name))] = graph.constants[guess]
                names.append(name)
        for name in [*names, *self._held_from_start()]:
            if planner.value(name) in graph.defaults:
                self._make_settable(self._declared[name], Role.START, planner.value(name))
        return self.image.plan(names, zeros)

    def _held_from_start(self) -> list[str]:
        """The discrete variables that keep their start value until an event assigns them."""
        flat = self.flat
        computed = {self.graph.names.get(equation.lhs) for equation in flat.initial_equations}
        defined = {holder for holder, equation in flat.definitions.items() if equation.origin.kind != "when"}
        return [name for name, holder in flat.discretes.items() if holder not in defined and name not in computed]

    def _choose_outputs(self, model: Model) -> list[FmiVariable]:
        inputs = set(model.inputs)
        outputs = [self._declared[name] for name in model.outputs if name not in inputs]
        for variable in outputs:
            variable.causality = "output"
        return outputs

    def _add(self, variable: FmiVariable) -> FmiVariable:
        self.variables.append(variable)
        return variable

    def _add_states(self) -> tuple[list[FmiVariable], list[FmiVariable]]:
        ode, states, rates = self.ode, [], []
        chosen = {state: k for k, state in enumerate(state for group in ode.state_sets for state in group.states)}
        restarted = {restart.target for restart in ode.events.restarts}
        for node, rate in zip(ode.states, ode.rates):
            name = self.graph.names[node]
            if node in chosen:
                state = self._add(FmiVariable(f"chosen_state[{chosen[node]}]", node, doc=name))
            else:
                state = self._declared.get(name) or self._add(FmiVariable(name, node, self._unit(name)))
            state.restarts = node in restarted
            states.append(state)
            name = f"der({state.declared})"
            rates.append(self._add(FmiVariable(name, rate, self._unit(name), state=state)))
        return states, rates

    def _unit(self, name: str) -> str:
        inner = name
        while inner.startswith("der(") and inner not in self._declared:
            inner = inner[4:-1]
        return self.executable.unit(name) if inner in self._declared and self._declared[inner].unit != "1" else "1"

    def _add_inputs(self) -> list[FmiVariable]:
        """An input's derivative is an input too if the model needs it, for no importer could supply it otherwise."""
        graph, inputs = self.graph, []
        roots = [variable.node for variable in self.variables] + [watch.operand for watch in self.image.watches]
        needed = set(graph.varying(roots))
        for number, symbol in enumerate(self.flat.inputs):
            variable = self._declared[symbol.name]
            variable.causality, variable.number = "input", number
            self._make_settable(variable, Role.INPUT, self.image.first_values[symbol.name])
            inputs.append(variable)
            if graph.rate(symbol.node) in needed:
                name, doc = f"der({symbol.name})", f"rate of change of {symbol.name}, which the model needs"
                rate = FmiVariable(name, graph.rate(symbol.node), self._unit(name), doc, "input")
                rate.role, rate.number, rate.settings = Role.INPUT_RATE, number, {"start": ZERO}
                inputs.append(self._add(rate))
        return inputs

    def _add_indicators(self) -> list[FmiVariable]:
        return [
            self._add(
                FmiVariable(
                    f"event_indicator[{k}]",
                    watch.operand,
                    doc=self.graph.names[watch.held],
                    role=Role.INDICATOR,
                    number=k,
                )
            )
            for k, watch in enumerate(self.image.state_watches)
        ]

    def _name_variables(self) -> None:
        ranked = sorted(self.variables[1:], key=lambda variable: variable.causality == "local")
        self.variables[0].name = "time"
        for variable, name in zip(ranked, fmi_names([variable.declared for variable in ranked])):
            variable.name = name
        for reference, variable in enumerate(self.variables):
            variable.reference = reference

    def _evaluate_settings(self) -> None:
        """Bounds that depend on parameters are left out, since the XML could not follow those."""
        graph = self.graph
        known = graph.constants | graph.defaults
        if derived := [v.settings["start"] for v in self.inputs if v.settings["start"] not in known]:
            known.update(zip(derived, self.executable.evaluate(derived, np.zeros(self.image.row_size), {})[:, 0]))
        for variable in self.variables:
            for key, node in variable.settings.items():
                value = float((known if key == "start" else graph.constants).get(node, math.nan))
                if key == "start" or (math.isfinite(value) and (key != "nominal" or value > 0)):
                    variable.numbers[key] = value
