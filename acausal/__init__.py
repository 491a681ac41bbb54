"""Modelica-style modelling of electric drives in Python."""

from acausal import linear
from acausal.analysis.point import Point
from acausal.analysis.result import Result
from acausal.analysis.saved import load_result
from acausal.data.parameters import read_parameters
from acausal.data.tables import Table, read_table
from acausal.errors import AcausalError, InputError, ModelError, SimulationError
from acausal.language import numpy_protocol as _numpy_protocol  # noqa: F401  (teaches expressions NumPy's names)
from acausal.language.components import Component, System
from acausal.language.connectors import Connector
from acausal.language.declarations import Discrete, Flow, Input, Output, Parameter, Potential, Variable
from acausal.language.expressions import Expr
from acausal.language.functions import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    ceil,
    clip,
    cos,
    cosh,
    delay,
    der,
    exp,
    floor,
    hypot,
    interpolate,
    log,
    log10,
    maximum,
    minimum,
    no_event,
    pi,
    pre,
    sample,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    time,
    where,
)
from acausal.language.statements import Equations, call, connect, require, unchecked, when
from acausal.model import Model, build
from acausal.studies.fitting import Fit, FitWarning
from acausal.studies.sensitivity import Sensitivities

__version__ = "0.1.0"

__all__ = [
    "AcausalError",
    "Component",
    "Connector",
    "Discrete",
    "Equations",
    "Expr",
    "Fit",
    "FitWarning",
    "Flow",
    "Input",
    "InputError",
    "Model",
    "ModelError",
    "Output",
    "Parameter",
    "Point",
    "Potential",
    "Result",
    "Sensitivities",
    "SimulationError",
    "System",
    "Table",
    "Variable",
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "build",
    "call",
    "ceil",
    "clip",
    "connect",
    "cos",
    "cosh",
    "delay",
    "der",
    "exp",
    "floor",
    "hypot",
    "interpolate",
    "linear",
    "load_result",
    "log",
    "log10",
    "maximum",
    "minimum",
    "no_event",
    "pi",
    "pre",
    "read_parameters",
    "read_table",
    "require",
    "sample",
    "sign",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "time",
    "unchecked",
    "when",
    "where",
]
