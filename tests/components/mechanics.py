"""What the tests of mechanical parts share."""

from itertools import pairwise


def chain(system, **parts):
    """Adds the parts, each with its a on the b of the one before."""
    for name, part in parts.items():
        system.add(name, part)
    for left, right in pairwise(parts.values()):
        system.connect(left.b, right.a)
    return system
