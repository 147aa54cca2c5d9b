"""The public benchmark files: where they are, and their checksums."""

from functools import cache
from pathlib import Path

URL = (
    "https://raw.githubusercontent.com/vidalt/HGS-CARP/"
    "08fde6a5672c3814dca1b4450aa9e5968b1d273a/Instances/"
)
FAMILIES = {
    "CBMix": "MCGRP/CBMix",
    "BHW": "MCGRP/BHW",
    "DI-NEARP": "MCGRP/DI-NEARP",
    "mggdb": "MCGRP/mggdb",
    "mgval": "MCGRP/mgval",
    "CARPLIB": "CARP/",
}


@cache
def checksums() -> dict[str, str]:
    """SHA-256 by path below `URL`."""
    lines = (Path(__file__).parent.parent / "data" / "SHA256SUMS").read_text("ascii").splitlines()
    return {file: digest for digest, file in map(str.split, lines)}


def family_of(file: str) -> str:
    return next(family for family, prefix in FAMILIES.items() if file.startswith(prefix))
