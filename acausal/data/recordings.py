"""Results as files: our own format, and the MAT file of Modelica tools."""

from __future__ import annotations

import json
import struct
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from acausal.data.text import MEGABYTE, FilePath
from acausal.errors import InputError
from acausal.files import replacing

FORMAT, VERSION = "acausal result", 1
MOST_RECORDING_BYTES = 4096 * MEGABYTE
_MOST_HEADER_BYTES = 200 * MEGABYTE


class Entry(NamedTuple):
    """A scalar. `place` is its row in the parameters if it is one, and otherwise in the curves."""

    unit: str
    doc: str
    is_parameter: bool
    place: int


@dataclass(frozen=True)
class Recording:
    """All that can be read from a result. Equal curves are kept once, and the first one is time."""

    model: str
    entries: dict[str, Entry]
    vectors: dict[str, list[str]]
    synonyms: dict[str, str]
    main_names: list[str]
    statistics: dict[str, int]
    parameters: np.ndarray
    curves: np.ndarray


def write_recording(recording: Recording, path: FilePath) -> None:
    """A zip of header.json and of curves.f64, which holds little-endian doubles, curve after curve."""
    header = {"format": FORMAT, "version": VERSION, **vars(recording)}
    header |= {"parameters": recording.parameters.tolist(), "curves": recording.curves.shape}
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("header.json", json.dumps(header))
        archive.writestr("curves.f64", recording.curves.astype("<f8").tobytes())


def read_recording(path: FilePath) -> Recording:
    try:
        if _is_mat(path):
            raise InputError(f"{path} is a MAT file, which is for viewers and cannot be loaded. Use `save` for that.")
        with zipfile.ZipFile(path) as archive:
            header = json.loads(_member(archive, "header.json", _MOST_HEADER_BYTES))
            if header.pop("format") != FORMAT:
                raise ValueError("it is of another format")
            if (version := header.pop("version")) != VERSION:
                raise InputError(f"{path} is in version {version} of the format. This acausal reads version {VERSION}.")
            curves = np.frombuffer(_member(archive, "curves.f64", MOST_RECORDING_BYTES), "<f8")
        return _checked(header, curves.reshape(header["curves"]))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    except (
        zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, LookupError, ValueError, TypeError, AttributeError
    ) as error:  # fmt: skip
        raise InputError(f"{path} is damaged, or is not a result that `save` wrote: {error}") from None


def _is_mat(path: FilePath) -> bool:
    with open(path, "rb") as file:
        head = file.read(26)
    return head.startswith(b"MATLAB") or head.endswith(b"Aclass")


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    if archive.getinfo(name).file_size > most:
        raise InputError(f"{archive.filename} unpacks to more than the limit of {most // MEGABYTE} MB.")
    return archive.read(name)


def _checked(header: dict[str, Any], curves: np.ndarray) -> Recording:
    entries = {name: Entry(str(u), str(d), bool(p), int(k)) for name, (u, d, p, k) in header["entries"].items()}
    parameters = np.array(header["parameters"], float).reshape(-1)
    header.update(entries=entries, parameters=parameters, curves=curves)
    if curves.ndim != 2 or not len(curves):
        raise ValueError("it has no times")
    if not all(0 <= entry.place < len(parameters if entry.is_parameter else curves) for entry in entries.values()):
        raise ValueError("a name has no values")
    return Recording(**header)


def write_mat(recording: Recording, path: FilePath) -> None:
    """The transposed trajectory format, version 1.1, in a MAT 4 file, as Dymola and OpenModelica write it."""
    entries, times = recording.entries, recording.curves[0]
    if not len(times):
        raise InputError("A MAT file needs at least one row, and this result has none.")
    descriptions = [f"{entry.doc} [{entry.unit}]".strip() for entry in entries.values()]
    # Each name has its matrix, its column counted from 1, linear interpolation, and how it goes on outside.
    places = [(1, e.place + 2, 0, 0) if e.is_parameter else (2, e.place + 1, 0, -1) for e in entries.values()]
    matrices = {
        "Aclass": _letters(["Atrajectory", "1.1", "", "binTrans"], b" ").T,
        "name": _letters(["time", *entries]),
        "description": _letters(["Time [s]", *descriptions]),
        "dataInfo": np.array([(0, 1, 0, -1), *places], "<i4"),
        "data_1": np.array([[time, *recording.parameters] for time in times[[0, -1]]], "<f8"),
        "data_2": recording.curves.T.astype("<f8"),
    }
    with replacing(path) as scratch, open(scratch, "wb") as file:
        for name, matrix in matrices.items():  # MAT goes column by column, so our rows are its columns
            kind = {"u": 51, "i": 20, "f": 0}[matrix.dtype.kind]
            file.write(struct.pack("<5i", kind, *matrix.shape[::-1], 0, len(name) + 1) + name.encode() + b"\0")
            file.write(matrix.tobytes())


def _letters(texts: list[str], padding: bytes = b"\0") -> np.ndarray:
    encoded = [text.encode() for text in texts]
    width = max(map(len, encoded)) + (padding == b"\0")
    return np.frombuffer(b"".join(text.ljust(width, padding) for text in encoded), "u1").reshape(len(texts), width)
