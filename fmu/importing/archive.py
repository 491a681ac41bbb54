"""An FMU's zip file, which is trusted for nothing until it has been checked."""

from __future__ import annotations

import io
import os
import re
import shutil
import stat
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from acausal.errors import AcausalError, InputError

MAX_BYTES = 1 << 30
_MOST_ENTRIES = 100_000


class Archive:
    """Holds the file's bytes, so that a model goes on working when the file is replaced or removed."""

    def __init__(self, path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> None:
        if not isinstance(path, (str, os.PathLike)):
            raise InputError(f"An FMU is given by the path of its file, not as {path!r}.")
        self.path = Path(path)
        try:
            self._refuse_size(self.path.stat().st_size, max_bytes)
            self._bytes = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror or error}.") from None
        with self._opened() as archive:
            entries = archive.infolist()
            if len(entries) > _MOST_ENTRIES:
                raise InputError(f"{self.path} has {len(entries)} entries, more than the limit of {_MOST_ENTRIES}.")
            # zipfile never reads past an entry's declared size, so a false one fails the checksum below.
            self._refuse_size(sum(entry.file_size for entry in entries), max_bytes)
            self.names = [self._safe_name(entry) for entry in entries]
            if (damaged := archive.testzip()) is not None:
                raise InputError(f"{self.path} is damaged: its entry {damaged!r} fails its checksum.")
        if "modelDescription.xml" not in self.names:
            raise InputError(f"{self.path} is not an FMU: it has no modelDescription.xml.")

    def _refuse_size(self, size: int, max_bytes: int) -> None:
        if size > max_bytes:
            raise InputError(
                f"{self.path} takes at least {size:,} bytes unpacked, more than the limit of {max_bytes:,}. "
                "If you trust it, raise max_bytes."
            )

    def _safe_name(self, entry: zipfile.ZipInfo) -> str:
        name = PurePosixPath(entry.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or any(re.match("[A-Za-z]:", part) for part in name.parts):
            raise InputError(f"{self.path} is refused: its entry {entry.filename!r} points outside the archive.")
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(
                f"{self.path} is refused: its entry {entry.filename!r} is a link, which may point outside."
            )
        return str(name) + ("/" if entry.filename.endswith(("/", "\\")) else "")

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.stream()) as archive:
                yield archive
        except AcausalError:
            raise
        except Exception as error:  # each decompressor has exceptions of its own
            raise InputError(f"{self.path} is damaged, or not a zip archive: {error}.") from error

    def stream(self) -> io.BytesIO:
        return io.BytesIO(self._bytes)

    @property
    def platforms(self) -> list[str]:
        """The folders under binaries/ that hold a library."""
        found = (re.fullmatch(r"binaries/([^/]+)/[^/]+\.(so|dll|dylib)", name) for name in self.names)
        return sorted({match[1] for match in found if match})

    def unpack(self, folder: Path) -> None:
        """Write out what a run needs, which is all but the sources and the documentation."""
        with self._opened() as archive:
            for entry, name in zip(archive.infolist(), self.names):
                if name.endswith("/") or name.startswith(("sources/", "documentation/")):
                    continue
                target = folder / name
                try:
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(entry) as source, open(target, "wb") as copy:
                        shutil.copyfileobj(source, copy)
                    target.chmod(0o700)  # some FMUs start programs of their own
                except OSError as error:
                    raise InputError(f"Cannot unpack {name} from {self.path}: {error.strerror or error}.") from None
