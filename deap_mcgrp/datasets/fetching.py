"""Brings benchmark files, checked against their checksums. The only code that downloads."""

import logging
import shutil
from collections.abc import Sequence
from pathlib import Path

from deap_mcgrp.datasets.families import FAMILIES, checksums, family_of
from deap_mcgrp.model.errors import InputError, suggestion

_TIMEOUT_SECONDS = 30
_ALIASES = {family.casefold(): family for family in FAMILIES} | {"carp": "CARPLIB"}


class FetchError(RuntimeError):
    """A file arrived damaged, or the source could not be reached."""


def files_of(families: Sequence[str]) -> list[str]:
    """The files of these families, or of all if none is named."""
    for name in families:
        if name.casefold() not in _ALIASES:
            hint = suggestion(name, FAMILIES) or f"; choose from {', '.join(FAMILIES)}"
            raise InputError(f"unknown family {name!r}{hint}")
    wanted = {_ALIASES[name.casefold()] for name in families} or set(FAMILIES)
    return [file for file in checksums() if family_of(file) in wanted]


class Fetcher:
    def __init__(self, source: str, folder: Path) -> None:
        self._source, self._folder = source, folder
        self._local: dict[str, Path] | None = None
        if not source.startswith(("http://", "https://")):
            if not Path(source).is_dir():
                raise InputError.at(source, None, "neither a folder nor an http(s) address")
            self._local = {path.name: path for path in sorted(Path(source).rglob("*.dat"))}

    def fetch(self, file: str) -> bool:
        """Make sure that a true copy is in the folder. False if the source lacks the file."""
        import pooch

        pooch.get_logger().setLevel(logging.ERROR)
        target = self._folder / file
        url = f"{self._source.rstrip('/')}/{file}"
        try:
            pooch.retrieve(
                url,
                known_hash=f"sha256:{checksums()[file]}",
                fname=target.name,
                path=target.parent,
                downloader=(
                    pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
                    if self._local is None
                    else self._copy
                ),
            )
        except LookupError:
            return False
        except OSError as error:
            if getattr(getattr(error, "response", None), "status_code", None) == 404:
                return False
            raise FetchError(f"{url}: {error.strerror or error}") from None
        except ValueError:
            raise FetchError(f"{url}: its checksum is wrong, so it was not kept") from None
        return True

    def _copy(self, url: str, output_file: str, _pooch: object) -> None:
        shutil.copyfile((self._local or {})[url.rpartition("/")[2]], output_file)
