"""Connectors: the ports through which components are joined."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Self

from acausal.errors import ModelError
from acausal.language.declarations import Declaration
from acausal.language.expressions import Expr, Value, element_of, lift
from acausal.language.source import caller
from acausal.language.structure import Structure, find_member, members
from acausal.limits import MOST_VARIABLES


class Connector(Structure):
    """A kind of port, declared with `Potential` and `Flow` variables.

    With `size`, it is a vector of ports: `plug[0]` is one of them, and `plug.v` a vector.
    A port that is left unconnected has zero flows, unless `unconnected` gives values for its
    potentials: `Flange(unconnected={"phi": 0})` then rests on the frame.
    """

    _ports: list[Any] | None = None
    _unconnected: dict[str, Expr] = {}
    _doc = ""

    def __init__(
        self, *, size: int | None = None, unconnected: Mapping[str, Value] | None = None, doc: str = ""
    ) -> None:
        self._doc = doc
        if size is not None:
            if not hasattr(size, "__index__") or not 0 <= size <= MOST_VARIABLES:
                raise ModelError(f"size must be a whole number up to {MOST_VARIABLES:,}, not {size!r}.\n  {caller()}")
            self._ports = [type(self)(unconnected=unconnected) for _ in range(size)]
            for name, member in list(members(self)):
                column = [getattr(port, name) for port in self._ports]
                self.__dict__[name] = lift(column) if isinstance(member, Declaration) else column
        elif unconnected:
            for name in unconnected:
                if getattr(find_member(self, name), "kind", None) != "potential":
                    raise ModelError(f"unconnected= sets potentials, and {name!r} is none.\n  {caller()}")
            self._unconnected = {name: lift(value) for name, value in unconnected.items()}

    def _vector(self) -> list[Self]:
        if self._ports is None:
            raise TypeError(f"this {type(self).__name__} is a single port; declare a vector with size=")
        return self._ports

    def __getitem__(self, index: int | slice) -> Any:
        return self._vector()[index] if isinstance(index, slice) else element_of(self._vector(), index)

    def __iter__(self) -> Iterator[Self]:
        return iter(self._vector())

    def __len__(self) -> int:
        return len(self._vector())

    def __bool__(self) -> bool:
        return True
