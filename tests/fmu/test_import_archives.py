"""Files that are damaged, hostile or odd."""

import stat
import zipfile
from functools import partial
from pathlib import Path

import pytest

from acausal import InputError, ModelError, build
from fmu import load
from tests.fmu.edited_archives import XML, edited_copy, replacing_text
from tests.fmu.export_tools import exported


@pytest.fixture
def edited(tmp_path):
    return partial(edited_copy, tmp_path)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "none.fmu", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            load(path)


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped"])
def test_a_damaged_archive(damage, tmp_path):
    data = Path(exported("ball")).read_bytes()
    middle = len(data) // 2
    flipped = data[:middle] + bytes(byte ^ 255 for byte in data[middle : middle + 200]) + data[middle + 200 :]
    (tmp_path / "a.fmu").write_bytes({"empty": b"", "cut": data[:middle], "flipped": flipped}[damage])
    with pytest.raises(InputError, match=r"a\.fmu is damaged"):
        load(tmp_path / "a.fmu")


@pytest.mark.parametrize("name", ["../out", "resources/../../out", "/out", "..\\out", "C:/out"])
def test_an_entry_that_points_outside(name, edited):
    with pytest.raises(InputError, match="points outside the archive"):
        load(edited(lambda entries: entries | {name: b"x"}))


def test_a_link(edited):
    link = zipfile.ZipInfo("resources/link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(InputError, match="is a link"):
        load(edited(lambda entries: entries | {link: b".."}))


def test_an_archive_that_unpacks_past_the_limit(edited):
    path = edited(lambda entries: entries | {"resources/zeros": bytes(5_000_000)})
    assert path.stat().st_size < 1_000_000
    with pytest.raises(InputError, match="more than the limit of 4,000,000"):
        load(path, max_bytes=4_000_000)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda e: {name: content for name, content in e.items() if name != XML}, "has no modelDescription.xml"),
        (lambda e: e | {XML: e[XML][:300]}, "cannot be read"),
        (lambda e: {XML: e[XML], "binaries/win32/Ball.dll": b""}, "no binary for this platform.*binaries for win32"),
        (replacing_text(('modelIdentifier="', 'modelIdentifier="../')), "no binary for this platform"),
    ],
)
def test_an_incomplete_fmu(edit, message, edited):
    with pytest.raises(InputError, match=message):
        load(edited(edit))


@pytest.mark.parametrize("period", [None, 0.1])
def test_a_binary_that_is_none(period, edited):
    path = edited(lambda e: {name: b"junk" if name.startswith("binaries/") else data for name, data in e.items()})
    here = Path.cwd()
    with pytest.raises(ModelError, match=r"The binary of edited\.fmu cannot be loaded"):
        build(load(path, period)).simulate(1)
    assert Path.cwd() == here


def test_a_binary_of_another_model(edited):
    with pytest.raises(ModelError, match="Failed to instantiate"):
        build(load(edited(replacing_text(('guid="', 'guid="x'))))).simulate(1)


def test_a_model_outlives_its_file(edited):
    path = edited(dict)
    model = build(load(path))
    path.unlink()
    assert model.simulate(0.1)["h"][-1] == pytest.approx(1 - 9.81 * 0.1**2 / 2)


@pytest.mark.parametrize(
    ("height", "gravity", "paths"),
    [
        ("ball[1].h[2,3]", "ball[1].g", ("ball_1.h_2_3", "ball_1.g")),
        ("equations", "master.period", ("equations_", "master_.period")),
        ("a", "a.g", ("a", "a_.g")),
        ("der(x.y)", "'9 g'", ("der_x_y", "v9_g_")),
        ("lambda", "_lambda", ("lambda_", "lambda__")),
    ],
)
def test_names_that_python_cannot_have(height, gravity, paths, edited):
    path = edited(replacing_text(('name="h"', f'name="{height}"'), ('name="g"', f'name="{gravity}"')))
    part = load(path, 0.1, parameters={gravity: 2})
    result = build(part).simulate(0.5, times=[0.5])
    assert [result[name][0] for name in paths] == pytest.approx([0.75, 2])
    assert part[height] is part[paths[0]]


def test_a_discrete_input_reaches_model_exchange_at_events(edited):
    discrete = replacing_text(
        ('causality="input" variability="continuous"', 'causality="input" variability="discrete"')
    )
    model = build(load(edited(discrete, "stateless")))
    result = model.simulate(0.4, times=[0.1, 0.4], inputs={"u": ([0.2, 0.2], [0.5, 3])})
    assert result["y"] == pytest.approx([0.5 * 0.479425539, 3 * 0.909297427])
