"""Building an FMU's libraries, for any platform from any other."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import NamedTuple

from acausal.errors import InputError, suggestion
from acausal.runtime.toolchain import compile_library, compile_object, host_target
from fmu.exporting.sources import MODEL_UNIT, core_sources, version_sources


class Platform(NamedTuple):
    name: str  # in FMI 3
    fmi2_folder: str
    target: str  # zig's
    suffix: str


PLATFORMS = (
    Platform("x86_64-linux", "linux64", "x86_64-linux-gnu.2.17", ".so"),
    Platform("aarch64-linux", "aarch64-linux", "aarch64-linux-gnu.2.17", ".so"),
    Platform("x86_64-windows", "win64", "x86_64-windows-gnu", ".dll"),
    Platform("x86_64-darwin", "darwin64", "x86_64-macos.11.0", ".dylib"),
    Platform("aarch64-darwin", "darwin64", "aarch64-macos.11.0", ".dylib"),
)
_CHOICES = {
    "all": PLATFORMS,
    **dict.fromkeys(("linux", "linux64"), PLATFORMS[:1]),
    **dict.fromkeys(("windows", "win64"), PLATFORMS[2:3]),
    **dict.fromkeys(("macos", "darwin64"), PLATFORMS[3:]),
    **{platform.name: (platform,) for platform in PLATFORMS},
}
_SLICE_ALIGNMENT = 14  # as a power of two: the page size of Apple's processors


def chosen_platforms(names: str | Sequence[str] | None) -> list[Platform]:
    """In a fixed order. None stands for the host's."""
    chosen: set[Platform] = set()
    listed = names if isinstance(names, (list, tuple, set, frozenset)) else ["host" if names is None else names]
    for name in listed:
        if name == "host":
            chosen.add(_host())
        elif isinstance(name, str) and name in _CHOICES:
            chosen.update(_CHOICES[name])
        else:
            raise InputError(f"There is no platform {name!r}.{suggestion(str(name), _CHOICES)}")
    return [platform for platform in PLATFORMS if platform in chosen]


def _host() -> Platform:
    for platform in PLATFORMS:
        if platform.target == host_target():
            return platform
    raise InputError("No binary can be built for this computer. Name other platforms, or none for sources only.")


def binaries(model_source: str, identifier: str, version: int, platforms: Sequence[Platform]) -> dict[str, bytes]:
    """The libraries by their paths below `binaries/`."""
    # FMI 2 has one folder for Linux, which goes to x86-64 if there are two.
    if version == 2 and PLATFORMS[0] not in platforms:
        platforms = [p._replace(fmi2_folder="linux64") if p == PLATFORMS[1] else p for p in platforms]
    libraries: dict[str, list[bytes]] = {}
    for platform in platforms:
        path = f"{platform.fmi2_folder if version == 2 else platform.name}/{identifier}{platform.suffix}"
        libraries.setdefault(path, []).append(_library(model_source, version, platform.target))
    return {path: slices[0] if len(slices) == 1 else _universal(slices) for path, slices in libraries.items()}


def _library(model_source: str, version: int, target: str) -> bytes:
    """Three objects that are cached apart, so that only a new model's own code is compiled."""
    core = core_sources()
    unit = "".join(f'#include "{name}"\n' for name in core if name.endswith(".c"))
    objects = [
        compile_object({**core, "core.c": unit}, "core.c", target),
        compile_object(core | version_sources(version), f"fmi{version}.c", target),
        compile_object({**core, MODEL_UNIT: model_source}, MODEL_UNIT, target),
    ]
    return compile_library({}, [str(path) for path in objects], target).read_bytes()


def _universal(slices: list[bytes]) -> bytes:
    """Mach-O libraries for several processors in one file."""
    page = 1 << _SLICE_ALIGNMENT
    header, body = struct.pack(">II", 0xCAFEBABE, len(slices)), b""
    for library in slices:
        body += bytes(-len(body) % page)
        processor = struct.unpack_from("<II", library, 4)
        header += struct.pack(">5I", *processor, page + len(body), len(library), _SLICE_ALIGNMENT)
        body += library
    return header.ljust(page, b"\0") + body
