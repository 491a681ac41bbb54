"""Copies of sound FMUs with their entries changed."""

import zipfile

from tests.fmu.export_tools import exported

XML = "modelDescription.xml"


def edited_copy(folder, edit, name="ball"):
    """Writes a copy of a sound FMU, after a function has changed the dictionary of its entries."""
    with zipfile.ZipFile(exported(name)) as original:
        entries = {name: original.read(name) for name in original.namelist()}
    with zipfile.ZipFile(folder / "edited.fmu", "w", zipfile.ZIP_DEFLATED) as archive:
        for entry, content in edit(entries).items():
            archive.writestr(entry, content)
    return folder / "edited.fmu"


def replacing_text(*pairs):
    def edit(entries):
        for old, new in pairs:
            assert old.encode() in entries[XML]
            entries[XML] = entries[XML].replace(old.encode(), new.encode())
        return entries

    return edit
