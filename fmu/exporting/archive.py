"""Putting an FMU together."""

from __future__ import annotations

import hashlib
import os
import uuid
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from acausal import InputError, Model, ModelError
from acausal.arguments import one_of, positive_number, relative_tolerance
from acausal.errors import listing
from acausal.files import replacing
from fmu.exporting import python_backend
from fmu.exporting.binaries import binaries, chosen_platforms
from fmu.exporting.interface import Interface
from fmu.exporting.names import model_identifier
from fmu.exporting.sources import MODEL_UNIT, TOKEN_MARK, c_string, core_sources, model_source, version_sources

_BACKENDS = ("c", "python")


def export(
    model: Model,
    path: str | os.PathLike[str],
    version: int = 2,
    platforms: str | Sequence[str] | None = None,
    *,
    backend: str = "c",
    stop: float = 1.0,
    rtol: float = 1e-6,
) -> Path:
    """Write a model as an FMU for Model Exchange and Co-Simulation, and return its path.

    Parameters
    ----------
    version
        Of the FMI standard: 2 or 3.
    platforms
        Any of "linux", "windows", "macos" and FMI 3's names such as "aarch64-linux", or "all". By default
        this computer's. An empty list gives an FMU with sources only.
    backend
        "c" needs nothing of the host. "python" is for models that contain Python code: it gives FMI 2
        Co-Simulation only, and a warning says what the host will need.
    stop, rtol
        The default experiment. Co-Simulation uses `rtol` unless the host gives a tolerance.
    """
    from fmu.exporting.description import Header, build_description, model_description
    from fmu.exporting.page import documentation_page

    stop, rtol = positive_number(stop, "stop"), relative_tolerance(rtol)
    _check_arguments(model, path, version, one_of(backend, _BACKENDS, "backend"))
    version, chosen = int(version), chosen_platforms(platforms)
    interface = Interface(model)
    identifier = model_identifier(model.name)
    before, _, after = model_source(interface, rtol, stop).rpartition(TOKEN_MARK)
    digest = hashlib.sha256(repr([before, core_sources()]).encode()).digest()
    header = Header(version, identifier, f"{{{uuid.UUID(bytes=digest[:16])}}}", stop, rtol)
    source = before + c_string(header.token) + after

    if backend == "python":
        files, needs = python_backend.contents(interface, source, identifier, header.token, chosen)
    else:
        sources = {**core_sources(), **version_sources(version), MODEL_UNIT: source}
        header = replace(header, units=tuple(sorted(name for name in sources if name.endswith(".c"))))
        files = {f"sources/{name}": text.encode() for name, text in sources.items()}
        files |= {f"binaries/{name}": data for name, data in binaries(source, identifier, version, chosen).items()}
        if version == 3:
            files["sources/buildDescription.xml"] = build_description(header)
        needs = "It needs nothing of the host but the C library."
    files["documentation/index.html"] = documentation_page(interface, header, [p.name for p in chosen], needs)
    _write(Path(path), {"modelDescription.xml": model_description(interface, header), **dict(sorted(files.items()))})
    if backend == "python":
        warnings.warn(f"{Path(path).name} contains Python code. {needs}", stacklevel=2)
    return Path(path)


def _check_arguments(model: Model, path: object, version: object, backend: str) -> None:
    if not isinstance(model, Model):
        raise InputError(f"export takes what build(...) returns, not {type(model).__name__}.")
    if not isinstance(path, (str, os.PathLike)) or not Path(path).name:
        raise InputError(f"export needs the name of a file, not {path!r}.")
    if version not in (2, 3):
        raise InputError(f"The version of FMI must be 2 or 3, not {version!r}.")
    if backend == "python" and version != 2:
        raise InputError('backend="python" makes FMI 2 only, as pythonfmu does.')
    ode = model._executable.ode
    owners = [call.origin.owner for call in ode.events.calls] + [external.owner for external in ode.graph.externals]
    if owners and backend == "c":
        raise ModelError(
            f"The Python code in {listing(owner or model.name for owner in owners)} cannot be turned into C. "
            'Export with backend="python" (--backend python); the host will then need Python.'
        )


def _write(path: Path, files: Mapping[str, bytes]) -> None:
    """With no date and no trace of this computer, so that the same model gives the same bytes."""
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            entry.create_system = 3
            entry.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
