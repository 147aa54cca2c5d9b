"""Builds cext/ into deap_mcgrp._native. The metadata is in pyproject.toml."""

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
}
# Fused multiply-adds round differently, and would make a seed's result depend on the processor.
FLAGS = [] if os.name == "nt" else ["-g0", "-ffp-contract=off"]
if FLAGS and "-O0" not in os.environ.get("CFLAGS", ""):
    FLAGS.append("-O3")
if SANITIZED:
    # Python's own flags make signed overflow wrap, which would hide it.
    FLAGS += ["-O1", "-g1", "-fno-wrapv", "-fno-sanitize-recover=all"]
    FLAGS += ["-fsanitize=address,undefined,float-cast-overflow"]

# Cython resolves a cimport by its dotted path, so the sources are staged under that path.
root = Path("build", "checked" if CHECKED else "fast")
staged = root.joinpath(*PACKAGE.split("."))
shutil.copytree("cext", staged, dirs_exist_ok=True)
for package in (staged, staged.parent):
    if not (package / "__init__.py").exists():
        (package / "__init__.py").touch()

sources = [staged / source.name for source in sorted(Path("cext").glob("*.pyx"))]
extensions = [
    Extension(
        f"{PACKAGE}.{source.stem}",
        [source.as_posix()],
        extra_compile_args=FLAGS,
        extra_link_args=FLAGS if SANITIZED else [],
    )
    for source in [staged / "_cyutility.c", *sources]
]
setup(
    ext_modules=cythonize(
        extensions,
        compiler_directives=DIRECTIVES,
        include_path=[str(root)],
        shared_utility_qualified_name=f"{PACKAGE}._cyutility",
    ),
    options={"build": {"build_base": str(root)}, "build_ext": {"parallel": os.cpu_count()}},
)
