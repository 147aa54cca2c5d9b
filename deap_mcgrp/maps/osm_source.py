"""Makes an OpenStreetMap file, as downloaded or saved, into one that pyosmium reads rightly.

Most files are handed over as they are, to be streamed. But pyosmium takes only UTF-8 XML with a
version, passes over the remark by which Overpass says that it gave up, and keeps what an editor has
marked as deleted. It also refuses Overpass's own elements. A file with any of these is tidied in
memory first.
"""

import bz2
import codecs
import gzip
import json
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import quoteattr, unescape

from deap_mcgrp.formats.text.decoding import MOST_BYTES, decode, warn_of_guess
from deap_mcgrp.model.errors import InputError, needing

CUT_SHORT = "the download was cut short; fetch the map again"

_PACKINGS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("osm.gz", gzip.open),
    b"BZh": ("osm.bz2", bz2.open),
}
_HEAD, _CHUNK = 4096, 1 << 20
_OVERLAP = 32  # bytes, more than any sign is long
_PLAIN_START = re.compile(
    rb"(<\?xml (?:(?!encoding)[^>]|encoding=.utf-8.)*>)?\s*<osm\s[^>]*version=.0\.6.", re.I
)
_SIGNS = (b"<remark", b'="delete"', b"='delete'", b"<center", b"<area", b"<count", b"</member")
_ATTRIBUTES = r"""(?:[^<>"']|"[^"]*"|'[^']*')*?"""
_FOREIGN = re.compile(  # any element but OpenStreetMap's own, with what it holds
    rf"<(?!(?:node|way|relation|member|nd|tag)\b)([A-Za-z][\w:.-]*)\b{_ATTRIBUTES}(?:/>|>.*?</\1>)",
    re.S,
)
_FULL_MEMBER = re.compile(rf"(<member\b{_ATTRIBUTES})(?<!/)>(.*?)</member>", re.S)
_COPYRIGHT = re.compile(rf"""<osm\b{_ATTRIBUTES}\scopyright=(["'])(.*?)\1""", re.S)
_ENDS_EARLY = re.compile("no element found|unclosed token|partial character|EOF|truncated", re.I)
_DELETED = re.compile(r"""<(?:node|way|relation)\s[^<>]*?action=["']delete["'][^<>]*""")
_REMARK = re.compile(r"<remark>([^<]*)", re.I)


def is_osm(path: Path) -> bool:
    if path.suffix.lower() in (".zip", ".gdb"):
        return False
    with _opened(path) as (kind, file):
        head = file.read(_HEAD).replace(b"\0", b"")
    is_marked = re.search(rb'<osm[\s>]|"elements"\s*:|"osm3s"', head)
    return kind != "osm" or bool(is_marked) or path.suffix.lower() in (".osm", ".xml")


