"""Opening a user's file: its size, and the encoding of its text."""

from __future__ import annotations

import codecs
import os
from pathlib import Path

from acausal.errors import InputError

FilePath = str | os.PathLike[str]
MEGABYTE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CYRILLIC_PAGES = ["cp1251", "cp866", "koi8_r"]
_COMMON_LETTERS = set("оеаинтсрвлкм")


def table_option(name: str) -> str:
    """How an option of the table reader is given, for advice that serves scripts and commands alike."""
    return f"--{name} on the command line, or {name}= in read_table"


def read_bytes(path: FilePath, most: int) -> bytes:
    """The file's content, unless there are more than `most` bytes."""
    try:
        if Path(path).stat().st_size <= most:
            with open(path, "rb") as file:
                content = file.read(most + 1)  # a pipe or a device states no size
            if len(content) <= most:
                return content
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    raise InputError(f"{path} is larger than the limit of {most // MEGABYTE} MB.")


def decode(content: bytes, path: FilePath, encoding: str | None = None) -> str:
    """The text, with plain line ends."""
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"Cannot read {path} as {encoding}: {error}.") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as CSV or xlsx.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if abs(even.count(0) - odd.count(0)) > len(even) / 4:
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeError:
        return _code_page(b"\n".join([line for line in content[:MEGABYTE].splitlines() if not line.isascii()][:50]))
    return "utf-8"


def _code_page(words: bytes) -> str:
    """A table has too few words for statistics alone. But only in Cyrillic do letters above ASCII come in runs."""
    import charset_normalizer

    def common_letters(page: str) -> int:
        text = words.decode(page, "replace")
        return sum(2 if letter in _COMMON_LETTERS else letter.lower() in _COMMON_LETTERS for letter in text)

    if any(min(words[k : k + 3]) > 127 for k in range(len(words) - 2)):
        return max(_CYRILLIC_PAGES, key=common_letters)
    best = charset_normalizer.from_bytes(words, cp_isolation=["cp1252", "cp1250", "cp1251"]).best()
    return best.encoding if best else "latin-1"
