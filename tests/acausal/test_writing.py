"""Whatever stops a write, the earlier file stays whole and the next write works."""

import os
import signal
import subprocess
import sys

import pytest

from acausal import InputError
from acausal.files import replacing

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and signals")
RESULT = """
import os, resource, signal, sys
from acausal import *
s = System()
s.x = Variable(start=1)
s.equation(der(s.x) == -s.x)
result = build(s).simulate(1)
"""
# A limit on the size of files makes writes fail as a full disk does. Its signal, unless ignored, kills in mid-write.
FULL = "signal.signal(signal.SIGXFSZ, signal.{}); resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); "
FULL += "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"


def write(folder, statement, trouble=""):
    script = f"{RESULT}\n{trouble}\ntry:\n    {statement}\nexcept InputError as error:\n    sys.exit(str(error))"
    return subprocess.run([sys.executable, "-B", "-c", script], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("statement", ["result.to_csv('kept')", "result.save('kept')", "result.to_mat('kept')"])
def test_a_full_disk_and_a_kill(tmp_path, statement):
    kept = tmp_path / "kept"
    kept.write_text("earlier")
    assert write(tmp_path, statement, FULL.format("SIG_IGN")).stderr.startswith("Cannot write kept")
    assert os.listdir(tmp_path) == ["kept"]
    assert write(tmp_path, statement, FULL.format("SIG_DFL")).returncode == -signal.SIGXFSZ
    assert kept.read_text() == "earlier"
    assert write(tmp_path, statement).returncode == 0
    assert kept.stat().st_size > 2000


def test_a_read_only_folder(tmp_path):
    (tmp_path / "kept").write_text("earlier")
    tmp_path.chmod(0o555)
    as_a_user = "import csv; os.geteuid() or os.seteuid(65534)"
    assert "Cannot write kept: Permission denied" in write(tmp_path, "result.to_csv('kept')", as_a_user).stderr
    tmp_path.chmod(0o755)
    assert (tmp_path / "kept").read_text() == "earlier"


def test_a_file_in_place_of_the_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write"), replacing(tmp_path / "file" / "result.csv"):
        pass
