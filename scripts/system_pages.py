"""Write each system's picture and figures into its page in docs/systems/, from a run of every scenario.

python scripts/system_pages.py [NAME ...]
"""

import re
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

import systems
from acausal.files import replacing
from systems.report.charts import plot_outputs
from systems.report.text import number, unit_text, verdict

DOCS = Path(__file__).parents[1] / "docs"
BEGIN, END = "<!-- figures -->", "<!-- /figures -->"
ORIGIN = "Values with ± are set points, or results of separate SciPy programs that are not in this repository."


def draw(run: systems.Run, path: Path) -> None:
    """With a palette of few colours, a plot takes a third of the space."""
    with tempfile.TemporaryDirectory() as folder, matplotlib.rc_context({"font.size": 9}), replacing(path) as scratch:
        outputs = run.model.outputs
        plot_outputs(run.result, outputs, full := Path(folder, "full.png"), columns=1 + (len(outputs) > 3))
        Image.open(full).convert("RGB").quantize(32, Image.Quantize.FASTOCTREE).save(scratch, optimize=True)


def table(runs: list[systems.Run]) -> str:
    rows = [["scenario", "figure", "computed", "unit", "expected or required", "study", "verdict"]]
    rows.append(["---", "---", "--:", "---", "--:", "--:", "---"])
    for run in runs:
        for k, figure in enumerate(run.figures):
            value = number(figure.value, 6 if figure.margin else 5)
            cells = [figure.label, value, unit_text(figure.unit), figure.target, number(figure.study), verdict(figure)]
            rows.append(["" if k else f"`{run.scenario}`", *(cell.replace("|", "\\|") for cell in cells)])
    if not any(row[5] for row in rows[2:]):
        rows = [row[:5] + row[6:] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def write_page(name: str) -> None:
    page, drive = DOCS / "systems" / f"{name}.md", systems.get(name)
    text = page.read_text(encoding="utf-8")
    if not (old := re.search(f"{BEGIN}.*{END}", text, re.DOTALL)):
        sys.exit(f"{page} lacks the lines {BEGIN} and {END}.")
    runs = [drive.run(scenario) for scenario in drive.scenarios]
    draw(runs[0], DOCS / "images" / f"{name}.png")
    caption = (
        f"The picture shows `{runs[0].scenario}`. `python scripts/system_pages.py {name}` draws it and computes this "
        "table."
    )
    if any(figure.expected is not None for run in runs for figure in run.figures):
        caption += f"\n{ORIGIN}"
    parts = [BEGIN, f"![The outputs of {name} over time](../images/{name}.png)", caption, table(runs), END]
    with replacing(page) as scratch:
        scratch.write_text(text.replace(old[0], "\n\n".join(parts)), encoding="utf-8")
    print(f"Wrote {page}")


if __name__ == "__main__":
    for name in sys.argv[1:] or systems.NAMES:
        write_page(name)
