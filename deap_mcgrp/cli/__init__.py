"""The command line: one thin module a command, each with `configure` and `execute`."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version

from deap_mcgrp.cli import check, convert, export, fetch, generate, report, run, sweep, tables, tune
from deap_mcgrp.cli.terminal import Exit, say
from deap_mcgrp.experiments.sweeps.executors import ClusterError
from deap_mcgrp.model.errors import InputError, InputWarning, NoPlanError

_COMMANDS = (run, check, convert, export, report, fetch, generate, sweep, tune, tables)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="deap-mcgrp",
        description="Plan routes for work on corners and streets, trading cost against balance.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("deap_mcgrp"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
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
        arguments = make_parser().parse_args(words)
        try:
            return int(arguments.execute(arguments))
        except InputError as error:
            return _fail(error, Exit.BAD_INPUT)
        except (NoPlanError, ClusterError) as error:
            return _fail(error, Exit.FAILED)
        except MemoryError as error:
            return _fail(f"out of memory: {error}", Exit.FAILED)
        except BrokenPipeError:
            sys.stdout = None  # the reader has gone, so there is nothing to flush at exit
            return Exit.FAILED
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            return _fail(". ".join([cause, *getattr(error, "__notes__", [])]), Exit.FAILED)
        except KeyboardInterrupt:
            say("interrupted")
            return Exit.INTERRUPTED


def _fail(cause: object, status: Exit) -> int:
    say(f"error: {cause}")
    return status
