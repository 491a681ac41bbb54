"""What a report says, read back from its page."""

import base64
from dataclasses import replace

import numpy as np
import pytest
from lxml import etree, html
from pytest import approx

from acausal import Input, InputError, Output, Parameter, System, Variable, build, der, load_result, time
from components.blocks import FirstOrder, Integrator, LimPID
from systems import Drive, Figure, Linearization, Overlay, Scenario, write_report
from systems.report.charts import thinned
from systems.report.text import energy_text, number, unit_text
from tests.systems.commands import acausal

MARKUP = "<script>$\\oops$</script> & {{ 1 }}"


def page_of(subject, folder, **options):
    write_report(subject, folder / "report.html", **options)
    return html.parse(str(folder / "report.html")).getroot()


def table(page, name):
    return [[cell.text_content().strip() for cell in row] for row in page.get_element_by_id(name).iter("tr")][1:]


def loop():
    s = System("loop")
    s.pi, s.lag, s.body = LimPID(k=0.5, u_s=1), FirstOrder(T=1), Integrator()
    s.y = Output("m", doc=MARKUP)
    s.connect(s.pi.y, s.lag.u)
    s.connect(s.lag.y, s.body.u)
    s.connect(s.body.y, s.pi.u_m, s.y)
    return s


def test_the_command_judges_the_computed_figures(tmp_path):
    outcome = acausal("run", "motor-start", "--set", "load_torque=9", "-o", tmp_path)
    verdicts = ["met"] * 4 + ["missed"] * 2  # the load comes on after the first four
    assert [line.split()[-1] for line in outcome.output.splitlines()[-6:]] == verdicts
    page = html.parse(str(tmp_path / "report.html")).getroot()
    assert [row[-1] for row in table(page, "figures")] == verdicts
    assert "2 of 6 missed" in page.text_content() and "departs from the scenario" in page.text_content()
    assert [mark.getparent().getparent()[0].text_content() for mark in page.iter("mark")] == ["load_torque"]
    assert ["torque", "9"] in [row[:2] for row in table(page, "outputs")]
    assert ["delivered to", "brake"] in [row[:2] for row in table(page, "energy")]
    assert len(table(page, "modes")) == 3
    assert all(link.startswith(("data:", "#")) for _, _, link, _ in page.iterlinks())
    assert (tmp_path / "report.html").stat().st_size < 400_000


def test_margins_are_those_of_the_closed_form_and_text_stays_text(tmp_path):
    scenario = Scenario(
        stop=30,
        doc=MARKUP,
        figures=lambda run: [Figure(MARKUP, np.nan, MARKUP, at_most=1)],
        curves=lambda run: [Overlay(MARKUP, MARKUP, MARKUP, {MARKUP: ([0, 1], [0, 1]), "b": ([0, 1], [1, 0])})],
    )
    study = Linearization(inputs=["pi.u_s"], outputs=["y"], loops=["pi.y", "absent"], doc=MARKUP)
    drive = Drive(name=MARKUP, doc=MARKUP, assemble=loop, scenarios={MARKUP: scenario}, linearization=study)
    page = page_of(drive.run(), tmp_path)
    assert float(table(page, "margins")[0][1]) == approx(65.53, abs=0.01)  # the modulus optimum
    assert table(page, "figures") == [[MARKUP, "n/a", unit_text(MARKUP), "≤ 1", "missed"]]
    assert [note.text[:33] for note in page.find_class("note")] == ["Opening the loop at absent failed"]
    pictures = [etree.fromstring(base64.b64decode(image.get("src").split(",")[1])) for image in page.iter("img")]
    assert len(pictures) == 5 and MARKUP in pictures[1].itertext()
    assert not any(tree.xpath("//*[local-name() = 'script']") for tree in (page, *pictures))


def test_a_plain_result_has_no_requirements(tmp_path):
    result = build(loop()).simulate(30, parameters={"pi.k": 0.25}, inputs={"pi.u_s": ([0, 1], [0, 2])})
    page = page_of(result, tmp_path, title="Mine", variables=["lag.y"])
    assert page.findtext(".//h1") == "Mine" and page.get_element_by_id("figures", None) is None
    assert [row[0] for row in table(page, "outputs")] == ["lag.y"]
    assert [float(row[1]) for row in table(page, "modes")] == approx([0.5, 0.5], rel=1e-3)
    assert "followed tables: pi.u_s" in page.text_content()


