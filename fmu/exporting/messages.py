"""What an FMU logs when its run fails. No message holds a path, so that archives are the same everywhere."""

from __future__ import annotations

from collections.abc import Iterator

from acausal.compiler.parameter_checks import check_message
from acausal.compiler.printing import expression_text
from acausal.errors import listing
from acausal.runtime.codes import Status
from fmu.exporting.interface import Interface

_ANY_INDEX = -1
_GENERAL = {
    Status.OUT_OF_MEMORY: "There is not enough memory to go on.",
    Status.NOT_FINITE: "A variable is infinite or not a number.",
    Status.ENDLESS_EVENT: "Events pile up at this instant, and never come to rest.",
    Status.CHATTERING: "Events pile up while time hardly advances.",
    Status.NO_CONSISTENT_MODE: "The model's conditions have no consistent outcome.",
    Status.CALL_FAILED: "The model's Python code has failed.",
}


def failure_messages(interface: Interface) -> Iterator[tuple[Status, int, str]]:
    """A text for each status and fault index."""
    graph, image = interface.graph, interface.image
    yield from ((status, _ANY_INDEX, text) for status, text in _GENERAL.items())
    for k, check in enumerate(image.checks):
        yield Status.BAD_PARAMETER, k, check_message(interface.ode, check).partition("\n")[0]
    for k, surplus in enumerate(image.plans[interface.plan].surplus):
        names = listing(expression_text(graph, condition.lhs) for condition in [surplus.condition, *surplus.others])
        yield Status.START_CONFLICT, k, f"The start values conflict with the equations, for {names}."
    for k, loop in enumerate(image.assembler.loops):
        names = listing(graph.names[symbol] for symbol in loop.unknowns)
        yield Status.SINGULAR, k, f"The equations for {names} are singular."
        yield Status.LOOP_FAILED, k, f"No solution was found for {names}."
    for k, state in enumerate(interface.states):
        yield Status.NOT_FINITE, k, f"The derivative of {state.name} is infinite or not a number."
        for status in (Status.STEP_COLLAPSED, Status.STALLED):
            yield status, k, f"The step size has become too small, because of {state.name}."
    for k, watch in enumerate(image.watches):
        for status in (Status.CHATTERING, Status.NO_CONSISTENT_MODE):
            yield status, k, f"The condition {graph.names[watch.held]} chatters."
    for k, requirement in enumerate(interface.ode.events.requirements):
        yield Status.REQUIREMENT_FAILED, k, requirement.message
