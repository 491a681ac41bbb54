"""Loading a model from a user's Python file."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from acausal import AcausalError, Component, InputError
from acausal.errors import described, suggestion
from systems.definition import Drive


@contextmanager
def errors_located(file: str) -> Iterator[None]:
    """An exception from the file's code becomes a message with its line."""
    path = str(Path(file).absolute())
    try:
        yield
    except AcausalError:
        raise
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        if not lines and not isinstance(error, SyntaxError):
            raise
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{place}: {described(error)}") from error


def load(file: str, attribute: str) -> Any:
    import cloudpickle

    path = Path(file).absolute()
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    # Under a name of its own, and with its folder last on the path, the file hides none of our packages.
    loader = importlib.machinery.SourceFileLoader(f"_acausal_user_{path.stem}", str(path))
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(loader.name, loader, origin=str(path)))
    module.__file__ = str(path)
    sys.modules[loader.name] = module
    cloudpickle.register_pickle_by_value(module)  # a cluster's workers cannot import it
    sys.path.append(str(path.parent))
    exec(loader.source_to_code(path.read_bytes(), str(path)), vars(module))  # leaves no __pycache__ behind
    if not hasattr(module, attribute):
        own = [
            key
            for key, value in vars(module).items()
            if isinstance(value, (Component, Drive)) or getattr(value, "__module__", "") == loader.name
        ]
        raise InputError(f"{path.name} defines no {attribute!r}.{suggestion(attribute, own)}")
    return getattr(module, attribute)
