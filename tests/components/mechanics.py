"""What the tests of mechanical parts share."""

from itertools import pairwise

import numpy as np

from acausal import System, sin, time, where
from components import rotational as rot


def chain(system, **parts):
    """Adds the parts, each with its a on the b of the one before."""
    for name, part in parts.items():
        system.add(name, part)
    for left, right in pairwise(parts.values()):
        system.connect(left.b, right.a)
    return system


def random_train(seed):
    """Up to five bodies with friction, joined by gears, play and clutches."""
    random, s = np.random.default_rng(seed), System()

    def size(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def add(part):
        return s.add(f"{type(part).__name__}{len(vars(s))}", part)

    def lining(kind):
        part = add(kind(fn_max=size(1, 30), peak=pick(1, 1.1, 1.5)))
        signal = pick(1, sin(size(1, 10) * time + size(0.1, 6)), where(time > size(0.1, 2), 1, 0))
        s.equation(part.f_normalized == signal)
        return part

    def rigid_link():
        if random.random() < 0.3:
            return add(rot.IdealGear(ratio=pick(-1, 1) * size(0.3, 4)))
        losses = {"eta1": size(0.5, 1), "eta2": size(0.4, 1), "tau_bf1": pick(0, size(0.05, 2))}
        return add(rot.LossyGear(ratio=pick(-1, 1) * size(0.3, 4), **losses))

    def loose_link():
        return pick(
            lambda: add(rot.ElastoBacklash(c=size(1e2, 1e4), d=size(0.1, 10), play=size(0.01, 0.5))),
            lambda: add(rot.SpringDamper(c=size(1e1, 1e4), d=size(0.1, 10))),
            lambda: lining(rot.Clutch),
            lambda: add(rot.OneWayClutch(tau_drag=pick(0, 0.3), tau_max=size(5, 100))),
        )()

    previous = None
    for _ in range(random.integers(1, 6)):
        rigid = previous is not None and random.random() < 0.35
        start = {} if rigid else {"w": pick(0, 0, random.uniform(-10, 10))}
        body = add(rot.Inertia(J=size(0.02, 2), start=start))
        if previous is not None:
            link = rigid_link() if rigid else loose_link()
            s.connect(previous.b, link.a)
            s.connect(link.b, body.a)
        for _ in range(pick(0, 1, 1, 2)):
            if random.random() < 0.4:
                part = lining(rot.Brake)
            else:
                part = add(rot.BearingFriction(tau_c=size(0.1, 5), d=pick(0, 0.1), peak=pick(1, 1.2, 2)))
            s.connect(body.b, part.a)
        if previous is None or random.random() < 0.3:
            source = add(rot.Torque())
            s.connect(source.b, body.a)
            shape = pick(0, sin(size(1, 20) * time), where(time < 1, 1, -1), time - 1)
            s.equation(source.tau == size(1, 30) * shape)
        previous = body
    return s
