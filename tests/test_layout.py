"""Imports run one way, and every public name exists."""

import ast
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ENGINE = ["acausal.language", "acausal.compiler", "acausal.runtime", "acausal.analysis", "acausal.model"]
FORBIDDEN = {
    "acausal": ["components", "fmu", "systems"],
    "components": ["fmu", "systems"],
    "fmu": ["components", "systems"],
    **{layer: ENGINE[k + 1 :] for k, layer in enumerate(ENGINE[:-1])},
}


def imports(path):
    """What the file imports when it runs; imports for type checking alone do not count."""
    stack = [ast.parse(path.read_text(encoding="utf-8"))]
    while stack:
        node = stack.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            stack += ast.iter_child_nodes(node)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_one_way(package):
    files = list((ROOT / package.replace(".", "/")).rglob("*.py"))
    prefixes = tuple(f"{name}." for name in FORBIDDEN[package])
    assert files
    assert [(file.name, name) for file in files for name in imports(file) if f"{name}.".startswith(prefixes)] == []


def test_every_public_name_exists():
    library = [f"components.{m.name}" for m in pkgutil.iter_modules([str(ROOT / "components")]) if m.name[0] != "_"]
    for name in ["acausal", "acausal.linear", "fmu", "systems", *library]:
        module = importlib.import_module(name)
        assert all(hasattr(module, public) for public in module.__all__), name


def test_slow_libraries_are_not_imported_until_they_are_needed():
    script = "import sys, acausal, fmu, systems.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "acausal" in loaded
    assert not {"scipy", "control", "matplotlib", "pandas", "pint", "fmpy", "lxml"}.intersection(loaded)
