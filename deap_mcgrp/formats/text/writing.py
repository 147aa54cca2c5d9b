"""The one way out for files."""

import os
import tempfile
from pathlib import Path

from deap_mcgrp.model.errors import InputError

DRAFTS = ".*.[0-9]*.part"  # what write_file writes before it renames


def make_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError.at(folder, None, f"cannot write here: {error.strerror}") from None


def encoded(text: str) -> bytes:
    """A lone surrogate, which Python and JSON allow but UTF-8 does not, stays as its escape."""
    return text.encode(errors="backslashreplace")


def write_file(path: Path, content: str | bytes) -> None:
    """Write all of it or none: a reader never meets half a file."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(encoded(content) if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
