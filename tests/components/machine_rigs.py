"""What the tests of machines share."""

import numpy as np

from acausal import System, build
from components import electrical, polyphase
from components.converters import IdealInverter, Inverter
from components.rotational import ConstantSpeed, Torque, TorqueStep
from systems.motors import PUMP

W0 = 100 * np.pi
CAGE = dict(pole_pairs=2, Rs=0.8, Rr=0.7, Lls=0.004, Llr=0.006, Lm=0.15, J=0.02)
SALIENT = dict(pole_pairs=2, Rs=0.8, Lls=0.004, Lmd=0.15, Lmq=0.05, J=0.02)
DAMPER = dict(Rkd=0.7, Rkq=0.9, Llkd=0.006, Llkq=0.005)
FIELD = dict(Rf=20, Llf=0.3, current_ratio=4)
LOADED_PUMP = PUMP | {"J": 0.0435}  # with its impeller
PUMP_LIMITS = dict(flux_ref=0.949, i_max=32.4, v_max=311.1)
CURVE = [(4, 0.6), (6, 0.8), (10, 1.0), (30, 1.3)]
MILL_SHEET = dict(
    voltage=6000 / np.sqrt(3), current=451, pole_pairs=40, Ra=0.0726, Xl=0.53, Xd=3.4, Xq=2.45, Xd_transient=1.34,
    Xd_subtransient=0.85, Xq_subtransient=0.854, Td_transient=0.91, Td0_subtransient=0.019, Tq_subtransient=0.015,
)  # fmt: skip


def grounded(motor):
    s = System()
    s.motor, s.ground = motor, electrical.Ground()
    return s


def on_grid(motor, V=311.0, through=None, lines=range(3), **grid):
    """The machine on a grounded source, directly or through a three-phase part."""
    s = grounded(motor)
    s.grid = polyphase.SineVoltage(V=V, **grid)
    s.connect(s.ground.p, *s.grid.n)
    feed = s.grid.p
    if through is not None:
        s.connect(feed, s.add("line", through).p)
        feed = through.n
    for k in lines:
        s.connect(feed[k], motor.p[k])
    return s


def feed(s, name, source, p, n):
    s.connect(s.add(name, source).p, p)
    s.connect(source.n, n, s.ground.p)
    return s


def loaded(s, torque, at=0):
    s.connect(s.motor.b, s.add("load", TorqueStep(step_torque=-torque, start_time=at)).b)
    return s


def driven(s, speed):
    s.connect(s.motor.b, s.add("drive", ConstantSpeed(w_fixed=speed)).b)
    return s


def converter_fed(control, motor, switched=False):
    """The model of a controller, an inverter and the machine, with the input `load.tau`."""
    s = System()
    s.control, s.motor, s.load = control, motor, Torque(tau=0)
    s.inverter = Inverter(switched=True, f_carrier=5000) if switched else IdealInverter()
    if switched:
        s.link, s.ground = electrical.ConstantVoltage(V=560), electrical.Ground()
        s.connect(s.link.p, s.inverter.p)
        s.connect(s.link.n, s.inverter.n, s.ground.p)
    s.connect(control.v_ref, s.inverter.v_ref)
    s.connect(s.inverter.ac, motor.p)
    s.connect(motor.b, s.load.b)
    for name, measured in (("i", motor.i), ("w", motor.speed), ("phi", motor.angle)):
        if name in vars(control):
            s.connect(measured, getattr(control, name))
    if "frame_angle" in vars(motor):
        s.connect(control.angle, motor.frame_angle)
    return build(s, backend="interpreted")


def ring_resistors(s, R, *machines):
    s.starter = polyphase.Resistor(R=R)
    s.connect(s.starter.p, *(machine.rings for machine in machines))
    s.connect(s.ground.p, *s.starter.n)
    return s


def run_last_period(model, stop, **options):
    """A run with evenly spaced rows over the last 20 ms, so that means over them are exact for harmonics of 50 Hz."""
    return model.simulate(stop, times=stop - np.arange(200)[::-1] * 1e-4, rtol=1e-9, **options)


def rms(values):
    return np.sqrt(np.mean(values**2))
