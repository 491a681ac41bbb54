"""The diagram shows the model's connections, and can be read."""

from collections import Counter
from itertools import pairwise

import pytest

import systems
from acausal import Discrete, System, Variable, sample, when, where
from acausal.compiler.flatten import flatten
from components.blocks import Gain
from components.rotational import Inertia, SpeedSensor, Spring, Torque
from systems.report.diagram import diagrams
from systems.report.wiring import wiring


def nets(component, level=""):
    return {(net.domain, *(f"{e.box}.{e.port}" for e in net.ends)) for net in wiring(flatten(component), level).nets}


def chain(count):
    s = System("chain")
    s.links = [Spring(c=1) if k % 2 else Inertia(J=1) for k in range(count)]
    for one, other in pairwise(s.links):
        s.connect(one.b, other.a)
    return s


def segments(diagram):
    for wire in diagram.wires:
        for path in wire.paths:
            yield from pairwise(tuple(map(int, point.split(","))) for point in path.split())


def test_ports_and_signals_through_variables_conditions_and_events():
    s = System("rig")
    s.source, s.body, s.sensor, s.gain = Torque(), Inertia(J=1), SpeedSensor(), Gain(k=1)
    s.error, s.held = Variable(), Discrete(start=0)
    s.connect(s.source.b, s.body.a)
    s.connect(s.sensor.a, s.body.a)
    s.equation(s.error == where(s.sensor.w > 1, 0, 1))
    s.equation(2 * s.error == s.gain.u)
    s.equation(when(sample(0.1), {s.held: s.gain.y}))
    s.equation(s.source.tau == s.held)
    assert nets(s) == {
        ("rotational", "body.a", "sensor.a", "source.b"),
        ("signal", "sensor.w", "gain.u"),
        ("signal", "gain.y", "source.tau"),
    }


def test_three_phases_are_one_line_and_a_part_shows_its_own_ports():
    flat = flatten(systems.get("motor-start").component())
    assert [net.width for net in wiring(flat).nets if {end.box for end in net.ends} == {"grid", "motor"}] == [3]
    assert {name for name, kind in wiring(flat, "motor").boxes.items() if not kind} >= {"p", "b", "support"}


def test_a_long_chain_is_laid_out_neighbour_to_neighbour():
    (diagram,) = diagrams(flatten(chain(30)))
    assert len(diagram.wires) == 29 and diagram.width < 1200
    assert max(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in segments(diagram)) <= 60


def test_a_long_list_is_one_box():
    assert [box.name for box in diagrams(flatten(chain(200)))[0].boxes] == ["links[…]"]


@pytest.mark.parametrize("name", systems.NAMES)
def test_wires_keep_off_the_boxes_and_each_other(name):
    for diagram in diagrams(flatten(systems.get(name).component())):
        assert len({box[:2] for box in diagram.boxes}) == len(diagram.boxes)
        middles = Counter()
        for (x0, y0), (x1, y1) in map(sorted, segments(diagram)):
            assert x0 == x1 or y0 == y1
            middles.update([*((x, y0) for x in range(x0 + 5, x1, 10)), *((x0, y) for y in range(y0 + 5, y1, 10))])
        assert set(middles.values()) <= {1}
        assert not any(abs(x - box.x) <= 60 and abs(y - box.y) <= 20 for x, y in middles for box in diagram.boxes)
