"""Builds cext/ into deap_mcgrp._native. The metadata is in pyproject.toml."""

import multiprocessing
import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = "deap_mcgrp._native"
CHECKED = os.environ.get("DEAP_MCGRP_BOUNDS_CHECKS") == "1"
SANITIZED = os.environ.get("DEAP_MCGRP_SANITIZE") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,  # the stubs hold the signatures
    "optimize.unpack_method_calls": False,  # it only lengthens the code that sets a kernel up
}
# Without more room, GCC leaves the edits of a route as calls.
INLINING = (
    "--param=large-function-growth=3000 --param=inline-unit-growth=400 "
    "--param=max-inline-insns-single=400"
)
# Further builds of the annealer, by their numbers in cext/common/features.pxd.
BUILDS = {
    f"{name}_annealer": number
    for number, name in enumerate(("plain", "turns", "windows", "untimed", "timed"), 1)
}
# Most of a module is Python glue, which is slow to optimise. So each gets what its loops repay.
LEVELS = {
    **dict.fromkeys(("dblsp", "decoder", "reorder"), "-O3"),
    **dict.fromkeys(("annealer", *BUILDS, "route_table"), f"-O3 {INLINING}"),
    **dict.fromkeys(("genes", "crossovers", "neighbours", "paths", "split", "held_karp"), "-O2"),
    **dict.fromkeys(("routes", "construction", "timekeeper"), "-O2"),
    **dict.fromkeys(("_cyutility", "problem"), "-O0"),
}
CORES = os.cpu_count() or 1


def flags(level: str) -> list[str]:
    if os.name == "nt":
        return []
    # Fused multiply-adds round differently, and would make a seed's result depend on the processor.
    # Python's own flags make signed overflow wrap, which slows loops and would hide it.
    chosen = ["-g0", "-ffp-contract=off", "-fno-wrapv"]
    if SANITIZED:
        chosen += ["-O1", "-g1", "-fno-sanitize-recover=all"]
        return [*chosen, "-fsanitize=address,undefined,float-cast-overflow"]
    return chosen if "-O0" in os.environ.get("CFLAGS", "") else [*chosen, *level.split()]


def extension(source: Path) -> Extension:
    level = LEVELS.get(source.stem, "-O1")
    return Extension(
        ".".join(source.relative_to(root).with_suffix("").parts),
        [source.as_posix()],
        define_macros=[("BUILD", str(BUILDS.get(source.stem, 0)))],
        extra_compile_args=flags(level),
        extra_link_args=flags(level) if SANITIZED else [],
    )


# Cython resolves a cimport by its dotted path, so the sources are staged under that path.
root = Path("build", "checked" if CHECKED else "fast")
staged = root.joinpath(*PACKAGE.split("."))
shutil.copytree("cext", staged, dirs_exist_ok=True)
for package in (staged.parent, staged, *filter(Path.is_dir, staged.iterdir())):
    if not (package / "__init__.py").exists():
        (package / "__init__.py").touch()

sources = [staged / source.relative_to("cext") for source in sorted(Path("cext").rglob("*.pyx"))]
annealer = staged / "plus" / "annealer.pyx"
sources[:0] = (Path(shutil.copy2(annealer, annealer.with_stem(name))) for name in BUILDS)
setup(
    ext_modules=cythonize(
        [extension(source) for source in (staged / "_cyutility.c", *sources)],
        compiler_directives=DIRECTIVES,
        include_path=[str(root)],
        shared_utility_qualified_name=f"{PACKAGE}._cyutility",
        # A process that is not forked would run this file again.
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,
    ),
    options={"build": {"build_base": str(root)}, "build_ext": {"parallel": CORES}},
)
