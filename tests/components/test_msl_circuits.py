"""Electrical and thermal examples of the Modelica Standard Library, against the Modelica Association's results."""

from acausal import System, build, pi, sqrt
from components import electrical as el
from components import thermal
from tests.components.circuits import netlist
from tests.msl import assert_agrees


def test_cauer_low_pass_analog():
    s = netlist(
        V=(el.StepVoltage(V=1, start_time=1), "in", 0),
        R1=(el.Resistor(R=1), "in", 1),
        R2=(el.Resistor(R=1), 3, 0),
        L1=(el.Inductor(L=1.304), 1, 2),
        L2=(el.Inductor(L=0.8586), 2, 3),
        C1=(el.Capacitor(C=1.072), 1, 0),
        C2=(el.Capacitor(C=1 / (1.704992**2 * 1.304)), 1, 2),
        C3=(el.Capacitor(C=1.682), 2, 0),
        C4=(el.Capacitor(C=1 / (1.179945**2 * 0.8586)), 2, 3),
        C5=(el.Capacitor(C=0.7262), 3, 0),
    )
    model = build(s)
    assert len(model.states) == 5
    assert_agrees("cauer_low_pass_analog", model)


def test_two_masses():
    s = System()
    s.mass1 = thermal.HeatCapacitor(C=15, start={"T": 373.15})
    s.mass2 = thermal.HeatCapacitor(C=15, start={"T": 273.15})
    s.conduction = thermal.ThermalConductor(G=10)
    s.connect(s.mass1.port, s.conduction.a)
    s.connect(s.conduction.b, s.mass2.port)
    assert_agrees("two_masses", build(s))


def test_rectifier():
    branches = {
        "Capacitor1": (el.Capacitor(C=0.03, start={"v": 200 * sqrt(2)}), "P", 0),
        "Capacitor2": (el.Capacitor(C=0.03, start={"v": 200 * sqrt(2)}), 0, "N"),
        "load": (el.ConstantCurrent(I=500), "P", "N"),
    }
    diode = {"Ron": 1e-3, "Goff": 1e-3, "Vknee": 2}
    for k in (1, 2, 3):
        source = el.SineVoltage(V=400 * sqrt(2 / 3), phase=-(k - 1) * 2 * pi / 3)
        branches[f"SineVoltage{k}"] = (source, f"s{k}", "star")
        branches[f"Inductor{k}"] = (el.Inductor(L=60e-6), f"s{k}", f"x{k}")
        branches[f"IdealDiode{k}"] = (el.IdealDiode(**diode), f"x{k}", "P")
        branches[f"IdealDiode{k + 3}"] = (el.IdealDiode(**diode), "N", f"x{k}")
    assert_agrees("rectifier", build(netlist(**branches)))
