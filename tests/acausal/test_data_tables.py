"""Tables in the forms in which people save them."""

import contextlib
import datetime
import zipfile

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from acausal import InputError, ModelError, System, build, load_result, read_table
from acausal.data import cells
from acausal.data.tables import inputs_by_name
from components.blocks import Table1D, TimeTable
from components.rotational import Inertia, Torque
from tests.acausal.data_rigs import seeded

PLAIN = "time,speed\n0,0\n0.5,1500.25\n0.5,-3\n"
RUSSIAN = "Время, мс;Скорость, рад/с\n0;0\n500;1500,25\n500;-3\n"


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    def write(content, name="table.csv"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    folder = tmp_path_factory.mktemp("tables")
    return write


FORMS = {
    "plain": PLAIN,
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: RUSSIAN.encode(name) for name in ("utf-8", "cp1251", "cp866", "koi8-r")},
    "western code page": "Zeit [µs];Speed\n0;0\n500000;1500,25\n500000;-3".encode("cp1252"),
    "windows lines": PLAIN.replace("\n", "\r\n"),
    "old mac lines": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "tabs and decimal commas": PLAIN.replace(",", "\t").replace(".", ","),
    "spaces": "  time [s]  speed [rad/s]\n  0  0\n  5.0E-01  1500.25\n  0.5  -3\n",
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "quoted decimal commas": '"time","speed"\n"0","0"\n"0,5","1500,25"\n"0,5","-3"\n',
    "thousands": "time;speed\n0;0\n0,5;1.500,25\n0,5;−3\n",
    "thousands by spaces": "time;speed\n0;0\n0,5;1\xa0500,25\n0,5;-3\n",
    "titles": 'Run 7, motor 2\n2024\n# 5" pipe\nPoints,3\n\n' + PLAIN + "# end\n",
    "empty rows and columns": ",,,\n,time,speed,\n,0,0,\n,,,\n\n,0.5,1500.25,\n,0.5,-3,\n",
    "capitals and padding": " TIME (MS) , SPEED \n0 , 0\n500 , 1500.25\n500 , -3\n",
    "row of units": "time,speed\n[ms],[rad/s]\n0,0\n500,1500.25\n500,-3\n",
    "units in both places": "time [ms],speed [rad/s]\nms,-\n0,0\n500,1500.25\n500,-3\n",
    "spaces and decimal commas": "time speed\n0,0 0\n0,5 1500,25\n0,5 -3\n",
    "unit after a slash": "t/ms,speed\n0,0\n500,1500.25\n500,-3\n",
    "unit after an underscore": "time_ms,speed\n0,0\n500,1500.25\n500,-3\n",
    "header in a comment": "# time speed\n0 0\n0.5 1500.25\n0.5 -3\n",
    "time last, remarks first": "note,speed,time\nok,0,0\n,1500.25,0.5\nodd,-3,0.5\n",
    "units in cells": "time,speed\n0 s,0 rad/s\n500 ms,1.50025 krad/s\n0.5s,-3e3 mrad/s\n",
    "units in cells, decimal commas": "Scale;5 V;2 V\nx;speed\n0;0\n500 мс;1 500,25 рад/с\n0,5 с;-3 рад/с\n",
    "units in cells and header": "7.5 kW,bench\ntime [ms],speed [rad/s]\n0 s,0 rpm\n500,1500.25\n0.5 s,-3\n",
    "time known by its cells": "note,speed,x\nok,0 rad/s,0 s\nok,1500.25 rad/s,500 ms\nok,-3 rad/s,0.5 s\n",
    "clock": "time,speed\n11:59:59.75,0\n12:00:00.25,1500.25\n12:00:00.25,-3\n",
    "dates": "time,speed\n2025-01-31 23:59:59.5,0\n2025-02-01 00:00:00,1500.25\n2025-02-01T00:00:00,-3\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(write, form):
    table = read_table(write(FORMS[form]))
    assert table.time == approx([0, 0.5, 0.5]) and len(table) == 1
    assert table["speed" if "speed" in table else "скорость"] == approx([0, 1500.25, -3])


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("x-axis,1,2\nsecond,Volt,Volt", "2"),
        ("Source,CH1,CH2\nSecond,Volt,Volt", "CH2"),
        ("Model,MSO\nSample Interval,1e-3,1e-3\n\nTIME,CH1,CH2", "ch2"),
    ],
)
def test_oscilloscope_files(write, header, name):
    table = read_table(write(f"{header}\n-1.0E-03,+5.0E-01,3\n0,1,4\n"))
    assert [*table.time, *table.column(name, "V")] == [-1e-3, 0, 3, 4]


