"""Models that the tests of steady states and linear analysis share."""

from acausal import Input, Output, Parameter, System, build
from components.blocks import FirstOrder, LimPID
from components.rotational import Inertia, LinearSpeedDependentTorque, SpeedSensor, SpringDamper, Torque
from tests.models import model


def equations(law, variables="x", inputs="", **parameters):
    """A model of variables without units. `law` takes the system and gives its equations."""
    members = dict.fromkeys(variables.split()) | {name: Input(default=0) for name in inputs.split()}
    return model(law, "interpreted", **members, **{name: Parameter(default=v) for name, v in parameters.items()})


def shaft(J=0.5, **loads):
    s = System()
    s.source, s.body = Torque(), Inertia(J=J)
    s.connect(s.source.b, s.body.a)
    for name, load in loads.items():
        s.connect(s.body.b, s.add(name, load).b)
    return s


def two_masses(coupling=None):
    s = shaft(0.1)
    s.shaft, s.load = coupling or SpringDamper(c=1e4, d=10), Inertia(J=2)
    s.connect(s.body.b, s.shaft.a)
    s.connect(s.shaft.b, s.load.a)
    return s


def viscous(d):
    return LinearSpeedDependentTorque(tau_nominal=-d, w_nominal=1)


def speed_loop(*after, **controller):
    """A PI, then the blocks `after`, on the plant 1 / (0.5 s + 2)."""
    s = shaft(drag=viscous(2))
    s.sensor, s.pi = SpeedSensor(), LimPID(**{"k": 3, "Ti": 0.2} | controller)
    s.connect(s.body.b, s.sensor.a)
    s.connect(s.sensor.w, s.pi.u_m)
    signal = s.pi.y
    for k, block in enumerate(after):
        s.connect(signal, s.add(f"block{k}", block).u)
        signal = block.y
    s.connect(signal, s.source.tau)
    return build(s, backend="interpreted")


def cascade():
    """The pump drive's current loop at the modulus optimum, inside a speed loop at the symmetric optimum."""
    s = System()
    s.filter, s.speed = FirstOrder(T=3.2e-3), LimPID(k=0.0435 / 1.6e-3, Ti=3.2e-3)
    s.current, s.converter = LimPID(k=12.344, Ti=6.566e-3), FirstOrder(T=4e-4)
    s.winding = FirstOrder(k=6.566e-3 / 12.344 / 8e-4, T=6.566e-3)
    s.source, s.body, s.sensor, s.w = Torque(), Inertia(J=0.0435), SpeedSensor(), Output("rad/s")
    s.connect(s.source.b, s.body.a, s.sensor.a)
    s.connect(s.filter.y, s.speed.u_s)
    s.connect(s.sensor.w, s.speed.u_m, s.w)
    s.connect(s.speed.y, s.current.u_s)
    s.connect(s.current.y, s.converter.u)
    s.connect(s.converter.y, s.winding.u)
    s.connect(s.winding.y, s.current.u_m, s.source.tau)
    return build(s, backend="interpreted")
