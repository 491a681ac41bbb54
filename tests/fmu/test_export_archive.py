"""What an exported archive holds, and how the export is asked for."""

import os
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import lxml.etree
import lxml.html
import pytest
from fmpy import supported_platforms

import fmu
from acausal import InputError, build
from fmu.exporting.names import fmi_names
from tests.fmu.export_models import two_mass
from tests.fmu.export_tools import both_versions, described, exported, model_of, unpacked


def variables(name, version):
    return {variable.name: variable for variable in described(exported(name, version)).modelVariables}


def dependencies(unknowns):
    return {unknown.variable.name: {known.name for known in unknown.dependencies} for unknown in unknowns}


@both_versions
def test_declarations_reach_the_description(version):
    found, description = variables("two_mass", version), described(exported("two_mass", version))
    total = found["J_total"]
    assert (total.causality, total.unit, total.description) == ("parameter", "kg.m2", "of both masses")
    assert (float(total.start), float(total.min)) == (2.1, 0)
    kinds = [found[name].causality for name in ("load.J", "source.tau", "speed", "motor.w")]
    assert kinds == ["calculatedParameter", "input", "output", "local"]
    assert found["der(motor.w)"].unit == "rad/s2"
    base = {unit.name: unit.baseUnit for unit in description.unitDefinitions}["N.m/rad"]
    assert (base.kg, base.m, base.s, base.rad) == (1, 2, -2, -1)
    assert variables("ball", version)["bounces"].variability == "discrete"
    ball = lxml.etree.parse(Path(unpacked(exported("ball", version)), "modelDescription.xml"))
    assert ball.xpath("//*[@reinit='true']/ancestor-or-self::*/@name") == ["v"]
    assert float(described(exported("ball", version)).defaultExperiment.stopTime) == 2


@both_versions
def test_dependencies_are_exact(version):
    sampled, delayed, loops = (described(exported(name, version)) for name in ("sampled", "delay", "loops"))
    assert dependencies(sampled.outputs) == {"x": {"x"}, "u": {"x", "target"}}
    assert dependencies(sampled.initialUnknowns) == {"der(x)": {"x", "u"}}
    assert dependencies(delayed.outputs) == {"x": {"x"}, "late": set()}
    assert dependencies(loops.derivatives) == {"der(x)": {"x", "u"}}
    assert dependencies(described(exported("stateless", version)).outputs) == {"y": {"u"}, "high": {"u"}}
    drive = described(exported("two_mass", version))
    assert dependencies(drive.outputs)["push"] == {"source.tau"}
    assert "source.tau" not in dependencies(drive.outputs)["speed"]
    assert dependencies(drive.initialUnknowns)["load.J"] == {"J_total"}
    assert dependencies(described(exported("stiff", version)).initialUnknowns)["der(x[1])"] == {"k[1]", "x[1]"}


def test_names_stay_distinct_in_a_modelica_importer():
    given = ["a.b", "a_b", "der(a_b)", "flow", "a.flow", "fmi.x", "m[0][1]", "der(der(q))", "ток", "tok", "1 x"]
    assert fmi_names(given) == [
        "a.b", "a_b_", "der(a_b_)", "flow_", "a.flow", "_fmi.x", "m[0,1]", "der(q,2)", "tok_", "tok", "_1_x",
    ]  # fmt: skip


@both_versions
def test_hostile_text_stays_text(version):
    path = exported("hostile", version)
    description = variables("hostile", version)["skorost__"].description
    assert description.startswith('a "quote", <tag> & ]]>') and description.endswith("и кириллица (скорость)")
    assert described(path).modelName == model_of("hostile").name
    with zipfile.ZipFile(path) as archive:
        assert all(name.isascii() and ".." not in name for name in archive.namelist())
        page = lxml.html.fromstring(archive.read("documentation/index.html"))
    assert description in page.text_content() and not page.xpath("//tag | //b")


@pytest.mark.filterwarnings("ignore:The point is not steady")
def test_same_model_gives_the_same_bytes(tmp_path):
    used = build(two_mass(), backend="compiled")
    used.linearize(at=used.simulate(0.1, start={"load.w": 1}).at(0.1))
    assert fmu.export(used, tmp_path / "used.fmu", 3).read_bytes() == Path(exported("two_mass", 3)).read_bytes()

    script = "import fmu; from tests.fmu.export_tools import model_of; fmu.export(model_of('everything'), 'other.fmu')"
    elsewhere = {
        "PYTHONHASHSEED": "7",
        "ACAUSAL_CACHE": str(tmp_path / "cache"),
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | elsewhere, check=True)
    assert (tmp_path / "other.fmu").read_bytes() == Path(exported("everything")).read_bytes()


def test_macos_library_of_fmi_2_holds_both_processors(tmp_path):
    with zipfile.ZipFile(fmu.export(model_of("stateless"), tmp_path / "mac.fmu", platforms="macos")) as archive:
        library = archive.read("binaries/darwin64/Stateless.dylib")
    assert struct.unpack_from(">II", library) == (0xCAFEBABE, 2)
    for k, expected in enumerate((0x01000007, 0x0100000C)):
        processor, _, offset, size, _ = struct.unpack_from(">5I", library, 8 + 20 * k)
        assert (0xFEEDFACF, expected) == struct.unpack_from("<II", library, offset) == (0xFEEDFACF, processor)
        assert b"_fmi2DoStep" in library[offset : offset + size]


def test_sources_only(tmp_path):
    assert supported_platforms(str(fmu.export(model_of("ball"), tmp_path / "ball.fmu", platforms=[]))) == ["c-code"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": two_mass}, "build"),
        ({"path": None}, "name of a file"),
        ({"version": 1}, "2 or 3"),
        ({"platforms": ["linux", "windos"]}, "Did you mean 'windows'"),
        ({"backend": "pyton"}, "Did you mean 'python'"),
        ({"backend": "python", "version": 3}, "FMI 2 only"),
        ({"stop": 0}, "above zero"),
        ({"rtol": 2}, "below 1"),
    ],
)
def test_bad_arguments(arguments, message, tmp_path):
    with pytest.raises(InputError, match=message):
        fmu.export(**{"model": model_of("ball"), "path": tmp_path / "ball.fmu", **arguments})
    assert not list(tmp_path.iterdir())
