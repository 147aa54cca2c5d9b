"""Bring the public benchmark instances, checked against pinned checksums."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.terminal import Exit, progress_bar, say
from deap_mcgrp.datasets.catalogue import download_folder
from deap_mcgrp.datasets.families import FAMILIES, URL
from deap_mcgrp.datasets.fetching import Fetcher, FetchError, files_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "families", nargs="*", metavar="FAMILY", help=f"{', '.join(FAMILIES)} (default: all)"
    )
    parser.add_argument(
        "--from", dest="source", default=URL, metavar="DIR_OR_URL", help="a folder or a mirror"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to put them (default: where names are sought)",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    files, folder = files_of(arguments.families), arguments.out or download_folder()
    fetcher = Fetcher(arguments.source, folder)
    absent = []
    try:
        with progress_bar("fetch") as show:
            for done, file in enumerate(files):
                show(done / len(files), file)
                if not fetcher.fetch(file):
                    absent.append(file)
    except FetchError as error:
        say(f"error: {error}")
        return Exit.FAILED
    print(f"{len(files) - len(absent)} of {len(files)} files are in {folder}")
    # A copy of one's own may well be partial. The pinned source may not.
    failed = len(absent) == len(files) or bool(absent and arguments.source == URL)
    if absent:
        level = "error" if failed else "warning"
        say(f"{level}: {arguments.source} lacks {len(absent)} files, such as {absent[0]}")
    return Exit.FAILED if failed else Exit.DONE
