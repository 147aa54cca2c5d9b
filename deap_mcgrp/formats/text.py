"""The one way in and the one way out for text files."""

import codecs
import os
import re
from pathlib import Path

from deap_mcgrp.model.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The file's text, with every kind of line end as a newline."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError.at(path, None, error.strerror) from None
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError.at(path, None, f"not text: {error.reason}") from None
    if "\0" in text:
        raise InputError.at(path, None, "not text: it holds zero bytes")
    return re.sub(r"\r\r?\n|\r", "\n", text)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def write_file(path: Path, content: str | bytes) -> None:
    """Write all of it or none: a reader never meets half a file."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
