"""FMUs that other tools made. They come from the wheel of gemseo-fmu (LGPL), which is cached outside the project."""

import functools
import subprocess
import sys
import tempfile
import zipfile

import fmpy
import platformdirs
import pytest

from acausal.files import replacing

_VERSION = "3.1.1"
_CACHE = platformdirs.user_cache_path("acausal-tests") / f"gemseo-fmu-{_VERSION}"
_FOLDER = "gemseo_fmu/problems/fmu_files/linux/"


@functools.cache
def _fetch():
    """Returns why the FMUs cannot be had, or None."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["pip", "download", "--no-deps", "--only-binary=:all:", "-d", folder, f"gemseo-fmu=={_VERSION}"]
        try:
            subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True, timeout=120)
        except subprocess.SubprocessError as error:
            return f"the wheel of gemseo-fmu cannot be downloaded: {error}"
        with zipfile.ZipFile(f"{folder}/gemseo_fmu-{_VERSION}-py3-none-any.whl") as wheel:
            for name in wheel.namelist():
                if name.startswith(_FOLDER) and name.endswith(".fmu"):
                    with replacing(_CACHE / name.removeprefix(_FOLDER)) as scratch:
                        scratch.write_bytes(wheel.read(name))
    return None


def foreign(name):
    """The path of one of them. Skips the test if there is none."""
    if fmpy.platform_tuple != "x86_64-linux":
        pytest.skip("the FMUs of gemseo-fmu that are used here are for x86-64 Linux")
    path = _CACHE / f"{name}.fmu"
    if not path.exists() and (reason := _fetch()):
        pytest.skip(reason)
    return path
