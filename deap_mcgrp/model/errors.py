"""What can go wrong that is not a bug."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """A file, parameter or request that cannot be used. It is a `ValueError`.

    Its message gives the cause, with the file and line if there are any.
    """

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, cause: object) -> "InputError":
        return cls(f"{path}:{line}: {cause}" if line else f"{path}: {cause}")


class TaskError(InputError):
    """A task that no plan can serve. Readers use `index` to point at its line."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class UnreachableError(TaskError):
    """All the tasks that the depot has no way to or from, each with its cause, by index."""

    def __init__(self, message: str, causes: Mapping[int, str] | None = None) -> None:
        self.causes = causes or {}
        super().__init__(message, min(self.causes, default=0))


class InputWarning(UserWarning):
    """The input was used, but something in it was passed over or may not be what was meant."""


class BugWarning(RuntimeWarning):
    """The search and the audit disagree. The command line writes what passed, and exits with 1."""


class ClusterError(RuntimeError):
    """The scheduler could not be reached or was lost, or a worker has another version."""


class NoPlanError(RuntimeError):
    """The search found no plan that keeps every rule. Its message names what is in the way."""


def warn_at(path: str | PathLike[str], line: int | None, cause: object) -> None:
    warnings.warn(str(InputError.at(path, line, cause)), InputWarning, stacklevel=2)


@contextmanager
def needing(purpose: str, extra: str) -> Iterator[None]:
    """Around the import of a library that only one of the package's extras installs."""
    try:
        yield
    except ImportError as error:
        cause = f"{purpose} needs {error.name}: install this package with its [{extra}] extra"
        raise InputError(cause) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt `word`."""
    close = get_close_matches(word, list(known), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""
