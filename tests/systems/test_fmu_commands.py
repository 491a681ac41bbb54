"""`acausal export`, and `acausal check` of an FMU."""

from fmpy.validation import validate_fmu

import systems
from tests.fmu.edited_archives import XML, edited_copy, replacing_text
from tests.fmu.export_tools import described, exported
from tests.systems.commands import acausal


def test_export_writes_a_valid_fmu_and_refuses_an_unknown_platform(tmp_path):
    name, path = systems.NAMES[0], str(tmp_path / "new" / "drive.fmu")
    done = acausal("export", name, "-o", path, "--fmi", "3", "--platform", "host")
    assert done.output == f"Wrote {path}\n"
    assert validate_fmu(path) == [] and described(path).fmiVersion == "3.0"
    assert float(described(path).defaultExperiment.stopTime) == systems.get(name).scenario().stop
    assert "no platform 'amiga'" in acausal("export", name, "-o", path, "--platform", "amiga", status=1).output


def test_check_describes_a_valid_fmu():
    outcome = acausal("check", exported("two_mass", 3))
    for text in ("Model Exchange, Co-Simulation", "J_total", "kg.m2", "(directly from source.tau)", "is valid"):
        assert text in outcome.output


def test_check_lists_what_breaks_the_standard(tmp_path):
    path = edited_copy(tmp_path, replacing_text(('name="g"', 'name="e"')))
    outcome = acausal("check", path, status=1)
    assert "breaks the FMI standard" in outcome.output
    assert "not unique" in outcome.output


def test_check_needs_no_binary(tmp_path):
    path = edited_copy(tmp_path, lambda e: {XML: e[XML], "binaries/win32/Ball.dll": b""})
    outcome = acausal("check", path)
    assert "no binary for this platform" in outcome.output
