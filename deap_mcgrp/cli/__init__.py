"""The command line: one thin module a command, each with `configure` and `execute`."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from deap_mcgrp.cli.terminal import Exit, say
from deap_mcgrp.evolution.own.loading import own_traceback
from deap_mcgrp.model.errors import ClusterError, InputError, InputWarning, NoPlanError

_COMMANDS = "run check convert export report fetch generate sweep tune tables".split()  # noqa: SIM905


def make_parser(first_word: str = "") -> argparse.ArgumentParser:
    """If that word is a command, the others are not imported."""
    parser = argparse.ArgumentParser(
        prog="deap-mcgrp",
        description="Plan routes for work on corners and streets, trading cost against balance.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("deap_mcgrp"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        module = import_module(f"{__name__}.{name}")
        summary = module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(execute=module.execute)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the terminal's code
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        words = sys.argv[1:] if words is None else words
        arguments = make_parser(*words[:1]).parse_args(words)
        try:
            return int(arguments.execute(arguments))
        except KeyboardInterrupt:
            say("interrupted")
            return Exit.INTERRUPTED
        except Exception as error:
            return _explain(error)


def _explain(error: Exception) -> int:
    """Raises it again if it is a bug of ours."""
    if (trace := own_traceback(error)) is not None:
        return _fail(f"in your own code:\n{trace}", Exit.FAILED)
    if isinstance(error, InputError):
        return _fail(error, Exit.BAD_INPUT)
    if isinstance(error, MemoryError):
        return _fail(f"out of memory: {error}", Exit.FAILED)
    if isinstance(error, BrokenPipeError):
        sys.stdout = None  # the reader has gone, so there is nothing to flush at exit
        return Exit.FAILED
    if not isinstance(error, NoPlanError | ClusterError | OSError):
        raise error
    cause: object = error
    if isinstance(error, OSError) and error.filename:
        cause = f"{error.filename}: {error.strerror}"
    return _fail(". ".join([str(cause), *getattr(error, "__notes__", [])]), Exit.FAILED)


def _fail(cause: object, status: Exit) -> int:
    say(f"error: {cause}")
    return status
