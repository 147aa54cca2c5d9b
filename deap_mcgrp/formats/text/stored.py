"""Versioned JSON: how everything that the product stores is opened."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.model.errors import InputError

FORMAT = 1
_MOST_BYTES = 1_000_000_000  # a large run stores more than any instance holds


def render_stored(content: dict[str, Any], indent: int | None = None, version: int = FORMAT) -> str:
    return json.dumps({"format": version, **content}, indent=indent, ensure_ascii=False) + "\n"


@contextmanager
def open_stored(path: Path, newest: int = FORMAT) -> Iterator[dict[str, Any]]:
    """The file's content. A missing key or wrong type met in the block is blamed on the file."""
    text = read_text(path, most_bytes=_MOST_BYTES)
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError.at(path, error.lineno, f"damaged: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError.at(
            path, None, "damaged: it nests too deeply, or a number is too long"
        ) from None
    try:
        if content["format"] > newest:
            cause = f"format {content['format']} is newer than this version's format {newest}"
            raise InputError.at(path, None, f"{cause}; upgrade deap_mcgrp to open it")
        yield content
    except InputError:
        raise
    except KeyError as error:
        raise InputError.at(path, None, f"damaged: {error} is missing") from None
    except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
        raise InputError.at(path, None, f"damaged: {error}") from None
