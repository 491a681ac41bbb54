"""The tuning rules, on plain block diagrams."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from acausal import InputError, System, build
from components.blocks import FirstOrder, Gain, Integrator, LimPID
from components.control import modulus_optimum, symmetric_optimum, tune_rotor_flux_control
from tests.components.machine_rigs import LOADED_PUMP

PUMP = LOADED_PUMP | {"flux": 0.949, "lag": 4e-4}
W = np.geomspace(10, 1e4, 6000)


def closed(*parts):
    """A loop of the parts in series, as a part; the first is the controller."""
    s = System()
    s.entry, s.parts = Gain(k=1), list(parts)
    s.connect(s.entry.y, parts[0].u_s)
    for before, after in pairwise(parts):
        s.connect(_output(before), _input(after))
    s.connect(_output(parts[-1]), parts[0].u_m)
    return s


def _input(part):
    return part.entry.u if isinstance(part, System) else part.u


def _output(part):
    return part.parts[-1].y if isinstance(part, System) else part.y


def pi(tuning):
    return LimPID(k=tuning.k, Ti=tuning.Ti)


def figures(loop, T_filter, stop):
    """Overshoot in %, first entry into 5 %, the two bandwidths, and the phase margin."""
    s = System()
    s.loop, s.filter, s.out = loop, FirstOrder(T=T_filter) if T_filter else Gain(k=1), Gain(k=1)
    s.connect(s.filter.y, loop.entry.u)
    s.connect(_output(loop), s.out.u)
    model = build(s, backend="interpreted")
    result = model.simulate(stop, times=np.linspace(0, stop, 20001), inputs={"filter.u": 1}, rtol=1e-9)
    response = model.linearize("filter.u", "out.y")(1j * W)
    unfiltered = response * (1 + 1j * W * T_filter)
    gain = unfiltered / (1 - unfiltered)
    return (
        100 * (result["out.y"].max() - 1),
        result.time[np.argmax(result["out.y"] > 0.95)],
        W[np.argmax(abs(response) < 10 ** (-3 / 20))],
        W[np.argmax(np.unwrap(np.angle(response)) < -np.pi / 2)],
        np.degrees(np.angle(-gain[np.argmax(abs(gain) < 1)])),
    )


@pytest.mark.parametrize(
    ("name", "k", "Ti", "expected"),
    [
        ("current", 12.344, 6.566e-3, (4.32, 1.657e-3, 1766, 1768, 65.53)),
        ("flux", 843.0, 0.2023, (8.15, 2.809e-3, 1249, 884, 60.49)),
        ("speed", 19.836, 3.2e-3, (6.24, 5.301e-3, 708, 458, 32.75)),
    ],
)
def test_the_cascade_of_the_pump_motor(name, k, Ti, expected):
    cascade = tune_rotor_flux_control(**PUMP)
    Ls, Lr = 0.15 + 0.0043, 0.15 + 0.00579
    resistance = 0.79 + 0.77 * (0.15 / Lr) ** 2
    winding = FirstOrder(k=1 / resistance, T=(Ls - 0.15**2 / Lr) / resistance)
    loop, tuning = closed(pi(cascade.current), FirstOrder(T=4e-4), winding), getattr(cascade, name)
    if name == "flux":
        loop = closed(pi(tuning), loop, FirstOrder(k=0.15, T=Lr / 0.77))
    elif name == "speed":
        loop = closed(pi(tuning), loop, Integrator(k=1.5 * 0.15 / Lr * 0.949 / 0.0435))
    assert (tuning.k, tuning.Ti) == approx((k, Ti), rel=3e-3)
    assert figures(loop, tuning.T_filter, 0.02) == approx(expected, rel=3e-3)


def test_the_modulus_optimum_has_a_damping_of_one_over_root_two():
    loop = closed(pi(modulus_optimum(-3, 0.05, 1e-3)), FirstOrder(T=1e-3), FirstOrder(k=-3, T=0.05))
    assert figures(loop, 0, 0.02)[0] == approx(100 * np.exp(-np.pi), rel=1e-4)


@pytest.mark.parametrize("a", [2, 3])
def test_the_symmetric_optimum_has_its_textbook_phase_margin(a):
    loop = closed(pi(symmetric_optimum(7, 1e-3, a)), FirstOrder(T=1e-3), Integrator(k=7))
    assert figures(loop, 0, 0.02)[-1] == approx(np.degrees(np.arcsin((a**2 - 1) / (a**2 + 1))), rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Rr": 0}, "Rr must be above zero"),
        ({"Rs": -1}, "Rs must not be negative"),
        ({"J": float("nan")}, "J must be a finite number"),
        ({"flux": "high"}, "flux must be a finite number"),
        ({"Lls": 0, "Llr": 0}, r"Lls \+ Llr must be above zero"),
        ({"pole_pairs": 1.5}, "pole_pairs must be a whole number"),
        ({"speed_lag": -1}, "speed_lag"),
    ],
)
def test_an_impossible_motor_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        tune_rotor_flux_control(**PUMP | change)


def test_an_impossible_plant_is_refused_by_name():
    with pytest.raises(InputError, match="gain must not be zero"):
        modulus_optimum(0, 1, 0.1)
    with pytest.raises(InputError, match="longer than time_constant"):
        modulus_optimum(1, 0.1, 1)
    with pytest.raises(InputError, match="no phase margin"):
        symmetric_optimum(1, 1, a=1)
