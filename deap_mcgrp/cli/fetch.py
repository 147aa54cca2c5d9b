"""Bring the public benchmark instances, checked against pinned checksums."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.terminal import Exit, progress_bar, say
from deap_mcgrp.datasets.catalogue import download_folder
from deap_mcgrp.datasets.families import FAMILIES
from deap_mcgrp.datasets.fetching import Fetcher, FetchError, files_of

_MOST_FAILURES_IN_A_ROW = 5  # after which the source is taken to be down


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "families", nargs="*", metavar="FAMILY", help=f"{', '.join(FAMILIES)} (default: all)"
    )
    parser.add_argument("--from", dest="source", metavar="DIR_OR_URL", help="a folder or a mirror")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to put them (default: where names are sought)",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    files, folder = files_of(arguments.families), arguments.out or download_folder()
    fetcher = Fetcher(arguments.source, folder)
    absent, failures, in_a_row, present = [], 0, 0, 0
    with progress_bar("fetch") as show:
        for done, file in enumerate(files):
            show(done / len(files), file)
            try:
                is_there = fetcher.fetch(file)
            except FetchError as error:
                say(f"error: {error}")
                failures, in_a_row = failures + 1, in_a_row + 1
                if in_a_row == _MOST_FAILURES_IN_A_ROW:
                    break
                continue
            present, in_a_row = present + is_there, 0
            absent += [] if is_there else [file]
    print(f"{present} of {len(files)} files are in {folder}")
    if failures:
        say("The same command fetches only what is missing.")
    # A copy of one's own may well be partial. The pinned source may not.
    is_lacking = bool(absent) and not (present and arguments.source)
    if absent:
        source = arguments.source or "the pinned source"
        level = "error" if is_lacking else "warning"
        say(f"{level}: {source} lacks {len(absent)} files, such as {absent[0]}")
    return Exit.FAILED if failures or is_lacking else Exit.DONE
