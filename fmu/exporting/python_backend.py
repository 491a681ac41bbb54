"""FMUs of models that contain Python code.

The equations stay in C. pythonfmu's library starts Python in the host, where python_slave.py passes
each call on to the model's own library and gives that the Python code to call back.
"""

from __future__ import annotations

import hashlib
import importlib.util
import io
import json
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import acausal
from acausal import InputError, ModelError
from acausal.errors import listing
from fmu.exporting.binaries import Platform, binaries
from fmu.exporting.interface import Interface

_OWN_PACKAGES = ("acausal", "components", "fmu", "systems")


def contents(
    interface: Interface, source: str, identifier: str, token: str, platforms: Sequence[Platform]
) -> tuple[dict[str, bytes], str]:
    """The archive's binaries and resources, and a sentence on what the host needs."""
    if not platforms:
        raise InputError('backend="python" needs a platform: it makes no FMU of sources only.')
    files = {f"binaries/{p.fmi2_folder}/{identifier}{p.suffix}": _pythonfmu_library(p) for p in platforms}
    files |= {f"resources/{name}": data for name, data in binaries(source, "model", 2, platforms).items()}
    code, packages = _pickled_code(interface)
    # Two FMUs in one host must not share a module's name.
    module = f"acausal_fmu_{hashlib.sha256(token.encode() + code).hexdigest()[:16]}"
    files |= {
        f"resources/{module}.py": (Path(__file__).parent / "python_slave.py").read_bytes(),
        "resources/slavemodule.txt": module.encode(),
        "resources/code.pickle": code,
        "resources/model.json": json.dumps({"token": token}).encode(),
    }
    needs = (
        f"The host needs Python {sys.version_info.major}.{sys.version_info.minor} with acausal {acausal.__version__}"
        f"{' and ' + listing(sorted(packages)) if packages else ''}, and whatever that code imports or opens as it "
        "runs. A host that is not itself Python must load libpython with its symbols global."
    )
    return files, needs


def _pythonfmu_library(platform: Platform) -> bytes:
    spec = importlib.util.find_spec("pythonfmu")
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent / "resources" / "binaries" / platform.fmi2_folder
    for path in sorted(folder.glob(f"*{platform.suffix}")):
        return path.read_bytes()
    raise InputError(f'backend="python" cannot serve {platform.name}: pythonfmu has no library for it.')


def _is_installed(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    if module.__name__ == "__main__":
        return False
    if file is None or module.__name__.partition(".")[0] in _OWN_PACKAGES:
        return True
    return Path(file).is_relative_to(sysconfig.get_path("stdlib")) or bool(
        {"site-packages", "dist-packages"} & set(Path(file).parts)
    )


def _pickled_code(interface: Interface) -> tuple[bytes, set[str]]:
    """The user's own functions and classes go in whole. Also returns the installed packages that they refer to."""
    import cloudpickle

    packages: set[str] = set()
    embedded: list[ModuleType] = []

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, item: Any) -> Any:
            is_code = isinstance(item, (type, FunctionType))
            module = sys.modules.get(item.__module__) if is_code else item if isinstance(item, ModuleType) else None
            if module is not None and _is_installed(module):
                packages.add(module.__name__.partition(".")[0])
            elif module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                embedded.append(module)
            return super().reducer_override(item)

    # The parts of the sorted model that ExternalCalls reads.
    ode, stream = interface.ode, io.BytesIO()
    code = SimpleNamespace(
        events=SimpleNamespace(calls=ode.events.calls), graph=SimpleNamespace(externals=ode.graph.externals)
    )
    try:
        Pickler(stream).dump(code)
    except Exception as error:
        raise ModelError(
            f"The Python code of {interface.flat.name} cannot be stored in an FMU: {error}. "
            "Open files, connections and the like when a run begins, not when the model is made."
        ) from error
    finally:
        for module in embedded:
            cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue(), packages - {*sys.stdlib_module_names, *_OWN_PACKAGES, "cloudpickle"}
