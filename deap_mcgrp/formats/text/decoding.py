"""The one way in for text files."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from deap_mcgrp.model.errors import InputError, warn_at

MOST_BYTES = 100_000_000
MOST_LINES = 2_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PACKED = {
    b"PK\3\4": "a spreadsheet or a zip archive",
    b"\xd0\xcf\x11\xe0": "a spreadsheet in the old .xls format, or with a password",
    b"\x1f\x8b": "compressed",
    b"BZh91": "compressed",
}
# By escaped byte. As in browsers, the five that the code page lacks keep their Latin-1 meaning.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class GuessedText(str):
    """Text in a code page that nothing names. Only its ASCII characters are certain."""


def read_text(path: Path, encoding: str | None = None, most_bytes: int = MOST_BYTES) -> str:
    """The file's text, with every kind of line end as a newline."""
    return decode(path, read_bytes(path, most_bytes), encoding)


def read_bytes(path: Path, most_bytes: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for, so it is read up to the limit.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most_bytes else file.read(size or most_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError.at(path, None, getattr(error, "strerror", error)) from None
    if max(size, len(data)) > most_bytes:
        raise InputError.at(path, None, f"larger than the limit of {most_bytes // 10**6} MB")
    return data


def decode(path: Path, data: bytes, encoding: str | None = None) -> str:
    for signature, kind in _PACKED.items():
        if data.startswith(signature):
            raise InputError.at(path, None, f"not text: it is {kind}; unpack it or save it as CSV")
    try:
        decoded = _decode(data, encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError.at(path, line, f"not {error.encoding} text: {error.reason}") from None
    except (LookupError, UnicodeError):
        raise InputError(f"no text encoding is named {encoding!r}") from None
    if "\0" in decoded:
        raise InputError.at(path, None, "not text: it holds zero bytes")
    # Joined files repeat the mark, and DOS ends a file with Ctrl-Z.
    text = decoded.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_LINES:
        raise InputError.at(path, None, f"longer than the limit of {MOST_LINES} lines")
    return type(decoded)(text)


def warn_of_guess(path: Path, text: str, has_lines: bool = True) -> None:
    """For a reader that keeps the user's own words."""
    if isinstance(text, GuessedText) and (
        found := re.search(r"[\w ]{0,12}[^\0-\x7f]\w{0,12}", text)
    ):
        line = text.count("\n", 0, found.start()) + 1
        cause = (
            f"not UTF-8, so it is read as Windows-1252; if {found[0]!r} is wrong, "
            "name the code page, as in --encoding cp1250"
        )
        warn_at(path, line if has_lines else None, cause)


def _decode(data: bytes, code_page: str | None) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:2000]
    for parity, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[parity::2].count(0) > len(head) // 4:  # as ASCII has in UTF-16
            return data.decode(encoding)
    with suppress(UnicodeDecodeError):  # text in a code page is almost never valid UTF-8
        return data.decode("utf-8")
    if code_page:
        return data.decode(code_page)
    # UTF-8 into which a few such bytes were pasted stays UTF-8.
    valid = data.decode("utf-8", "ignore").encode()
    is_mixed = len(valid) - len(valid.decode("ascii", "ignore")) > len(data) - len(valid)
    text = data.decode("utf-8" if is_mixed else "ascii", "surrogateescape")
    return GuessedText(text.translate(_WINDOWS_1252))
