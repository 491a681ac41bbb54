"""Compiling C into shared libraries, which are cached by their content."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import platform
import shlex
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from acausal.errors import InputError, ModelError
from acausal.files import replacing

_FLAGS: tuple[str, ...] = ("-std=c99", "-O2", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off", "-fno-math-errno")
# Vector loads of numbers that were just stored one by one stall, and most models have few states.
_FLAGS += ("-fno-tree-vectorize", "-fno-tree-slp-vectorize")
_DIGEST_SIZE = 16


def host_target() -> str | None:
    """Zig's name for this platform, or None where zig has to work it out."""
    machine = {"amd64": "x86_64", "arm64": "aarch64"}.get(platform.machine().lower(), platform.machine().lower())
    if machine not in ("x86_64", "aarch64"):
        return None
    if sys.platform == "linux":
        return f"{machine}-linux-gnu.2.17" if platform.libc_ver()[0] == "glibc" else None
    return {"win32": f"{machine}-windows-gnu", "darwin": f"{machine}-macos.11.0"}.get(sys.platform)


def cache_folder() -> Path:
    """`ACAUSAL_CACHE` or the user's cache; a temporary folder if that cannot be written."""
    folder = Path(os.environ.get("ACAUSAL_CACHE") or platformdirs.user_cache_dir("acausal")).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(_fallback_folder().name)
    return folder if os.access(folder, os.W_OK) else Path(_fallback_folder().name)


@cache
def _fallback_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="acausal-", ignore_cleanup_errors=True)


def _zig() -> list[str]:
    spec = importlib.util.find_spec("ziglang")
    if spec is None or spec.origin is None:
        raise ModelError("No C compiler was found. Install the package ziglang, or name a compiler in CC.")
    return [shutil.which("zig", path=str(Path(spec.origin).parent)) or "zig", "cc"]


def compile_library(
    files: Mapping[str, str], units: Sequence[str], target: str | None = None, flags: Sequence[str] = ()
) -> Path:
    """Compile `units`, which are among `files`, for a zig target. Without one, build for this process.

    Only such a local build uses the compiler in `CC`, and it exports what is marked AC_API.
    """
    return _compile(files, [*flags, "-shared", *units, "-lm"], target)


def compile_object(files: Mapping[str, str], unit: str, target: str, flags: Sequence[str] = ()) -> Path:
    """An object file, whose path `compile_library` accepts as a unit."""
    return _compile(files, [*flags, "-c", unit], target, ".obj" if "windows" in target else ".o")


def _compile(files: Mapping[str, str], arguments: list[str], target: str | None, suffix: str = "") -> Path:
    override = None if target else os.environ.get("CC")
    if not target:
        export = "__declspec(dllexport)" if sys.platform == "win32" else '__attribute__((visibility("default")))'
        arguments, target = [f"-DAC_API={export}", *arguments], host_target()
    if override:
        command = shlex.split(override, posix=sys.platform != "win32")
    else:
        command = [*_zig(), "-s", *(["-target", target] if target else [])]
    suffix = suffix or (".dll" if "windows" in (target or "") else ".dylib" if "macos" in (target or "") else ".so")
    command += [*_FLAGS, *arguments, "-o", f"library{suffix}"]

    content = repr([override or "zig", platform.machine(), command[1:], sorted(files.items())])
    folder = cache_folder() / _digest(content.encode())
    # A library's name is the digest of its bytes, so that a damaged one is never loaded.
    for entry in sorted(folder.glob(f"[!.]*{suffix}")):
        with suppress(OSError):
            if _digest(entry.read_bytes()) == entry.stem:
                return entry
    binary = _run_compiler(command, files, f"library{suffix}")
    entry = folder / f"{_digest(binary)}{suffix}"
    try:
        with replacing(entry) as scratch:
            scratch.write_bytes(binary)
    except InputError:
        # On Windows, a process that won the race holds the file open.
        if not entry.is_file() or entry.read_bytes() != binary:
            raise
    return entry


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=_DIGEST_SIZE).hexdigest()


def _run_compiler(command: list[str], files: Mapping[str, str], output: str) -> bytes:
    import subprocess

    try:
        with tempfile.TemporaryDirectory(prefix="acausal-") as folder:
            for name, text in files.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            environment = {**os.environ, "ZIG_LOCAL_CACHE_DIR": str(Path(folder, "cache"))}
            if not os.access(Path.home(), os.W_OK):
                environment.setdefault("ZIG_GLOBAL_CACHE_DIR", str(cache_folder() / "zig"))
            done = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
            )
            if done.returncode:
                raise ModelError(f"The C compiler {command[0]} failed:\n{done.stderr[-2000:]}")
            return Path(folder, output).read_bytes()
    except OSError as error:
        raise ModelError(f"The C compiler {command[0]} cannot be run: {error.strerror or error}.") from error
