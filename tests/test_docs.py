"""The manual's Python and commands run, its links lead somewhere, and its reference is up to date."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from systems.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [line for line in lines if line.startswith("acausal ")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") or commands(page)], ids=lambda page: page.stem
)
def test_the_code_of_a_page_runs_in_order(page, tmp_path, monkeypatch):
    """The commands run after the Python. They find it as any `name.py`, and the page's TOML as any `name.toml`."""
    from matplotlib import pyplot

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ACAUSAL_BACKEND", "auto")
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(sys, "argv", ["page.py"])
    Path("page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    runpy.run_path("page.py", run_name="__main__")
    pyplot.close("all")
    for command in commands(page):
        for name, suffix in re.findall(r"\b(\w+\.(py|toml))\b", command):
            if not Path(name).exists():
                Path(name).write_text("\n".join(blocks(page, "python" if suffix == "py" else suffix)), encoding="utf-8")
        done = CliRunner().invoke(main, shlex.split(command, comments=True)[1:])
        assert done.exit_code == 0, f"{command}\n{done.output}\n{done.exception!r}"


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_the_component_reference_is_what_the_declarations_give():
    pages = runpy.run_path(str(ROOT / "scripts/component_reference.py"))["pages"]()
    assert {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "docs/components").iterdir()} == pages