def test_a_response_that_is_zero_gets_a_sentence_and_no_plot(tmp_path):
    s = System("held")
    s.c, s.a, s.u, s.y = Variable(start=0), Variable(start=0), Input(default=0), Output()
    # As behind a brake, c never moves. It acts on both sides, so solving for the response leaves rounding.
    s.equation(der(s.c) == 0, der(s.a) == s.u - 3 * s.a + 70 * s.c, der(s.y) == 0.7 * s.c - 11 * s.y)
    page = page_of(build(s).simulate(1), tmp_path)
    assert "y does not respond to small changes of u" in page.text_content()
    assert "Frequency response from" not in page.text_content()


def test_options_are_stated(tmp_path):
    scenarios = {"s": Scenario(stop=1)}
    drive = Drive(name="d", doc="", assemble=lambda kind: loop(), scenarios=scenarios, options={"kind": "soft"})
    assert "Assembled with kind=soft." in page_of(drive.run(), tmp_path).text_content()


def test_a_model_that_never_settles_keeps_its_report(tmp_path):
    s = System("ramp")
    s.x, s.k = Variable(start=0), Parameter(default=2)
    s.equation(der(s.x) == s.k + time)
    page = page_of(build(s).simulate(2), tmp_path)
    assert "The linear analysis failed" in page.text_content()
    assert table(page, "outputs")[0][:2] == ["x", "6"]


def test_values_that_only_the_runs_scenario_has_do_not_spoil_the_linear_analysis(tmp_path):
    def assemble(extra=False):
        s = loop()
        if extra:
            s.extra = FirstOrder(T=1, u=0)
        return s

    scenarios = {"plain": Scenario(stop=30), "more": Scenario(stop=1, options={"extra": True})}
    study = Linearization(inputs=[], outputs=[], scenario="plain")
    drive = Drive(name="d", doc="", assemble=assemble, scenarios=scenarios, linearization=study)
    page = page_of(drive.run("more", {"extra.T": 2, "pi.k": 4}), tmp_path)
    assert [float(row[1]) for row in table(page, "modes")] == approx([2])


def test_figures_that_raise_do_not_lose_the_report(tmp_path):
    drive = Drive(name="d", doc="", assemble=loop, scenarios={"s": Scenario(stop=1, figures=lambda run: 1 / 0)})
    drive = replace(drive, linearization=Linearization(inputs=[], outputs=[]))
    assert "ZeroDivisionError" in page_of(drive.run(), tmp_path).find_class("note")[0].text


def test_bad_arguments(tmp_path):
    model = build(loop())
    with pytest.raises(InputError, match="needs a result"):
        write_report(model, tmp_path / "r.html")
    model.simulate(1).save(tmp_path / "r.result")
    with pytest.raises(InputError, match="needs the model, and a result from load_result"):
        write_report(load_result(tmp_path / "r.result"), tmp_path / "r.html")
    with pytest.raises(InputError, match="no variable"):
        write_report(model.simulate(1), tmp_path / "r.html", variables=["absent"])


def test_thinning_keeps_every_spike():
    x, y = np.arange(100_003.0), np.zeros(100_003)
    y[[5, 50_000, 100_001]] = 1, -2, 3
    kept_x, kept_y = thinned(x, y)
    assert len(kept_x) < 2000 and kept_x[[0, -1]].tolist() == [0, 100_002]
    assert kept_x[kept_y != 0].tolist() == [5, 50_000, 100_001]


def test_numbers_and_units():
    assert [number(v) for v in (509296.2, -1.5e-7, -0.0, np.inf, 99999.7)] == ["509296", "−1.5e−7", "0", "∞", "100000"]
    assert [energy_text(v) for v in (0, 12940, -0.002)] == ["0 J", "12.94 kJ", "−2 mJ"]
    assert [unit_text(u) for u in ("kg.m2", "1/s", "1", "m3/s")] == ["kg·m²", "1/s", "", "m³/s"]
