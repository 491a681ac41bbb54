"""Imports run one way, and nothing public is withdrawn."""

import ast
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["language", "data", "compiler", "runtime", "analysis", "studies", "model", "linear"]
ENGINE = [f"acausal.{layer}" for layer in LAYERS]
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
    path = ROOT / package.replace(".", "/")
    files = list(path.rglob("*.py")) or [path.with_suffix(".py")]
    prefixes = tuple(f"{name}." for name in FORBIDDEN[package])
    assert [(file.name, name) for file in files for name in imports(file) if f"{name}.".startswith(prefixes)] == []


def test_the_public_surface_is_the_recorded_one():
    script = runpy.run_path(str(ROOT / "scripts/public_surface.py"))
    recorded, present = script["recorded"](), script["surface"]()
    assert sorted(recorded - present) == [], "users' programs may rely on these"
    assert sorted(present - recorded) == [], "if these are meant to be public, run scripts/public_surface.py"


def test_slow_libraries_are_not_imported_until_they_are_needed():
    script = "import sys, acausal, fmu, systems.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "acausal" in loaded
    assert not {"scipy", "control", "matplotlib", "pandas", "pint", "fmpy", "lxml"}.intersection(loaded)
