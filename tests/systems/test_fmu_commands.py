"""`acausal export`, and `acausal check` of an FMU."""

from click.testing import CliRunner
from fmpy.validation import validate_fmu

import systems
from systems.cli import main
from tests.fmu.edited_archives import XML, edited_copy, replacing_text
from tests.fmu.export_tools import described, exported


def test_export_writes_a_valid_fmu_and_refuses_an_unknown_platform(tmp_path):
    name, path = systems.NAMES[0], str(tmp_path / "new" / "drive.fmu")
    done = CliRunner().invoke(main, ["export", name, "-o", path, "--fmi", "3", "--platform", "host"])
    assert (done.exit_code, done.output) == (0, f"Wrote {path}\n")
    assert validate_fmu(path) == [] and described(path).fmiVersion == "3.0"
    assert float(described(path).defaultExperiment.stopTime) == systems.get(name).scenario().stop
    done = CliRunner().invoke(main, ["export", name, "-o", path, "--platform", "amiga"])
    assert done.exit_code == 1 and "no platform 'amiga'" in done.output


def test_check_describes_a_valid_fmu():
    outcome = CliRunner().invoke(main, ["check", exported("two_mass", 3)])
    assert outcome.exit_code == 0
    for text in ("Model Exchange, Co-Simulation", "J_total", "kg.m2", "(directly from source.tau)", "is valid"):
        assert text in outcome.output


def test_check_lists_what_breaks_the_standard(tmp_path):
    path = edited_copy(tmp_path, replacing_text(('name="g"', 'name="e"')))
    outcome = CliRunner().invoke(main, ["check", str(path)])
    assert outcome.exit_code == 1
    assert "breaks the FMI standard" in outcome.output
    assert "not unique" in outcome.output


def test_check_needs_no_binary(tmp_path):
    path = edited_copy(tmp_path, lambda e: {XML: e[XML], "binaries/win32/Ball.dll": b""})
    outcome = CliRunner().invoke(main, ["check", str(path)])
    assert outcome.exit_code == 0
    assert "no binary for this platform" in outcome.output
