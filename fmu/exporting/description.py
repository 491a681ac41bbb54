"""modelDescription.xml and buildDescription.xml."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lxml import etree

import acausal
from acausal.language.units import BASE_UNITS, parse_unit
from fmu.exporting import dependencies
from fmu.exporting.interface import FmiVariable, Interface, Role

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_RADIANS = re.compile(r"\b(?:rad|deg|rev|rpm)(-?\d+)?\b")
_INTERVALS = 1000
_INFINITY = 1e308  # as FMU_INFINITY: a Modelica importer writes start values into code, which has no infinity


@dataclass(frozen=True)
class Header:
    """What a description says besides the variables."""

    version: int
    identifier: str
    token: str
    stop: float
    rtol: float
    units: tuple[str, ...] = ()  # the C files; an FMU that needs Python has none


def xml_text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def model_description(interface: Interface, header: Header) -> bytes:
    is_fmi2 = header.version == 2
    root = _element(
        None,
        "fmiModelDescription",
        fmiVersion=f"{header.version}.0",
        modelName=interface.flat.name,
        **{"guid" if is_fmi2 else "instantiationToken": header.token},
        description=interface.flat.doc or None,
        generationTool=f"acausal {acausal.__version__}",
        variableNamingConvention="structured",
        numberOfEventIndicators=len(interface.indicators) if is_fmi2 and header.units else None,
    )
    (_add_fmi2_interfaces if is_fmi2 else _add_fmi3_interfaces)(root, header)
    # Without time and the indicators, which FMI 2 does not list, its indices are the references.
    variables = [v for v in interface.variables[1:] if v.role != Role.INDICATOR] if is_fmi2 else interface.variables
    _add_units(root, sorted({variable.unit for variable in variables} - {"1"}))
    categories = _element(root, "LogCategories")
    _element(categories, "Category", name="logStatusError", description="Why a call was refused or a run failed")
    _element(categories, "Category", name="logStatusDiscard", description="Why the model cannot be evaluated")
    step = header.stop / _INTERVALS
    _element(root, "DefaultExperiment", startTime=0.0, stopTime=header.stop, tolerance=header.rtol, stepSize=step)
    listed = _element(root, "ModelVariables")
    for variable in variables:
        _add_variable(listed, variable, header)
    _add_structure(_element(root, "ModelStructure"), interface, is_fmi2)
    return _document(root)


def build_description(header: Header) -> bytes:
    root = _element(None, "fmiBuildDescription", fmiVersion="3.0")
    files = _element(
        _element(root, "BuildConfiguration", modelIdentifier=header.identifier), "SourceFileSet", language="C99"
    )
    for name in header.units:
        _element(files, "SourceFile", name=name)
    return _document(root)


def _document(root: Any) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _element(parent: Any, tag: str, **attributes: object) -> Any:
    """Attributes that are None are left out."""
    texts = {name: _attribute(value) for name, value in attributes.items() if value is not None}
    return etree.Element(tag, texts) if parent is None else etree.SubElement(parent, tag, texts)


def _attribute(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and math.isinf(value):
        return str(math.copysign(_INFINITY, value))
    return xml_text(str(value))


def _add_fmi2_interfaces(root: Any, header: Header) -> None:
    common = {"modelIdentifier": header.identifier, "canNotUseMemoryManagementFunctions": True}
    if not header.units:
        _element(root, "CoSimulation", **common, needsExecutionTool=True, canHandleVariableCommunicationStepSize=True)
        return
    common |= dict.fromkeys(("canGetAndSetFMUstate", "canSerializeFMUstate", "providesDirectionalDerivative"), True)
    for element in (
        _element(root, "ModelExchange", **common),
        _element(
            root, "CoSimulation", **common, canHandleVariableCommunicationStepSize=True, canInterpolateInputs=True
        ),
    ):
        files = _element(element, "SourceFiles")
        for name in header.units:
            _element(files, "File", name=name)


def _add_fmi3_interfaces(root: Any, header: Header) -> None:
    common: dict[str, object] = {"modelIdentifier": header.identifier}
    common |= dict.fromkeys(("canGetAndSetFMUState", "canSerializeFMUState", "providesDirectionalDerivatives"), True)
    _element(root, "ModelExchange", **common, needsCompletedIntegratorStep=True)
    _element(root, "CoSimulation", **common, canHandleVariableCommunicationStepSize=True)


def _add_units(root: Any, names: list[str]) -> None:
    units = _element(root, "UnitDefinitions") if names else None
    for name in names:
        unit, element = parse_unit(name), _element(units, "Unit", name=name)
        top, _, bottom = name.partition("/")
        radians = sum(
            sign * int(power or 1) for sign, part in ((1, top), (-1, bottom)) for power in _RADIANS.findall(part)
        )
        exponents = dict(zip(BASE_UNITS, unit.exponents), rad=radians)
        if all(power == int(power) for power in exponents.values()):
            powers = {base: int(power) for base, power in exponents.items() if power}
            _element(
                element,
                "BaseUnit",
                **powers,
                factor=None if unit.scale == 1 else unit.scale,
                offset=unit.offset or None,
            )


def _add_variable(parent: Any, variable: FmiVariable, header: Header) -> None:
    initial = "exact" if variable.role in (Role.START, Role.PARAMETER) else "calculated"
    general = {
        "name": variable.name,
        "valueReference": variable.reference,
        "description": variable.description or None,
        "causality": variable.causality,
        "variability": variable.variability,
        "initial": None if variable.causality in ("input", "independent") else initial,
    }
    numeric = {
        "unit": None if variable.unit == "1" else variable.unit,
        **variable.numbers,
        "derivative": variable.state and variable.state.reference,
        "reinit": True if variable.restarts and header.units else None,
    }
    if header.version == 2:
        _element(_element(parent, "ScalarVariable", **general), "Real", **numeric)
    else:
        _element(parent, "Float64", **general, **numeric)


def _add_structure(structure: Any, interface: Interface, is_fmi2: bool) -> None:
    running, starting = dependencies.in_run(interface), dependencies.at_start(interface)

    def add(group: str, tag: str, unknowns: Iterable[FmiVariable], knowns: dependencies.Dependencies) -> None:
        listed = list(unknowns)
        parent = _element(structure, group) if is_fmi2 and listed else structure
        for unknown in listed:
            _element(
                parent,
                "Unknown" if is_fmi2 else tag,
                **{"index" if is_fmi2 else "valueReference": unknown.reference},
                dependencies=" ".join(str(known.reference) for known in knowns[unknown]),
            )

    add("Outputs", "Output", sorted(interface.outputs, key=lambda output: output.reference), running)
    add("Derivatives", "ContinuousStateDerivative", interface.rates, running)
    add("InitialUnknowns", "InitialUnknown", starting, starting)
    add("", "EventIndicator", [] if is_fmi2 else interface.indicators, running)
