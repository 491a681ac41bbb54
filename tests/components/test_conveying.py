"""Chain sections, the sprocket and the take-up against their laws of tension."""

import numpy as np
import pytest
from pytest import approx

from acausal import ModelError, System, build
from components.conveying import ChainLoop, ChainRun, ChainSlope, ChainTurn, TakeUp
from components.rotational import ConstantSpeed, Inertia
from components.translational import ConstantForce, Fixed
from systems import energy_balance
from tests.components.accounts import assert_balances, with_accounts
from tests.components.mechanics import chain

G = 9.81
CHAIN = {"EA": 1e6, "T_damping": 0.05}


def loop(rise=1):
    tight = [ChainRun(length=40, q=20), ChainTurn(k=1.05), ChainSlope(length=6, rise=rise, q=20)]
    slack = [ChainRun(length=30, q=10), ChainSlope(length=6, rise=-rise, q=10)]
    return ChainLoop(tight, slack, **CHAIN, take_up={"tension": 1000}, sprocket={"radius": 0.5})


def after_slope(tension, q, rise):
    return 1.02 * (1.02 * tension + q * G * (0.02 * 6 + rise))


def before_slope(tension, q, rise):
    return (tension / 1.02 - q * G * (0.02 * 6 + rise)) / 1.02


@pytest.mark.parametrize("speed", [0.4, -0.4])
def test_steady_tensions_in_both_directions(speed):
    result = build(chain(System(), drive=ConstantSpeed(w_fixed=speed), loop=loop())).simulate(40)
    first, second = 0.02 * 20 * G * 40, 0.02 * 10 * G * 30
    if speed > 0:
        entering, leaving = after_slope(1.05 * (1000 + first), 20, 1), before_slope(1000, 10, -1) - second
    else:
        entering, leaving = before_slope((1000 - first) / 1.05, 20, -1), after_slope(1000, 10, 1) + second
    end = result.at(40)
    assert (end["loop.sprocket.tension"], end["loop.slack[0].tension"]) == approx((entering, leaving), rel=1e-5)
    assert end["loop.sprocket.pull"] == approx(1.033 * (entering - leaving), rel=1e-4)
    balance = energy_balance(result)
    assert balance.error < 1e-5
    assert min(balance.losses.values()) > 0


def test_a_loop_rests_unless_its_slopes_overcome_its_friction():
    model = build(chain(System(), motor=Inertia(J=1), loop=loop()))
    assert np.abs(model.simulate(5)["motor.w"]).max() < 1e-9
    steep = {"loop.tight[2].rise": 6, "loop.slack[1].rise": -6}
    assert model.simulate(5, parameters=steep)["motor.w"][-1] < -0.1


def anchored(force, section):
    s = chain(System(), anchor=Fixed(), section=section)
    s.connect(section.b, s.add("pull", ConstantForce(f_constant=force)).b)
    return with_accounts(s)


def test_a_run_sticks_below_its_friction_and_swings_above_it():
    friction, stiffness = 0.02 * 20 * G * 10, 1e6 / 10
    run = {"length": 10, "q": 20, "EA": 1e6, "T_damping": 0}
    assert not anchored(0.99 * friction, ChainRun(**run)).simulate(1)["section.stretch"].any()
    result = anchored(1.5 * friction, ChainRun(**run)).simulate(1, rtol=1e-9)
    assert result["section.stretch"][-1] == approx(2 * 0.5 * friction / stiffness, rel=1e-5)
    assert result.time[result["section.v"] > 1e-9][-1] < np.pi * np.sqrt(200 / stiffness)
    assert_balances(result)


def test_a_chain_cannot_push():
    result = anchored(-200, ChainRun(length=10, q=20, mu=0, **CHAIN)).simulate(1)
    assert result["section.stretch"][-1] == approx(-0.5)
    assert not result["section.tension"].any()


def test_take_up_swings_on_its_chain_about_its_tension():
    s = chain(System(), anchor=Fixed(), section=ChainRun(length=10, q=1, mu=0, EA=1e6, T_damping=0))
    s.take_up = TakeUp(tension=500, m=60)
    s.connect(s.section.b, s.take_up.a)
    s.connect(s.take_up.b, s.anchor.a)
    result = with_accounts(s).simulate(0.04, rtol=1e-9)
    w = np.sqrt(1e5 / (10 + 60 / 4))
    assert result["section.tension"] == approx(500 * (1 - np.cos(w * result.time)), abs=1e-3)
    assert result["stored"] == approx(0, abs=1e-6)


def test_a_bad_route_is_refused():
    run = ChainRun(length=1, q=1)
    with pytest.raises(ModelError, match="list of one or more"):
        ChainLoop([run], [])
    with pytest.raises(ModelError, match="twice"):
        ChainLoop([run], [run])
