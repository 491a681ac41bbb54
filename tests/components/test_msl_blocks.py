"""The Modelica Standard Library's example of its PID controller."""

from acausal import System, build, der, pi
from components.blocks import Integrator, LimPID, TimeTable
from components.rotational import ConstantTorque, Inertia, SpeedSensor, SpringDamper, Torque
from tests.msl import assert_agrees


def test_pid_controller():
    s = System("pid_controller")
    s.profile = TimeTable([0, 0.5, 1.5, 0.5 + pi / 2, 1.5 + pi / 2], [0, 1, 0, -1, 0], hold=True)
    s.integrator = Integrator(start={"y": 0})
    s.PI = LimPID(k=100, Ti=0.1, Ni=0.1, y_max=12)
    s.torque, s.load, s.sensor = Torque(), ConstantTorque(tau_constant=10), SpeedSensor()
    s.inertia1, s.inertia2 = Inertia(J=1, start={"phi": 0}), Inertia(J=2)
    s.spring = SpringDamper(c=1e4, d=100, start={"w_rel": 0})
    s.connect(s.profile.y, s.integrator.u)
    s.connect(s.integrator.y, s.PI.u_s)
    s.connect(s.sensor.w, s.PI.u_m)
    s.connect(s.PI.y, s.torque.tau)
    s.connect(s.torque.b, s.inertia1.a, s.sensor.a)
    s.connect(s.inertia1.b, s.spring.a)
    s.connect(s.spring.b, s.inertia2.a)
    s.connect(s.inertia2.b, s.load.b)
    s.initial_equation(der(s.inertia1.w) == 0, der(s.spring.w_rel) == 0, der(s.PI.x_i) == 0)
    assert_agrees("pid_controller", build(s), {"PI.I.y": "PI.x_i"})
