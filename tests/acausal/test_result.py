"""Reading, plotting, exporting, saving and loading results."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from pytest import approx

from acausal import InputError, Parameter, System, Variable, build, der, load_result, read_table, time, where
from tests.models import system


@pytest.fixture(scope="module")
def live():
    s = System("<b>привод")
    s.k = Parameter("1/s", default=1, doc="темп")
    s.x, s.twin, s.step = Variable("m", start=1, doc="путь"), Variable("m"), Variable("V")
    s.v = Variable("m", size=2)
    s.equation(der(s.x) == -s.k * s.x, s.twin == s.x, s.step == where(time >= 1, 1, 0), s.v == [2 * s.x, 3 * s.x])
    return build(s).simulate(2, parameters={"k": 2}, rtol=1e-9)


@pytest.fixture(params=["live", "loaded"])
def result(request, live, tmp_path):
    if request.param == "live":
        return live
    live.save(tmp_path / "run.result")
    return load_result(tmp_path / "run.result")


def test_reading(result, live):
    assert list(result) == list(live) and result.statistics == live.statistics
    assert result["v"] == approx(np.outer(np.exp(-2 * result.time), [2, 3]))
    assert (result["k"] == 2).all()
    assert [result.unit(name) for name in ("k", "v", "time")] == ["1/s", "m", "s"]
    assert "v" in result and "y" not in result
    with pytest.raises(InputError, match="Did you mean 'twin'"):
        result["twine"]


def test_at(result, live):
    assert result.at(1)["step"] == 1
    assert result.at(0.777)["v"] == approx(np.exp(-2 * 0.777) * np.array([2, 3]), rel=1e-7 if result is live else 1e-3)
    with pytest.raises(InputError, match="outside"):
        result.at(3)


def test_a_csv_file_reads_back_with_every_digit(result, live, tmp_path):
    result.to_csv(tmp_path / "r.csv")
    table = read_table(tmp_path / "r.csv")
    assert list(table) == ["x", "twin", "step", "v[0]", "v[1]"]
    assert (table.time == live.time).all() and (table["v[1]"] == live["v[1]"]).all()


def test_to_pandas(result):
    frame = result.to_pandas("v", "k")
    assert frame.attrs["units"] == {"time": "s", "v[0]": "m", "v[1]": "m", "k": "1/s"}
    assert frame["v[0]"].to_numpy() == approx(2 * np.exp(-2 * frame.index.to_numpy()))


def test_a_plot_has_a_panel_for_each_unit(result, tmp_path):
    figure = result.plot("v", "step", path=tmp_path / "r.png")
    assert [(axes.get_ylabel(), len(axes.lines)) for axes in figure.axes] == [("[m]", 2), ("step [V]", 1)]
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")


def test_html_shows_figures_and_keeps_names_as_text(result):
    page = result._repr_html_()
    assert "&lt;b&gt;привод" in page
    assert "<td>x</td><td>m</td><td>1</td><td>0.0183156</td>" in page


def test_the_mat_file_is_a_trajectory(result, tmp_path):
    result.to_mat(tmp_path / "r.mat")
    mat = scipy.io.loadmat(tmp_path / "r.mat", chars_as_strings=False)
    assert list(mat) == ["Aclass", "name", "description", "dataInfo", "data_1", "data_2"]
    assert ["".join(row).strip() for row in mat["Aclass"]] == ["Atrajectory", "1.1", "", "binTrans"]
    names, docs = (["".join(column) for column in mat[key].T] for key in ("name", "description"))
    values = {name: mat[f"data_{block or 2}"][row - 1] for name, (block, row) in zip(names, mat["dataInfo"][:2].T)}
    assert values["k"].tolist() == [2, 2]
    assert values["twin"] == approx(np.exp(-2 * values["time"]))
    assert docs[names.index("x")].encode("latin-1").decode() == "путь [m]"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2 of the format"),
        ({"curves": [1000, 1000]}, "damaged"),
        ({"entries": {"x": ["m", "", False, 99]}}, "damaged"),
        ({"format": "other"}, "not a result"),
    ],
)
def test_a_wrong_file_is_refused(live, tmp_path, change, message):
    live.save(tmp_path / "good")
    with zipfile.ZipFile(tmp_path / "good") as good, zipfile.ZipFile(tmp_path / "bad", "w") as bad:
        bad.writestr("header.json", json.dumps(json.loads(good.read("header.json")) | change))
        bad.writestr("curves.f64", good.read("curves.f64"))
    with pytest.raises(InputError, match=message):
        load_result(tmp_path / "bad")


def test_a_file_that_is_cut_short_or_missing_is_refused(live, tmp_path):
    live.save(path := tmp_path / "r")
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="damaged"):
        load_result(path)
    with pytest.raises(InputError, match="Cannot read"):
        load_result(tmp_path / "none")


def test_a_saved_run_goes_on_and_says_which_parameters_it_had(tmp_path):
    model = build(system(lambda s: [der(s.x) == -s.k * s.x], x=Variable(start=1), k=Parameter(default=1)))
    model.simulate(1, parameters={"k": 2}, rtol=1e-9).save(tmp_path / "run.result")
    point = load_result(tmp_path / "run.result").at(1)
    assert model.simulate(1, start=point, parameters={"k": 2}, rtol=1e-9)["x"][-1] == approx(np.exp(-4))
    with pytest.warns(UserWarning, match="other values of k"):
        model.simulate(1, start=point)


def test_a_file_of_format_version_1_opens_whole():
    """Never write this file again: it stands for those that users have stored."""
    result = load_result(Path(__file__).with_name("version_1.result"))
    assert set(result) >= {"x", "twin", "step", "v[0]", "v[1]"} and result.time[[0, -1]] == approx([0, 2])
    assert result["v"] == approx(np.outer(np.exp(-2 * result.time), [2, 3]))
    assert (result["k"] == 2).all() and (result["twin"] == result["x"]).all()
    assert result["step"][result.time == 1].tolist() == [0, 1]
    assert result.unit("x") == "m" and result.statistics["steps"] > 0 and "привод" in result._repr_html_()
