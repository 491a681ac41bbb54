"""What an FMU says about itself, in the same terms for FMI 2 and 3."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from acausal.errors import InputError, listing
from fmu.importing.archive import Archive

_REAL_TYPES = ("Real", "Float64", "Float32")
_TRUTH = {"true": "1", "false": "0"}


@dataclass(frozen=True, eq=False)
class Signal:
    """One variable of an FMU. In FMI 3 it may be an array."""

    name: str
    reference: int
    type: str
    causality: str
    shape: tuple[int, ...]
    start: tuple[float, ...] | None
    is_continuous: bool
    has_free_start: bool  # whether the importer may give it a start value
    unit: str
    doc: str
    min: float | None
    max: float | None
    nominal: float | None

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_real(self) -> bool:
        return self.type in _REAL_TYPES

    @property
    def is_number(self) -> bool:
        return self.type not in ("String", "Binary", "Clock")


def size_of(signals: Iterable[Signal]) -> int:
    return sum(signal.size for signal in signals)


class Description:
    def __init__(self, archive: Archive) -> None:
        import fmpy

        self.archive = archive
        self.file = archive.path.name
        try:
            # Many FMUs in use break some rule of the standard. `acausal check` lists those; here they may pass.
            self.model = model = fmpy.read_model_description(archive.stream(), validate=False)
            signals = {variable: _signal(variable) for variable in model.modelVariables}
            self.rates = [signals[unknown.variable] for unknown in model.derivatives]
            self.states = [signals[unknown.variable.derivative] for unknown in model.derivatives]
        except Exception as error:  # FMPy raises whatever a malformed file leads it to
            raise InputError(f"{archive.path} has a modelDescription.xml that cannot be read: {error}") from error
        self.version: int = model.fmiMajorVersion
        if self.version < 2:
            raise InputError(f"{archive.path} is an FMU of FMI {model.fmiVersion}. Only FMI 2 and 3 can be loaded.")
        self.signals = {signal.name: signal for signal in signals.values()}
        own = [signal for variable, signal in signals.items() if signal.is_number and variable.alias is None]
        self.inputs, self.outputs, self.parameters = (
            [signal for signal in own if signal.causality == causality]
            for causality in ("input", "output", "parameter")
        )
        self.starts = [signal for signal in own if signal.has_free_start]
        self._needs, self._initial_needs = (
            {u.variable.name: {v.name for v in u.dependencies} for u in unknowns if u.dependencies is not None}
            for unknowns in (model.outputs, model.initialUnknowns)
        )

    def feeds(self, output: Signal) -> tuple[Signal, ...]:
        """The inputs on which an output depends at the same instant: all of them, unless the FMU says which."""
        return self._inputs_among(self._needs.get(output.name))

    def feeds_at_start(self, state: Signal) -> tuple[Signal, ...]:
        is_given = state.has_free_start and state.name not in self._initial_needs
        return () if is_given else self._inputs_among(self._initial_needs.get(state.name))

    def _inputs_among(self, names: set[str] | None) -> tuple[Signal, ...]:
        return tuple(signal for signal in self.inputs if names is None or signal.name in names)

    def interface(self, stepped: bool) -> Any:
        """FMPy's description of Co-Simulation if `stepped`, or else of Model Exchange; None if the FMU lacks it."""
        return self.model.coSimulation if stepped else self.model.modelExchange

    def require_binary(self, stepped: bool) -> None:
        import fmpy

        platform = fmpy.platform if self.version == 2 else fmpy.platform_tuple
        library = f"binaries/{platform}/{self.interface(stepped).modelIdentifier}{fmpy.sharedLibraryExtension}"
        if library not in self.archive.names:
            others = listing(name for name in self.archive.platforms if name != platform)
            raise InputError(
                f"{self.archive.path} has no binary for this platform: {library} is missing. "
                + (f"It has binaries for {others}. " if others else "")
                + f"Export it again for {platform}."
            )


def grouped(signals: Sequence[Signal], feeds: Any) -> dict[tuple[Signal, ...], list[Signal]]:
    """The signals, by the inputs that `feeds` says they need."""
    groups: dict[tuple[Signal, ...], list[Signal]] = {}
    for signal in signals:
        groups.setdefault(feeds(signal), []).append(signal)
    return groups


def _signal(variable: Any) -> Signal:
    def declared(attribute: str) -> Any:
        return getattr(variable, attribute) or getattr(variable.declaredType, attribute, None)

    shape, start = tuple(variable.shape or ()), None
    if variable.start is not None and variable.type not in ("String", "Binary"):
        start = tuple(float(_TRUTH.get(word, word)) for word in variable.start.split())
        start *= math.prod(shape) if len(start) == 1 else 1
        if len(start) != math.prod(shape):
            raise ValueError(f"{variable.name} has {len(start)} start values for {math.prod(shape)} elements.")
    low, high, nominal = (float(text) if (text := declared(key)) else None for key in ("min", "max", "nominal"))
    return Signal(
        name=variable.name,
        reference=variable.valueReference,
        type=variable.type,
        causality=variable.causality,
        shape=shape,
        start=start,
        is_continuous=variable.type in _REAL_TYPES and variable.variability == "continuous",
        has_free_start=variable.causality in ("local", "output")
        and variable.variability != "constant"
        and variable.initial == "exact"
        and start is not None,
        unit=declared("unit") or "",
        doc=variable.description or "",
        min=low,
        max=high,
        nominal=nominal,
    )
