"""Machine data that unpack into the machines' constructors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any


class Arguments(Mapping[str, Any]):
    """Base of dataclasses whose fields are keyword arguments: `Machine(**data)`, or `**data | {"J": 2}`."""

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self))  # type: ignore[arg-type]

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> Any:
        if name not in iter(self):
            raise KeyError(name)
        return getattr(self, name)

    def __or__(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **changes}


@dataclass(frozen=True, kw_only=True)
class InductionCircuit(Arguments):
    """The T circuit of one winding, in ohms and henries, with the rotor referred to the stator."""

    pole_pairs: int
    Rs: float
    Rr: float
    Lls: float
    Llr: float
    Lm: float

    @property
    def Ls(self) -> float:
        """The stator's self-inductance."""
        return self.Lm + self.Lls

    @property
    def Lr(self) -> float:
        """The rotor's self-inductance."""
        return self.Lm + self.Llr


@dataclass(frozen=True, kw_only=True)
class SynchronousCircuit(Arguments):
    """The parameters of a `SynchronousMachine` with a damper cage, in ohms and henries."""

    pole_pairs: int
    Rs: float
    Lls: float
    Lmd: float
    Lmq: float
    Rkd: float
    Rkq: float
    Llkd: float
    Llkq: float
    Rf: float
    Llf: float
    current_ratio: float
