"""The build cache, and what only a process of its own can show."""

import os
import select
import signal
import subprocess
import sys

import pytest

from acausal import Input, ModelError, Parameter, der
from acausal.runtime import toolchain
from tests.models import model

FILES = {"one.c": "int one(void) { return 1; }"}
LONG_RUN = """
from acausal import *
s = System("swing")
s.x, s.v = Variable(start=1), Variable()
s.equation(der(s.x) == s.v, der(s.v) == -s.x)
try:
    build(s).simulate(5e7, times=[0])
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ACAUSAL_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_values_and_a_second_build_need_no_compiler(monkeypatch):
    def decay(k):
        return model(
            lambda s: [der(s.x) == s.u - s.k * s.x], "compiled", x=k, k=Parameter(default=k), u=Input(default=0)
        )

    first = decay(1)
    first.simulate(1)
    monkeypatch.setattr(toolchain, "_run_compiler", lambda *_: pytest.fail("compiled again"))
    assert first.simulate(1, parameters={"k": 2}, start={"x": 3}, inputs={"u": 6})["x"][-1] == 3
    assert decay(0).simulate(1)["x"][-1] == 0


def test_a_damaged_entry_is_built_again(cache):
    library = toolchain.compile_library(FILES, ["one.c"])
    whole = library.read_bytes()
    library.write_bytes(whole[:100])
    assert toolchain.compile_library(FILES, ["one.c"]).read_bytes() == whole


def test_a_failing_compiler_is_named_and_leaves_nothing(cache, monkeypatch):
    for compiler in ("no-such-compiler", f'"{sys.executable}" -c "exit(1)"'):
        monkeypatch.setenv("CC", compiler)
        with pytest.raises(ModelError, match="C compiler"):
            toolchain.compile_library(FILES, ["one.c"])
    assert not list(cache.rglob("*"))


def test_a_cache_that_cannot_be_made_is_replaced(cache):
    cache.write_text("a file is in the way")
    assert toolchain.compile_library(FILES, ["one.c"]).is_file()


def test_racing_processes_share_one_entry_and_leave_the_working_folder_clean(cache, tmp_path):
    script = f"import ctypes, acausal.runtime.toolchain as t; ctypes.CDLL(str(t.compile_library({FILES}, ['one.c'])))"
    racers = [subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path) for _ in range(4)]
    assert [racer.wait() for racer in racers] == [0] * 4
    assert os.listdir(tmp_path) == ["cache"]
    assert len([path for path in cache.rglob("*") if path.is_file()]) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_run_shows_progress_and_stops_at_ctrl_c():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    child = subprocess.Popen([sys.executable, "-c", LONG_RUN], stdout=subprocess.PIPE, stderr=terminal)
    try:
        shown = b""
        while b"left" not in shown and select.select([screen], [], [], 120)[0]:
            shown += os.read(screen, 4096)
        assert b"swing:" in shown
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0].strip() == b"interrupted"
    finally:
        child.kill()
        os.close(screen)
        os.close(terminal)
