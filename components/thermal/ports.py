"""The heat port."""

from __future__ import annotations

from acausal import Connector, Flow, Potential


class HeatPort(Connector):
    """A surface of one temperature."""

    T = Potential("K", doc="temperature")
    Q_flow = Flow("W", doc="heat flow into the part")
