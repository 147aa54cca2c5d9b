"""Brings benchmark files, checked against their checksums. The only code that downloads."""

import hashlib
import io
import time
from collections.abc import Sequence
from pathlib import Path

from deap_mcgrp.datasets.families import FAMILIES, address_of, checksums, family_of
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError, suggestion

PAUSES = (0.5, 1, 2, 4)  # seconds before each further attempt
_LONGEST_PAUSE = 60  # that a server may ask for
_TIMEOUT_SECONDS = 30
_PASSING = (408, 429, 500, 502, 503, 504)  # statuses after which another attempt may do better
_ABSENT = (404, 410)
_WRONG = "its checksum is wrong, so it was not kept"


class FetchError(RuntimeError):
    """A file arrived damaged, or the source could not be reached."""


def files_of(names: Sequence[str]) -> list[str]:
    """The files of these families or folders, or all if none is named."""
    groups = {file: (family_of(file), file.partition("/")[0]) for file in checksums()}
    known = {name.casefold() for name in FAMILIES} | {g[1].casefold() for g in groups.values()}
    for name in names:
        if name.casefold() not in known:
            hint = suggestion(name, FAMILIES) or f"; choose from {', '.join(FAMILIES)}"
            raise InputError(f"unknown family {name!r}{hint}")
    wanted = set(map(str.casefold, names)) or known
    return [file for file, own in groups.items() if wanted.intersection(map(str.casefold, own))]


class Fetcher:
    def __init__(self, source: str | None, folder: Path) -> None:
        """With no `source`, each file comes from its pinned address."""
        self._source, self._folder = source, folder
        self._local: dict[str, Path] | None = None
        if source is not None and not source.startswith(("http://", "https://")):
            if not Path(source).is_dir():
                raise InputError.at(source, None, "neither a folder nor an http(s) address")
            self._local = {path.name: path for path in sorted(Path(source).rglob("*.*"))}

    def fetch(self, file: str) -> bool:
        """Make sure that a true copy is in the folder. False if the source lacks the file.

        A fault of the source raises FetchError, and one of the folder OSError.
        """
        target = self._folder / file
        if target.is_file() and _is_true(file, target.read_bytes()):
            return True
        content = self._download(file) if self._local is None else _copy(file, self._local)
        if content is None:
            return False
        target.parent.mkdir(parents=True, exist_ok=True)
        write_file(target, content)  # pooch's own files are for their owner alone
        return True

    def _download(self, file: str) -> bytes | None:
        import pooch

        url = f"{self._source.rstrip('/')}/{file}" if self._source else address_of(file)
        for pause in (*PAUSES, None):
            body, asked = io.BytesIO(), ""
            try:
                pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, body, None)
            except OSError as error:  # which all of requests' errors are
                cause, reply = str(error), getattr(error, "response", None)
                if reply is not None and reply.status_code in _ABSENT:
                    return None
                if reply is not None and reply.status_code not in _PASSING:
                    break
                asked = "" if reply is None else reply.headers.get("Retry-After", "")
            else:
                if _is_true(file, body.getvalue()):
                    return body.getvalue()
                cause = _WRONG  # a body can be cut off without any other sign
            if pause is not None:
                time.sleep(min(_LONGEST_PAUSE, max(pause, int(asked) if asked.isdecimal() else 0)))
        raise FetchError(f"{url}: {cause}")


def _copy(file: str, local: dict[str, Path]) -> bytes | None:
    if not (path := local.get(file.rpartition("/")[2])):
        return None
    try:
        content = path.read_bytes()
    except OSError as error:
        raise FetchError(f"{path}: {error.strerror}") from None
    if not _is_true(file, content):
        raise FetchError(f"{path}: {_WRONG}")
    return content


def _is_true(file: str, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == checksums()[file]
