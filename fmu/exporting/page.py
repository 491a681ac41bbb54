"""The documentation page inside an FMU."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from fmu.exporting.description import Header, xml_text
from fmu.exporting.interface import FmiVariable, Interface, Role

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .2em 1em .2em 0; border-bottom: 1px solid #ddd; }
td:first-child { font-family: monospace; }
p, pre { white-space: pre-wrap; }
"""
_COLUMNS = ("Name", "Unit", "Start", "Min", "Max", "Description")


def documentation_page(interface: Interface, header: Header, platforms: Sequence[str], needs: str) -> bytes:
    name, version = escape(interface.flat.name), header.version
    kinds = "Model Exchange and Co-Simulation" if header.units else "Co-Simulation"
    lines = [
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{name}</title>\n<style>{_STYLE}</style>',
        f"<h1>{name}</h1>\n<p>{escape(interface.flat.doc)}</p>",
        f"<p>FMI {version}.0, {kinds}. Binaries: {', '.join(platforms) or 'none'}. {escape(needs)}</p>",
        f"<p>It has {len(interface.states)} states and {len(interface.indicators)} event indicators. The default "
        f"experiment runs for {header.stop:g} s with a tolerance of {header.rtol:g}. Whatever has a start value "
        "below can be set until initialization ends, and inputs at any time.</p>",
    ]
    titles = {"input": "Inputs", "output": "Outputs", "parameter": "Parameters"}
    titles |= {"calculatedParameter": "Parameters that follow from others", "local": "Other variables"}
    for causality, title in titles.items():
        if rows := [_row(v) for v in interface.variables if v.causality == causality and v.role != Role.INDICATOR]:
            lines += [f"<h2>{title}</h2>\n<table>", _cells("th", _COLUMNS), *rows, "</table>"]
    if header.units:
        command = (
            f"cc -std=c99 -O2 -ffp-contract=off -shared -fPIC -fvisibility=hidden *.c -o {header.identifier}.so -lm"
        )
        lines.append(f"<h2>Building for another platform</h2>\n<p>In the folder sources:</p>\n<pre>{command}</pre>")
    return xml_text("\n".join([*lines, "</html>\n"])).encode()


def _row(variable: FmiVariable) -> str:
    numbers = [f"{variable.numbers[key]:g}" if key in variable.numbers else "" for key in ("start", "min", "max")]
    return _cells("td", [variable.name, "" if variable.unit == "1" else variable.unit, *numbers, variable.description])


def _cells(tag: str, texts: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"
