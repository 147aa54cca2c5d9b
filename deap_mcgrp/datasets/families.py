"""The public benchmark files: where they are, and their checksums."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Family(NamedTuple):
    pattern: str  # of its files' paths, as they are stored and as a mirror has them
    origin: str  # the pinned address of the folder that they come from


_HGS = (
    "https://raw.githubusercontent.com/vidalt/HGS-CARP/"
    "08fde6a5672c3814dca1b4450aa9e5968b1d273a/Instances"
)
_MADCOM = (
    "https://raw.githubusercontent.com/BjornIronside/MADCoM/"
    "9ad7bb716b66c4fd556d37e8235045ad6f5d1dc3/Instances"
)
_ROUNDS = (
    "https://raw.githubusercontent.com/sylee1509/Single_Vehicle_RWCP/"
    "d58860cd0f38951af981f4b8132d87162e5b32be/benchmark_instances/routing"
)
_MCARPTIF = (
    "https://raw.githubusercontent.com/ejwillemse/mcarptif/"
    "3ba9f67655bb96d7ef71192daf820ad03b3e23ec/data"
)
_MCGRPTW = (
    "https://raw.githubusercontent.com/VyterLain/gurobi-mcgrptw/"
    "e88c78b49e1af198f4bef061eb76b411bfe0de7c/src/data"
)
_KIM = (
    "https://raw.githubusercontent.com/israelpereira55/WCVRPTW-benchmark/"
    "ad4b010c096349bc3e333c0327de79e533ffac27/instances"
)
_PYVRP = "https://raw.githubusercontent.com/PyVRP/Instances"
_VRPLIB = f"{_PYVRP}/1445e12e99fc8c252994e45c902ed61db645fa58"
_SMALLER_VRPTW = f"{_PYVRP}/fbc893ddfcf202915c2536ad24c2ef06472b40e9/VRPTW"
_WEEKS = (
    "https://raw.githubusercontent.com/iolab-uniud/pvrpif-instances/"
    "cdb60789a7abae7cde7086de50371cff52bbd251/planning%20horizon%20"
)
_PRIZES = "prizes-"  # before the names of files that would else be those of others
FAMILIES = {
    "CBMix": Family("MCGRP/CBMix", f"{_HGS}/MCGRP"),
    "BHW": Family("MCGRP/BHW", f"{_HGS}/MCGRP"),
    "DI-NEARP": Family("MCGRP/DI-NEARP", f"{_HGS}/MCGRP"),
    "mggdb": Family("MCGRP/mggdb", f"{_HGS}/MCGRP"),
    "mgval": Family("MCGRP/mgval", f"{_HGS}/MCGRP"),
    "CARPLIB": Family("CARP/", f"{_HGS}/CARP"),
    "MCGRP-TP": Family("turns/", f"{_HGS}/MCGRP-TP"),
    "Hefei": Family("large/Hefei", f"{_MADCOM}/CARP"),
    "Beijing": Family("large/Beijing", f"{_MADCOM}/CARP"),
    "Danish": Family("large/[A-Z][0-9]", f"{_MADCOM}/CARP"),
    "Lpr": Family("mixed/Lpr", f"{_MADCOM}/MCARP"),
    "mval": Family("mixed/mval", f"{_MADCOM}/MCARP"),
    "IF-TP": Family("tips/...-IF-TP", _ROUNDS),
    "Act-IF": Family("tips/Act-IF", f"{_MCARPTIF}/Act-IF"),
    "Cen-IF": Family("tips/Cen-IF", f"{_MCARPTIF}/Cen-IF"),
    "Lpr_IF": Family("tips/Lpr_IF", f"{_MCARPTIF}/Lpr_IF"),
    "MCGRPTW": Family("windows/", _MCGRPTW),
    "Kim": Family("waste/", _KIM),
    "PVRPIF-4": Family("weeks/.*_4_", f"{_WEEKS}4"),
    "PVRPIF-6": Family("weeks/.*_6_", f"{_WEEKS}6"),
    "X": Family("vrplib/X-", f"{_VRPLIB}/CVRP"),
    "Solomon": Family("vrplib/[RC]+[0-9]{3}", f"{_SMALLER_VRPTW}/Solomon"),
    "GH200": Family("vrplib/[RC]+[12]_2_", f"{_SMALLER_VRPTW}/GH200"),
    "GH400": Family("vrplib/[RC]+[12]_4_", f"{_SMALLER_VRPTW}/GH400"),
    "GH1000": Family("vrplib/[RC]+[12]_10_", f"{_VRPLIB}/VRPTW"),
    "SDVRPTW": Family("vrplib/PR", f"{_VRPLIB}/SDVRPTW"),
    "PCVRPTW": Family(f"vrplib/{_PRIZES}", f"{_VRPLIB}/PCVRPTW"),
}


@cache
def checksums() -> dict[str, str]:
    """SHA-256 by path."""
    lines = (Path(__file__).parent.parent / "data" / "SHA256SUMS").read_text("ascii").splitlines()
    return {file: digest for digest, file in map(str.split, lines)}


def family_of(file: str) -> str:
    return next(name for name, family in FAMILIES.items() if re.match(family.pattern, file))


def address_of(file: str) -> str:
    return f"{FAMILIES[family_of(file)].origin}/{file.rpartition('/')[2].removeprefix(_PRIZES)}"
