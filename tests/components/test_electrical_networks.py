"""Seeded random RLC networks, against nodal analysis."""

import numpy as np
import pytest

from acausal import build
from components import electrical as el
from tests.components.circuits import netlist

PARTS = {"R": el.Resistor, "L": el.Inductor, "C": el.Capacitor}


def random_branches(rng, nodes, kinds):
    """A random tree with as many further branches, as (kind, value, node at p, node at n)."""
    ends = [(node, int(rng.integers(node))) for node in range(1, nodes + 1)]
    ends += [rng.choice(nodes + 1, 2, replace=False).tolist() for _ in range(nodes)]
    return [(str(rng.choice(list(kinds))), 10 ** rng.uniform(-0.5, 0.5), *pair) for pair in ends]


def fed_network(branches):
    """The branches, fed at node 1 through 1 Ω."""
    parts = {f"b{k}": (PARTS[kind](**{kind: value}), p, n) for k, (kind, value, p, n) in enumerate(branches)}
    return build(netlist(source=(el.SignalVoltage(), "in", 0), feed=(el.Resistor(R=1), "in", 1), **parts))


def nodal_voltages(branches, s):
    """Each branch's voltage over that of the source, at the complex frequency s."""
    incidence = np.zeros((len(branches), 1 + max(max(branch[2:]) for branch in branches)))
    for row, (_, _, p, n) in zip(incidence, branches):
        row[p], row[n] = 1, -1
    incidence = incidence[:, 1:]
    admittances = np.array([{"R": 1 / x, "L": 1 / (s * x), "C": s * x}[kind] for kind, x, *_ in branches])
    matrix = incidence.T * admittances @ incidence
    matrix[0, 0] += 1
    return incidence @ np.linalg.solve(matrix, np.eye(len(matrix))[0])


def assert_matches_nodal_analysis(branches):
    """The response from rest to a unit step has the Laplace transform H(s)/s. Gauss's rule takes it from the run."""
    model = fed_network(branches)
    points, weights = np.polynomial.legendre.leggauss(8)
    edges = np.concatenate([[0], np.geomspace(1e-3, 12, 60)])
    half = np.diff(edges)[:, None] / 2
    times, weights = (edges[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()
    result = model.simulate(12, times=times, inputs={"source.v": 1}, rtol=1e-9)
    voltages = np.array([result[f"b{k}.v"] for k in range(len(branches))])
    for s in (2, 2 + 3j):
        assert s * voltages @ (weights * np.exp(-s * times)) == pytest.approx(nodal_voltages(branches, s), abs=1e-7)
    return model


@pytest.mark.parametrize("kinds", ["RLC", "RCCC", "RLLL", "LC"])
@pytest.mark.parametrize("seed", range(6))
def test_random_network(seed, kinds):
    rng = np.random.default_rng(seed)
    assert_matches_nodal_analysis(random_branches(rng, int(rng.integers(3, 12)), kinds))


@pytest.mark.parametrize("seed", range(3))
def test_a_capacitor_loop_and_an_inductor_cut_set_each_take_a_state_away(seed):
    rng = np.random.default_rng(seed)
    loop = [("C", 1, 2), ("C", 2, 3), ("C", 3, 1), ("R", 3, 0)]
    island = [("L", 2, 4), ("R", 4, 5), ("R", 5, 6), ("R", 6, 4), ("L", 5, 0), ("L", 6, 3)]
    model = assert_matches_nodal_analysis([(kind, rng.uniform(0.3, 3), p, n) for kind, p, n in loop + island])
    assert len(model.states) == 4


@pytest.mark.parametrize("side", [4, 12])
def test_resistor_mesh(side):
    rng, grid = np.random.default_rng(side), np.arange(1, side * side + 1).reshape(side, side)
    ends = [*zip(grid[:-1].flat, grid[1:].flat), *zip(grid[:, :-1].flat, grid[:, 1:].flat)]
    branches = [("R", 10 ** rng.uniform(-2, 2), int(p), int(n)) for p, n in ends]
    branches.append(("R", 1, side * side, 0))
    result = fed_network(branches).simulate(1, times=[1], inputs={"source.v": 1})
    voltages = [result[f"b{k}.v"][0] for k in range(len(branches))]
    assert voltages == pytest.approx(nodal_voltages(branches, 1), abs=1e-10)
