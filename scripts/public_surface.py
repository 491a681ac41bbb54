"""Record the public names, arguments and flags in tests/public_surface.txt. It only ever adds to that file."""

import dataclasses
import importlib
import inspect
import pkgutil
import runpy
from collections import defaultdict
from functools import cache
from pathlib import Path

import components
import systems
from acausal import Component, Connector, Expr
from systems.cli import main

ROOT = Path(__file__).parents[1]
FILE = ROOT / "tests/public_surface.txt"
reference = runpy.run_path(str(ROOT / "scripts/component_reference.py"))


def modules():
    library = [f"components.{m.name}" for m in pkgutil.iter_modules(components.__path__) if m.name[0] != "_"]
    drives = [f"systems.{name.replace('-', '_')}" for name in systems.NAMES]
    return ["acausal", "acausal.linear", *library, "fmu", "systems", "systems.motors", *drives]


def arguments(function, skipped=0):
    """Each as name=, and where it can be given by position, with that position."""
    named = reference["options"](function)[skipped:]
    return [f"{p.name}=" if p.kind == p.KEYWORD_ONLY else f"{p.name}={k}" for k, p in enumerate(named)]


def is_ours(item):
    return getattr(item, "__module__", "").partition(".")[0] in ("acausal", "components", "fmu", "systems")


@cache
def is_public(cls):
    homes = [importlib.import_module(name) for name in modules()]
    return any(getattr(home, cls.__name__, None) is cls and cls.__name__ in home.__all__ for home in homes)


def of_class(path, cls):
    is_part = issubclass(cls, (Component, Connector))
    if is_part or (issubclass(cls, Expr) and cls is not Expr) or dataclasses.is_dataclass(cls):
        yield from ((path, word) for word in arguments(cls))
    if is_part:
        yield from ((path, name) for name in reference["declared"](cls))
    if issubclass(cls, Expr):  # its attributes are the compiler's
        return
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if name[0] == "_" or any(hasattr(base, name) for base in cls.__mro__[1:] if is_part and is_public(base)):
            continue
        if inspect.isfunction(member) and is_ours(member):
            words = arguments(member, skipped=1)
            yield from ((f"{path}.{name}", word) for word in ["()", *words])
        elif isinstance(member, property):
            yield path, name


def entries():
    for name in modules():
        module = importlib.import_module(name)
        for public in module.__all__:
            item, path = getattr(module, public), f"{name}.{public}"
            yield name, public
            if inspect.isfunction(item):
                yield from ((path, word) for word in arguments(item))
            elif inspect.isclass(item):
                yield from of_class(path, item)
    for name, command in {"": main, **main.commands}.items():
        flags = [flag for option in command.params for flag in option.opts + option.secondary_opts if flag[0] == "-"]
        yield from ((f"acausal {name}".strip() + " (command)", flag) for flag in flags)


def surface():
    return set(entries())


def recorded():
    lines = (line.partition(": ") for line in FILE.read_text(encoding="utf-8").splitlines())
    return {(owner, word) for owner, _, words in lines for word in words.split()}


if __name__ == "__main__":
    owners = defaultdict(list)
    for owner, word in sorted(recorded() | surface()):
        owners[owner].append(word)
    FILE.write_text("".join(f"{owner}: {' '.join(words)}\n" for owner, words in owners.items()), encoding="utf-8")
