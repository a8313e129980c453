"""From a path to text: size limits, zip archives, encodings and line ends, in one place."""

import codecs
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hpso.core import limits
from hpso.core.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


class Located(InputError):
    """An error that begins with its line, row or sheet."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place`, such as "line 3", before the message of an error that has none."""
    try:
        yield
    except Located:
        raise
    except InputError as error:
        raise Located(f"{place}: {error}") from None


def unsolved(what: str, why: str) -> InputError:
    """The refusal of a file that holds another problem."""
    return InputError(f"this is {what}, a problem that hpso does not solve: {why}")


def read_bytes(path: Path) -> bytes:
    """The file's content, or that of the only member of a zip archive. A workbook stays zipped."""
    try:
        limits.within(path.stat().st_size, limits.FILE_BYTES, "bytes")
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    limits.within(len(data), limits.FILE_BYTES, "bytes or more")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls workbook, or has a password; save it as .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")]
        if any(member.filename.startswith("xl/") for member in members):
            limits.within(sum(member.file_size for member in members), limits.WORKBOOK_BYTES, "bytes unzipped")
            return data
        if len(members) != 1:
            raise InputError(f"a zip archive must be an .xlsx workbook or hold one file; this holds {len(members)}")
        limits.within(members[0].file_size, limits.FILE_BYTES, "bytes unzipped")
        data = archive.read(members[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError) as error:
        raise InputError(f"the zip archive or workbook is truncated or damaged: {error}") from None
    if is_workbook(data):
        raise InputError("this is an archive within an archive; unpack it first")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain spaces, and "\\n" as its only line end."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if not encoding and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise Located(f"line {line}: this is not valid {encoding}; the file may be truncated") from None
        text = "".join(map(_decode_line, data.splitlines(keepends=True)))
        if "\0" not in text:
            warnings.warn(f"line {line} is not UTF-8: read as Windows-1252, unless you give an encoding", stacklevel=2)
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is not a text file, a zip archive or an .xlsx workbook")
    for odd, plain in {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u2212": "-", "\r\r\n": "\n", "\r\n": "\n"}.items():
        text = text.replace(odd, plain)
    text = text.replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    digits = np.frombuffer(text.encode(), np.uint8) - ord("0") < 10
    limits.within(int(np.count_nonzero(digits[1:] > digits[:-1])), limits.NUMBERS, "numbers")
    limits.within(text.count("\n"), limits.NUMBERS, "lines")
    return text


NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def parse_number(word: str, what: str, decimal_mark: str = ".") -> float:
    """A number with a decimal point or comma. 1,234 and 1.234 are read only with the file's `decimal_mark`."""
    if word.isascii() and word.isdigit() and len(word) < 14:
        return int(word)
    if not word:
        raise InputError(f"{what} is missing")
    if not NUMBER.fullmatch(word):
        raise InputError(f"{what} must be a number, not {word[:40]!r}")
    if _THOUSANDS.fullmatch(word) and word[-4] != decimal_mark:
        raise InputError(f"{what} {word} may have decimals or thousands; write {word}0 or {word[:-4]}{word[-3:]}")
    value = float(word.replace(",", "."))
    limits.number(int(value) if value.is_integer() else value, what)
    return int(value) if value.is_integer() else value