def test_cells_with_units(write):
    table = read_table(write("t;P;n;T;load\n700 ms;12,5 kW;30 1/min;20 °C;5 %\n0,7 s;800 W;1 rad/s;300 K;0\n"))
    assert table.time[0] == table.time[1] == approx(0.7)
    assert np.ravel(list(table.values())) == approx([12500, 800, np.pi, 1, 293.15, 300, 0.05, 0])


def test_a_name_may_look_like_a_value_with_a_unit(write):
    assert read_table(write("speed,50 Hz,60 Hz,note\n0,1,2,ok\n")).columns == ["speed", "50 Hz", "60 Hz", "note"]


def test_without_a_header_columns_are_numbered(write):
    assert read_table(write("0,1\n1,5\n"))["2"].tolist() == [1, 5]


def test_an_index_or_a_subscript_is_no_unit(write):
    table = read_table(write("time,i[1],w_min,der(x),n_rpm\n0,1,2,3,30\n"))
    assert {name: values[0] for name, values in table.items()} == approx(
        {"i[1]": 1, "w_min": 2, "der(x)": 3, "n": np.pi}
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time,x\n0,1\n\n2,1\n1,1\n", "line 5: time runs backwards, from 2 to 1"),
        ("time,x\n0,1\n1,\n2,1\n", "line 3, column 'x': a value is missing"),
        ("time,x\n0,\n1,2\n", "line 2"),
        ("time,x\n0,1\n1,1O\n", "line 3, column 'x': '1O' is not a number"),
        ("time,x\n0,oops\n1,1\n", "line 2, column 'x'"),
        ("time,x\noops,1\n1,1\n", "line 2"),
        ("time,x\n0,1\n#N/A,1\n", "line 3"),
        ("time,x [kW]\n0,1 W\n1,2 V\n", "line 3, column 'x': the value is in V, .* the kW of line 1"),
        ("time,x\n0,1 W\n1,2 V\n", "line 3, column 'x': the value is in V, .* the W of line 2"),
        ("time,x\n0,1 kW\n1,2\n", "line 3, column 'x': '2' needs a unit, since line 2 has '1 kW'"),
        ("time,x\n0,1 W\n1,2 parrots\n", "line 3, column 'x': '2 parrots' is not a number"),
        ("time,x\n0,5k\n", "'5k' is not a number"),
        ("time,x\n0 kg,1\n", "line 2: the column 'time' is in kg"),
        ("time\tx\n0\t1,234 kW\n", "'1,234' is ambiguous.*--decimal on the command line, or decimal= in"),
        ("time,x\n0,nan\n", "not a number"),
        ("time,x\n0,1e999\n", "too large"),
        ("time,x [parrots]\n0,1\n", "line 1: the column 'x' has the unit 'parrots'"),
        ("time,x\nkg,m\n0,1\n", "line 2: the column 'time' is in kg"),
        ("time\tx\n0\t1,234\n", "line 2, column 'x': '1,234' is ambiguous"),
        ("time;x\n0,5;1.25\n", "not a number with the decimal mark ','"),
        ("time,x\n0,5,1,5\n", "line 2: 4 values, but 2 columns"),
        ("time, ms,x\n0,1\n", "more names than columns"),
        ("time [ms],x\ns,m\n0,1\n", "line 2: .* in s here, but in ms in line 1"),
        ("time,x,x\n0,1,2\n", "2 columns are called"),
        ('time,x\n0,"1\n1,2\n', "line 2: a quote is never closed"),
        ("time,y\n0,1\n", "no column 'x'"),
        ("", "holds no table"),
        (b"\x89PNG\0\0\0\0\1", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Excel"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
    ],
)
def test_a_wrong_file_gets_its_line_and_cause(write, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        table = read_table(write(content))
        table.time, table["x"]


def test_options_settle_what_is_open(write):
    table = read_table(write("x\tclock\n1,234\t2\n"), decimal=",", time="clock", units={"x": "kW", "clock": "min"})
    assert [*table.time, *table["x"]] == approx([120, 1234])


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "test.xlsx"
    book.active.append(["Only remarks"])
    sheet = book.create_sheet("first")
    for row in (["Run"], [], ["t", "n, rpm"], [datetime.time(0, 0, 1), 1.234], [datetime.time(0, 1, 1), "30,5"]):
        sheet.append(row)
    book.save(path)
    table = read_table(path)
    assert [*table.time, *table.column("n", "rpm")] == approx([0, 60, 1.234, 30.5])
    book.create_sheet("second").append([1, 2])
    book.save(path)
    with pytest.raises(InputError, match="sheets first, second"):
        read_table(path)
    assert read_table(path, sheet="second").time == [1]
    book.create_sheet("third").append(["1,5 sec", "2,5 kW"])
    book.save(path)
    assert [*read_table(path, sheet="third").time, *read_table(path, sheet="third")["2"]] == [1.5, 2500]


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "large"
    with open(path, "wb") as file:
        file.truncate(cells.MOST_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_table(path)
    monkeypatch.setattr(cells, "MOST_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 1001)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(path)


@seeded
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=6),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " ."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
)
def test_numbers_come_back_exactly(write, values, marks, encoding):
    rows = [f"{k + 0.5}{marks[0]}{value!r}".replace(".", marks[1]) for k, value in enumerate(values)]
    table = read_table(write("\n".join([f"время{marks[0]}момент", *rows]).encode(encoding)))
    assert table["момент"].tolist() == values


@seeded
@given(st.binary(max_size=40) | st.text('0123456789,,;.:-e\t\n\n\n "#[]()t/ms', max_size=60))
def test_any_content_is_read_or_refused_with_a_message(write, content):
    with contextlib.suppress(InputError):
        table = read_table(write(content))
        assert all(np.isfinite(values).all() and len(values) == len(table.time) for values in table.values())


@pytest.fixture(scope="module")
def model():
    s = System()
    s.source, s.body = Torque(tau=0), Inertia(J=1000)
    s.connect(s.source.b, s.body.a)
    return build(s)


def test_tables_feed_inputs(write, model):
    named = write("t [ms],Source.Tau [kN·m],volts [V]\n0,1,0\n500,1,0\n500,3,0\n", "named.csv")
    single = write("t,torque\n0,1000\n0.5,1000\n0.5,3000\n", "single.csv")
    table = read_table(named)
    for inputs in (named, table, {"source.tau": table}, {"source.tau": single}, {"source.tau": "2 kNm"}):
        assert model.simulate(1, inputs=inputs)["body.w"][-1] == approx(2)
    with pytest.raises(InputError, match=r"'volts' is in V, which cannot be converted to N\.m"):
        model.simulate(1, inputs={"source.tau": table.only("volts")})
    with pytest.raises(InputError, match="named after an input"):
        model.simulate(1, inputs=single)


def test_data_frames_feed_inputs(model):
    frame = pandas.DataFrame({"time": [0, 1], "source.tau": [0, 4000], "note": "ok"})
    alone = frame.set_index("time")[["source.tau"]].set_axis(["torque"], axis="columns")
    for inputs in (frame, frame.set_index("time"), {"source.tau": frame}, {"source.tau": alone}):
        assert model.simulate(1, inputs=inputs)["body.w"][-1] == approx(2)
    with pytest.raises(InputError, match=r"No column of the DataFrame \(torque\)"):
        model.simulate(1, inputs=alone)
    with pytest.raises(InputError, match="needs a column 'time'"):
        model.simulate(1, inputs=frame.drop(columns="time"))


def test_a_misspelt_column_is_refused(write):
    frame = pandas.DataFrame({"time": [0], "speed": [1], "torqe": [2]})
    for given_data in (frame, write(frame.to_csv(index=False))):
        with pytest.raises(InputError, match=r"'torqe' of .* Did you mean 'torque'"):
            inputs_by_name(given_data, ["speed", "torque"])


def test_blocks_take_files_and_tables(write):
    def value(block):
        return build(block).simulate(0.5)["y"][-1]

    path = write("n [rpm],t [ms],torque [kN.m]\n0,0,1\n60,1000,3\n")
    assert value(TimeTable(str(path), "torque")) == approx(2000)
    assert value(TimeTable(read_table(path), ["torque", "n"])) == approx([2000, np.pi])
    assert value(Table1D(path, "torque", u=np.pi / 2)) == approx(1500)
    assert value(Table1D(path, "n", over="torque", u=2000)) == approx(np.pi)
    with pytest.raises(ModelError, match=r"name the column of values.*: n, torque"):
        TimeTable(path)
    with pytest.raises(ModelError, match="needs a file or a table"):
        Table1D([0, 1], [0, 1], over="n")
    path = write("x,y\n0,0\n1,4\n")
    assert [value(TimeTable(path)), value(Table1D(path, u=0.25))] == approx([2, 1])


def test_a_mat_file_is_not_for_loading(model, tmp_path):
    model.simulate(1).to_mat(tmp_path / "run")
    with pytest.raises(InputError, match="MAT file, which is for viewers"):
        load_result(tmp_path / "run")
