"""One command at a time works in a folder."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from deap_mcgrp.formats.text.writing import DRAFTS, make_writable
from deap_mcgrp.model.errors import InputError


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies, so a kill blocks no later command."""
    from filelock import FileLock, Timeout

    make_writable(folder)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(lock := folder / ".lock", blocking=False))
        except Timeout:
            raise InputError.at(folder, None, "another command is working here") from None
        for place in (DRAFTS, f"plots/{DRAFTS}"):
            for draft in folder.glob(place):  # left by a kill in mid-write
                draft.unlink()
        try:
            yield
        finally:
            # This is safe from filelock 3.30 on, which sees if the file that it has just locked
            # is gone, and removes no file itself.
            with suppress(OSError):
                lock.unlink()
