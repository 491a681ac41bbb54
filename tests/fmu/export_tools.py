"""Exporting each model once, and running FMUs in FMPy."""

import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import fmpy
import numpy as np
import pytest

import fmu
from acausal import build
from fmu.exporting.interface import Interface
from tests.fmu.export_models import MODELS

KINDS = ("CoSimulation", "ModelExchange")
ROWS = 47  # a prime, so that the rows miss the instants at which outputs jump
both_versions = pytest.mark.parametrize("version", [2, 3])
_FOLDER = tempfile.TemporaryDirectory(prefix="acausal-tests-")


@cache
def model_of(name):
    return build(MODELS[name][0]())


@cache
def exported(name, version=2):
    return str(fmu.export(model_of(name), Path(_FOLDER.name, f"{name}{version}.fmu"), version, stop=MODELS[name][1]))


@cache
def unpacked(path):
    return fmpy.extract(path, f"{path}.d")


@cache
def described(path):
    return fmpy.read_model_description(path, validate=False)


def run(path, kind="CoSimulation", **options):
    options = {"relative_tolerance": 1e-8, "record_events": False, **options}
    return fmpy.simulate_fmu(unpacked(str(path)), fmi_type=kind, model_description=described(str(path)), **options)


def declared_names(model):
    """The FMU's name for each of the model's."""
    declared = model._executable.flat.symbols
    return {v.declared: v.name for v in Interface(model).variables if v.declared in declared and v.state is None}


def assert_matches(result, reference, names, tolerance, note=""):
    """Each variable differs by less than `tolerance` of its largest value. A NaN fails."""
    errors = {
        declared: np.abs(result[name] - reference[declared]).max() / max(np.abs(reference[declared]).max(), 1e-3)
        for declared, name in names.items()
    }
    wrong = {name: error for name, error in errors.items() if not error < tolerance}
    assert errors and not wrong, f"{wrong} {note}"


class Host:
    """One instance, with values by name in either version."""

    def __init__(self, path, kind):
        self.description = described(path)
        self.references = {v.name: v.valueReference for v in self.description.modelVariables}
        self.is_fmi2 = self.description.fmiVersion == "2.0"
        self.fmu = fmpy.instantiate_fmu(unpacked(path), self.description, kind)

    def __getitem__(self, name):
        return (self.fmu.getReal if self.is_fmi2 else self.fmu.getFloat64)([self.references[name]])[0]

    def __setitem__(self, name, value):
        (self.fmu.setReal if self.is_fmi2 else self.fmu.setFloat64)([self.references[name]], [value])

    def start(self, begin=0.0, stop=None):
        if self.is_fmi2:
            self.fmu.setupExperiment(startTime=begin, stopTime=stop)
            self.fmu.enterInitializationMode()
        else:
            self.fmu.enterInitializationMode(startTime=begin, stopTime=stop)
        self.fmu.exitInitializationMode()


@contextmanager
def hosted(path, kind="CoSimulation"):
    host = Host(str(path), kind)
    try:
        yield host
    finally:
        host.fmu.freeInstance()