def osmium_source(path: Path, encoding: str | None) -> Any:
    with needing("convert", "maps"):
        from osmium.io import File, FileBuffer
    with _opened(path) as (kind, file):
        if kind == "pbf" or _is_plain(file, path.stat().st_size < MOST_BYTES // 20):
            # By its absolute path, since osmium takes a name such as "http:..." for an address.
            return File(str(path.resolve()), kind)
        file.seek(0)
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        cause = f"over {MOST_BYTES // 10**6} MB, and not plain UTF-8 XML; save it as .osm.pbf"
        raise InputError.at(path, None, cause)
    text = decode(path, data, encoding)
    warn_of_guess(path, text)
    tidy = _from_json(path, text) if text.lstrip().startswith("{") else _tidied(path, text)
    return FileBuffer(tidy.encode(errors="replace"), "osm")


def stated_credit(path: Path) -> str | None:
    """The copyright that a file names, unless that is OpenStreetMap's. A made-up map has ""."""
    with _opened(path) as (_, file):
        found = _COPYRIGHT.search(file.read(_HEAD).replace(b"\0", b"").decode(errors="replace"))
    return unescape(found[2]) if found and "openstreetmap" not in found[2].lower() else None


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Around the reading of an `osmium_source`."""
    import osmium

    try:
        yield
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        found = re.search(r"at line ([0-9]+), column [0-9]+: (.*)", message := str(error))
        line, cause = (int(found[1]), f"not XML: {found[2]}") if found else (None, message[:200])
        if _ENDS_EARLY.search(message):
            raise InputError.at(path, line, f"{cause}; {CUT_SHORT}") from None
        raise InputError.at(path, line, cause if found else f"a damaged map: {cause}") from None


@contextmanager
def _opened(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """The kind of file by its content, and that content unpacked."""
    try:
        with path.open("rb") as raw:
            head = raw.read(32)
        packed = (kind for sign, kind in _PACKINGS.items() if head.startswith(sign))
        is_pbf = b"OSMHeader" in head or path.suffix.lower() == ".pbf"
        kind, unpack = next(packed, ("pbf" if is_pbf else "osm", open))
        with unpack(path, "rb") as file:
            yield kind, file
    except EOFError:
        raise InputError.at(path, None, CUT_SHORT) from None
    except (OSError, zlib.error) as error:
        raise InputError.at(path, None, getattr(error, "strerror", None) or error) from None


def _is_plain(file: IO[bytes], is_small: bool) -> bool:
    """A query can make elements of any name, so a small answer of Overpass is never taken so."""
    decoder, tail = codecs.getincrementaldecoder("utf-8")(), None
    for chunk in iter(partial(file.read, _CHUNK), b""):
        if tail is None and not _PLAIN_START.match(chunk):
            return False
        if tail is None and is_small and b"Overpass" in chunk[:_HEAD]:
            return False
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError:
            return False
        if any(sign in (tail or b"") + chunk for sign in _SIGNS):
            return False
        tail = chunk[-_OVERLAP:]
    return tail is not None


def _tidied(path: Path, text: str) -> str:
    """Its lines stay where they are, for errors to point at."""
    if not (root := re.search(r"<([A-Za-z][\w:]*)[^<>]*?(/?)>", text)) or root[1] != "osm":
        start = f"starts with <{root[1]}>" if root else "is not XML" if text.strip() else "is empty"
        raise InputError.at(path, None, f"not an OpenStreetMap file: it {start}")
    if "<!ENTITY" in text:
        raise InputError.at(path, None, "not an OpenStreetMap file: it defines entities")
    for remark in _REMARK.finditer(text):
        _check_remark(path, text.count("\n", 0, remark.start()) + 1, remark[1])

    def hidden(tag: re.Match[str]) -> str:
        name, attributes = re.split(r"(?=\s)", tag[0], maxsplit=1)
        return f'{name} visible="false"' + re.sub(r"""\svisible=["']\w*["']""", " ", attributes)

    def line_ends(part: str) -> str:
        return "\n" * part.count("\n")

    body = _FOREIGN.sub(lambda found: line_ends(found[0]), text[root.end() :])
    body = _FULL_MEMBER.sub(lambda found: f"{found[1]}/>{line_ends(found[2])}", body)
    start = "\n" * text.count("\n", 0, root.end()) + f'<osm version="0.6"{root[2]}>'
    return start + _DELETED.sub(hidden, body)


def _check_remark(path: Path, line: int | None, remark: str) -> None:
    if re.search("error|timed out|out of memory", remark, re.I):
        cause = f"the download is incomplete: its remark says {' '.join(remark.split())[:200]!r}"
        raise InputError.at(path, line, f"{cause}. Ask for less, or allow the query more time")


def _from_json(path: Path, text: str) -> str:
    """What Overpass returns for [out:json]."""
    try:
        content = json.loads(text)
        _check_remark(path, None, content.get("remark", ""))
        return f'<osm version="0.6">{"".join(map(_element, content["elements"]))}</osm>'
    except json.JSONDecodeError as error:
        cause = CUT_SHORT if not text.rstrip().endswith("}") else f"not JSON: {error.msg}"
        raise InputError.at(path, error.lineno, cause) from None
    except InputError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError.at(path, None, f"not an answer of Overpass: {error!r}") from None


def _element(item: dict[str, Any]) -> str:
    def attributes(values: dict[str, Any], *names: str) -> str:
        return " ".join(
            f"{name}={quoteattr(str(values[name]))}" for name in names if name in values
        )

    if (kind := item["type"]) not in ("node", "way", "relation"):
        return ""
    refs, places = item.get("nodes", []), item.get("geometry", [])
    steps = [
        ({"ref": ref} if ref else {}) | (place or {}) for ref, place in zip_longest(refs, places)
    ]
    parts = [f"<nd {attributes(step, 'ref', 'lat', 'lon')}/>" for step in steps]
    for member in item.get("members", []):
        parts.append(f"<member {attributes(member, 'type', 'ref', 'role')}/>")
    for key, value in item.get("tags", {}).items():
        parts.append(f"<tag {attributes({'k': key, 'v': value}, 'k', 'v')}/>")
    return f"<{kind} {attributes(item, 'id', 'lat', 'lon')}>{''.join(parts)}</{kind}>"
