"""The PID controller, the sampling of controllers, and Python in the loop."""

import cloudpickle
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from acausal import Input, ModelError, Output, SimulationError, System, build, connect, der
from components import blocks as b

PERIOD = 0.05
TICKS = np.arange(60) * PERIOD


def run(component, times=TICKS, **inputs):
    return build(component, backend="interpreted").simulate(times[-1], times=times, inputs=inputs, rtol=1e-10)


def around_a_lag(controller, measurement="u_m"):
    system = System()
    system.controller, system.plant = controller, b.FirstOrder(T=0.5)
    system.connect(controller.y, system.plant.u)
    system.connect(system.plant.y, getattr(controller, measurement))
    return system


def by_hand(step):
    """The lag's exact response to `step(measurement)`, applied one sample late."""
    decay, y, applied, rows = np.exp(-PERIOD / 0.5), 0.0, 0.0, []
    for _ in TICKS:
        rows.append(y)
        y, applied = decay * y + (1 - decay) * applied, step(y)
    return rows


class HandWrittenPI:
    integral = 0.0

    def __call__(self, time, measurement):
        wanted = 3 * (1 - measurement + self.integral)
        output = min(wanted, 1.5)
        self.integral += PERIOD * (1 - measurement + (output - wanted) / (3 * 0.9)) / 0.4
        return output


def reference():
    controller = HandWrittenPI()
    return by_hand(lambda y: controller(0, y))


def test_pid_follows_its_transfer_function():
    result = run(b.LimPID(k=2, Ti=0.5, Td=0.2, Nd=4, wp=0.7, wd=0.3), u_s=1, u_m=([0, 3], [0, 3]))
    derivative = signal.lsim(([0.2, 0], [0.05, 1]), 0.3 - TICKS, TICKS)[1]
    assert_allclose(result["y"], 2 * (0.7 - TICKS + (TICKS - TICKS**2 / 2) / 0.5 + derivative), atol=1e-7)


def test_a_sampled_pi_is_the_difference_equation_with_one_sample_of_delay():
    result = run(around_a_lag(b.LimPID(k=3, Ti=0.4, y_max=1.5, u_s=1, period=PERIOD)))
    assert_allclose(result["plant.y"], reference(), atol=1e-8)


class Nested(b.Controller):
    u_m = Input()
    y = Output()
    gain = b.Gain(k=0.5)
    pi = b.LimPID(k=6, Ti=0.4, y_max=3, u_s=1)

    def law(self):
        yield connect(self.u_m, self.pi.u_m)
        yield connect(self.pi.y, self.gain.u)
        yield connect(self.gain.y, self.y)


def test_nested_controllers_share_one_clock_and_one_delay():
    class Declared(System):
        loop = around_a_lag(Nested(period=1))

    model = build(Declared, backend="interpreted")
    result = model.simulate(TICKS[-1], times=TICKS, parameters={"loop.controller.period": PERIOD}, rtol=1e-10)
    assert model.states == ["loop.plant.y"]
    assert_allclose(result["loop.plant.y"], reference(), atol=1e-8)


def test_a_sampled_derivative_is_at_most_a_backward_difference():
    result = run(b.LimPID(Td=0.01, wp=0, wd=1, u_m=0, period=PERIOD), u_s=([0, 3], [0, 6]))
    assert_allclose(result["y"][2:], 0.02)


def test_a_sampled_state_keeps_its_start_value():
    result = run(b.Integrator(period=PERIOD, start={"y": 5}), u=2)
    assert_allclose(result["y"], 5 + 2 * np.maximum(TICKS - PERIOD, 0))


def test_limits_and_feed_forward_as_signals():
    result = run(b.LimPID(u_s=-2, u_m=0, signals=["y_max", "u_ff"]), y_max=1, u_ff=([0, 3], [0, 6]))
    assert_allclose(result["y"], np.clip(2 * TICKS - 2, -1, 1), atol=1e-12)
    with pytest.raises(ModelError, match="y_max, y_min, u_ff"):
        b.LimPID(signals=["k"])


def test_an_implicit_derivative_cannot_be_sampled():
    class Implicit(b.Controller):
        y = Output()

        def law(self):
            yield 2 * der(self.y) == 1

    with pytest.raises(ModelError, match=r"der\(x\) == rate"):
        build(Implicit(period=1))


def python_loop():
    system = System()
    system.code, system.plant = b.PythonBlock(HandWrittenPI(), period=PERIOD), b.FirstOrder(T=0.5)
    system.late = b.UnitDelay(period=PERIOD)
    system.connect(system.plant.y, system.code.u)
    system.connect(system.code.y, system.late.u)
    system.connect(system.late.y, system.plant.u)
    return system


def test_each_run_has_a_fresh_copy_of_a_python_object():
    model = build(python_loop(), backend="interpreted")
    for _ in range(2):
        assert_allclose(model.simulate(TICKS[-1], times=TICKS, rtol=1e-10)["plant.y"], reference(), atol=1e-8)


def test_a_python_block_survives_pickling():
    assert_allclose(run(cloudpickle.loads(cloudpickle.dumps(python_loop())))["plant.y"], reference(), atol=1e-8)


def test_a_python_function_is_called_once_a_sample_with_named_signals():
    calls = []

    def function(time, a, c):
        calls.append(time)
        return a + c, a * time

    result = run(b.PythonBlock(function, inputs=["a", "c"], outputs=2, period=PERIOD), a=2, c=3)
    assert_allclose(calls, TICKS)
    assert_allclose([result["y[0]"], result["y[1]"]], [5 + 0 * TICKS, 2 * TICKS])


def test_faults_of_python_blocks_are_named():
    with pytest.raises(SimulationError, match="ZeroDivisionError"):
        run(b.PythonBlock(lambda time: 1 / (time < 1), inputs=0, period=PERIOD))
    with pytest.raises(ModelError, match="'period' cannot name"):
        b.PythonBlock(max, inputs=["period"])
    with pytest.raises(ModelError, match="needs a function"):
        b.PythonBlock(HandWrittenPI)
