"""A model that is ready to run: its image, its machine code, and its names."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from acausal.arguments import one_of
from acausal.compiler.flat import FlatModel
from acausal.compiler.graph import TIME
from acausal.compiler.ode import Ode
from acausal.errors import UnknownNameError, suggestion
from acausal.runtime.binding import Instance, Natives
from acausal.runtime.codegen import is_worth_compiling
from acausal.runtime.image import Image

_BACKENDS = ("auto", "compiled", "interpreted")


class Executable:
    def __init__(self, flat: FlatModel, backend: str, extend: Callable[[Ode], None] | None = None) -> None:
        self._pristine, self._backend = flat, one_of(backend, _BACKENDS, "backend")
        self.ode = ode = Ode(flat.copy())
        if extend is not None:
            extend(ode)
        self.flat = ode.flat
        self.graph = ode.graph
        self.image = Image(ode)
        self.compiled = backend == "compiled" or (backend == "auto" and is_worth_compiling(self.image))
        self._natives: Natives | None = None
        self._nodes = {"time": TIME}

    def fresh(
        self, edit: Callable[[FlatModel], None] | None = None, extend: Callable[[Ode], None] | None = None
    ) -> Executable:
        """The same model compiled anew, with no trace of what was asked of this one.

        `edit` may change the flat model, and `extend` add to the solved one.
        """
        flat = self._pristine.copy()
        if edit is not None:
            edit(flat)
        return Executable(flat, self._backend, extend)

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the flat model travels, with any Python code in it, and is compiled again where it arrives."""
        import cloudpickle

        return _unpickled, (cloudpickle.dumps(self._pristine), self._backend, list(self.image.plan_numbers))

    def instance(self, settings: Mapping[int, float], fast: bool = False) -> Instance:
        """A `fast` one uses machine code, which is built when it is first needed."""
        with self.image.lock:
            if fast and self.compiled and self._natives is None:
                self._natives = Natives(self.image)
            return Instance(self.image, self._natives, settings)

    def evaluate(self, nodes: Sequence[int], rows: np.ndarray, settings: Mapping[int, float]) -> np.ndarray:
        """The nodes (first index) at each row (second index)."""
        rows, slots = rows.reshape(-1, self.image.row_size), self.image.assembler.slots
        if all(slots.get(node, rows.shape[1]) < rows.shape[1] and self.graph.ops[node] != "element" for node in nodes):
            return rows.T[[slots[node] for node in nodes]]
        query = self.image.query(nodes, as_recorded=True)
        instance = self.instance(settings)
        instance.call("apply_parameters")
        return instance.evaluate(query, rows)

    def elements(self, name: str) -> np.ndarray:
        """The declared names of what `name` stands for: one for a scalar, or an array of them."""
        flat = self.flat
        if isinstance(name, str) and name in flat.vectors:
            return np.array([self.elements(element).tolist() for element in flat.vectors[name]], object)
        if isinstance(name, str) and name.startswith("der(") and name.endswith(")"):
            return np.vectorize(lambda inner: f"der({inner})", [object])(self.elements(name[4:-1]))
        if isinstance(name, str) and (name in flat.symbols or name in flat.synonyms or name == "time"):
            return np.array(flat.synonyms.get(name, name), object)
        known = [*flat.symbols, *flat.vectors]
        raise UnknownNameError(f"{flat.name} has no variable or parameter {name!r}.{suggestion(name, known)}")

    def scalars(self, names: Sequence[str] | str) -> list[str]:
        return [
            scalar for name in ([names] if isinstance(names, str) else names) for scalar in self.elements(name).flat
        ]

    def node(self, name: str) -> int:
        """The expression for a scalar's declared name, or for der() of one that the model computes."""
        with self.image.lock:
            if name not in self._nodes:
                self._nodes[name] = self.ode.value(self._symbol(name))
            return self._nodes[name]

    def _symbol(self, name: str) -> int:
        if name in self.flat.symbols:
            return self.flat.symbols[name].node
        graph = self.graph
        rate = graph.rate(self._symbol(name[4:-1])) if name != "der(time)" else TIME
        if rate == TIME or not set(graph.symbols(graph.substitute(rate, self.ode.aliases))) <= self.ode.unknowns:
            raise UnknownNameError(f"{name} is not computed. Declare a variable and equate it with this derivative.")
        return rate

    def unit(self, name: str) -> str:
        first = next(self.elements(name).flat, "")
        if first.startswith("der("):
            top, slash, bottom = self.unit(first[4:-1]).partition("/")
            return f"{top}/s2" if bottom == "s" else f"{top}/({bottom.strip('()')}.s)" if slash else f"{top}/s"
        return self.flat.symbols[first].unit if first in self.flat.symbols else "s" if first else "1"


def _unpickled(flat: bytes, backend: str, plans: list[Any]) -> Executable:
    executable = Executable(pickle.loads(flat), backend)
    for names, zeros in plans:  # results refer to them by number
        executable.image.plan(names, zeros)
    return executable
