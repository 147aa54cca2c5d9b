"""Tells instance formats apart by their content."""

from pathlib import Path

from deap_mcgrp.formats import carplib, nearp
from deap_mcgrp.formats.text import read_text
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instance import Instance


def read_instance(path: Path) -> Instance:
    text = read_text(path)
    if nearp.SIGNATURE.search(text):
        return nearp.parse(path, text)
    if carplib.SIGNATURE.search(text):
        return carplib.parse(path, text)
    if not text.strip():
        raise InputError.at(path, None, "the file is empty")
    cause = "not an instance: it has neither NEARP's '#Nodes:' line nor CARPLIB's 'VERTICES :'"
    raise InputError.at(path, None, cause)
