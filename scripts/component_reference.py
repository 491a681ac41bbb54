"""Write docs/components/ from the library's declarations."""

import importlib
import inspect
import pkgutil
from pathlib import Path

import components
from acausal import Component, Connector, ModelError
from acausal.language.declarations import Declaration
from acausal.language.expressions import scalars
from acausal.language.structure import members

FOLDER = Path(__file__).parents[1] / "docs/components"
NOTE = "<!-- Written by scripts/component_reference.py -->"
ORDER = ["parameter", "input", "port", "output", "potential", "flow", "discrete", "variable", "part"]


def declared(cls):
    """The members of an instance with default options, or those of the class if it needs arguments."""
    required = [
        p for p in inspect.signature(cls).parameters.values() if p.default is p.empty and p.kind < p.VAR_POSITIONAL
    ]
    return cls._declared if required else dict(members(cls()))


def row(name, member, siblings):
    if isinstance(member, Connector):
        size = f", {len(member)}" if member._ports is not None else ""
        return "port", f"| `{name}` | port ({type(member).__name__}{size}) | | | {member._doc} |"
    if isinstance(member, Declaration):
        size = f", {len(member)}" if member.op == "vector" else ""
        default = next(iter(scalars(member)), member).settings.get("default")
        named = [f"`{other}`" for other, sibling in siblings.items() if sibling is default]
        value = "" if default is None else f"{default.data:g}" if default.op == "const" else (named or ["derived"])[0]
        return member.kind, f"| `{name}` | {member.kind}{size} | {member.unit} | {value} | {member.doc} |"
    kind = f" ({type(member).__name__})" if isinstance(member, Component) else ""
    return "part", f"| `{name}` | part{kind} | | | |"


def options(item):
    """The named arguments, with those of a component's bases that it hands on to them."""
    found = {p.name: p for p in inspect.signature(item).parameters.values()}
    if isinstance(item, type) and issubclass(item, Component):
        for base in item.__mro__[1 : item.__mro__.index(Component)]:
            inherited = inspect.signature(base.__init__).parameters.values() if "__init__" in vars(base) else ()
            optional = [p for p in inherited if p.default is not p.empty and p.name not in found]
            found |= {p.name: p.replace(kind=p.KEYWORD_ONLY) for p in optional if takes(item, p)}
    return [p.replace(annotation=p.empty) for p in found.values() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def takes(cls, option):
    try:
        cls(**{option.name: option.default})
    except (TypeError, ModelError):
        return False
    return True


def signature(item):
    return str(inspect.Signature(options(item)))


def section(name, item):
    lines = [f"## {name}", "", inspect.getdoc(item) or "", ""]
    is_model = isinstance(item, type) and issubclass(item, (Component, Connector))
    if not is_model or item.__init__ not in (Component.__init__, Connector.__init__):
        lines += [f"`{name}{signature(item)}`", ""] if signature(item) != "()" else []
    if is_model:
        found = declared(item)
        rows = sorted((row(key, member, found) for key, member in found.items()), key=lambda r: ORDER.index(r[0]))
        lines += [
            "| name | kind | unit | default | meaning |",
            "|---|---|---|---|---|",
            *(text for _, text in rows),
            "",
        ]
    return lines


def pages():
    texts = {}
    index = [NOTE, "# Component reference", "", inspect.getdoc(components), "", "| package | contents |", "|---|---|"]
    for domain in sorted(m.name for m in pkgutil.iter_modules(components.__path__) if not m.name.startswith("_")):
        module = importlib.import_module(f"components.{domain}")
        items = {name: getattr(module, name) for name in sorted(module.__all__) if callable(getattr(module, name))}
        lines = [NOTE, f"# components.{domain}", "", inspect.getdoc(module), ""]
        texts[f"{domain}.md"] = "\n".join(
            lines + [line for name, item in items.items() for line in section(name, item)]
        )
        index.append(f"| [{domain}]({domain}.md) | {', '.join(items)} |")
    return {**texts, "README.md": "\n".join([*index, ""])}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.iterdir():
        old.unlink()
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
