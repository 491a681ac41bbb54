"""Small models and helpers that tests in several folders share."""

import numpy as np

from acausal import Component, Connector, Flow, Parameter, Potential, System, Variable, build, der

METHODS = ("auto", "explicit", "implicit")


def system(equations, **members):
    """A System with these members, and the equations that the function makes of it."""
    s = System("model")
    for name, member in members.items():
        s.add(name, member)
    s.equation(*equations(s))
    return s


def model(equations, backend=None, **members):
    """As `system`, built. A number stands for a Variable with that start, and None for one without."""
    declared = {k: Variable(start=v) if v is None or isinstance(v, (int, float)) else v for k, v in members.items()}
    return build(system(equations, **declared), backend=backend)


def change_times(result, name):
    """The times at which a signal jumps. Each must have a row on either side."""
    rows = np.flatnonzero(np.diff(result[name]))
    np.testing.assert_array_equal(result.time[rows], result.time[rows + 1])
    return result.time[rows]


class Pendulum(Component):
    L = Parameter("m", default=1)
    g = Parameter("m/s2", default=9.81)
    x = Variable("m", start=0)
    y = Variable("m", guess=-1)
    vx = Variable("m/s", start=7)
    vy = Variable("m/s")
    pull = Variable("1/s2")

    def equations(self):
        yield der(self.x) == self.vx
        yield der(self.y) == self.vy
        yield der(self.vx) == -self.pull * self.x
        yield der(self.vy) == -self.pull * self.y - self.g
        yield self.x**2 + self.y**2 == self.L**2


class Pin(Connector):
    v = Potential("V")
    i = Flow("A")


class TwoPin(Component):
    p = Pin()
    n = Pin()
    v = Variable("V")
    i = Variable("A")

    def equations(self):
        yield self.v == self.p.v - self.n.v
        yield self.i == self.p.i
        yield self.p.i + self.n.i == 0


class Resistor(TwoPin):
    R = Parameter("Ohm", default=1, min=0)

    def equations(self):
        yield from super().equations()
        yield self.v == self.R * self.i


class Inductor(TwoPin):
    L = Parameter("H", default=1)

    def equations(self):
        yield from super().equations()
        yield self.v == self.L * der(self.i)


class Capacitor(TwoPin):
    C = Parameter("F", default=1)

    def equations(self):
        yield from super().equations()
        yield self.i == self.C * der(self.v)


class Battery(TwoPin):
    V = Parameter("V", default=1)

    def equations(self):
        yield from super().equations()
        yield self.v == self.V


class CurrentSource(TwoPin):
    current = Parameter("A", default=1)

    def equations(self):
        yield from super().equations()
        yield self.i == self.current


class Ground(Component):
    p = Pin()

    def equations(self):
        yield self.p.v == 0


def circuit(ground=0, ground_class=Ground, **branches):
    """Each branch is (part, node at p, node at n). `ground` is the grounded node, or None."""
    s, nodes = System("circuit"), {}
    if ground is not None:
        nodes[ground] = [s.add("ground", ground_class()).p]
    for name, (part, p, n) in branches.items():
        s.add(name, part)
        nodes.setdefault(p, []).append(part.p)
        nodes.setdefault(n, []).append(part.n)
    for pins in nodes.values():
        if len(pins) > 1:
            s.connect(*pins)
    return s
