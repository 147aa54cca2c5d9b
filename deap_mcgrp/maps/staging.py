"""Lays a GIS file, or what a zip holds, out under plain names in a scratch folder.

GDAL takes some characters of a path for syntax, and some of its drivers follow a file to other
files. So it sees no path of the user's, and no file but those of the formats that are named here.
"""

import io
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeAlias

from deap_mcgrp.formats.text.decoding import MOST_BYTES
from deap_mcgrp.model.errors import InputError

Files: TypeAlias = dict[PurePosixPath, Callable[[Path], object]]  # each with what puts it there

JSON = (".geojson", ".json")
TABLES = (".csv", ".tsv", ".xlsx", ".wkt")
# Each has a zero byte in time, which keeps any driver for text from taking the file.
_SIGNATURES = {
    ".gpkg": re.compile(b"SQLite format 3\0"),
    ".shp": re.compile(b"\0\0\x27\x0a"),
    ".fgb": re.compile(b"fgb.fgb....\0", re.S),
}
_GEODATABASE, _ZIP = ".gdb", ".zip"
SUFFIXES = (*_SIGNATURES, *JSON, _GEODATABASE, _ZIP)
_FORMATS = "Shapefile, GeoPackage, GeoJSON, FlatGeobuf or File Geodatabase"
_BESIDE = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".csv": (".prj",)}
UNREAD = (".kml", ".kmz", ".gml", ".gpx", ".dxf", ".dwg", ".vrt", *_BESIDE[".shp"])
_MOST_UNPACKED = 20 * MOST_BYTES


class Staged(NamedTuple):
    name: PurePosixPath  # the file's own
    path: Path


@contextmanager
def staged(path: Path) -> Iterator[list[Staged]]:
    """The layers' files. Those of a zip that has none are its tables."""
    with TemporaryDirectory() as scratch:
        try:
            found = _lay_out(path, Path(scratch))
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise InputError.at(path, None, f"a damaged zip; is it cut off? {error}") from None
        except RuntimeError as error:  # a password, or a rare way of packing
            cause = "it has a password" if "password" in str(error) else error
            raise InputError.at(path, None, f"{cause}; unpack it first") from None
        except OSError as error:
            raise InputError.at(path, None, error.strerror or error) from None
        yield found


def _lay_out(path: Path, scratch: Path) -> list[Staged]:
    if _suffix(path) != _ZIP:
        path.stat()
        if _suffix(path) in UNREAD:
            is_a_part = _suffix(path) in _BESIDE[".shp"]
            advice = "give the .shp beside it" if is_a_part else f"save it as {_FORMATS}"
            raise InputError.at(path, None, f"{path.suffix} files are not read; {advice}")
        near = path.iterdir() if path.is_dir() else [path, *_beside(path)]
        files: Files = {
            PurePosixPath(one.relative_to(path.parent)): partial(_link, one) for one in near
        }
        return _put(path, files, [PurePosixPath(path.name)], scratch)
    with zipfile.ZipFile(path) as archive:
        files = _members(path, archive)
        names = dict.fromkeys(n.parent if _suffix(n.parent) == _GEODATABASE else n for n in files)
        layers = [name for name in names if _suffix(name) in SUFFIXES and _suffix(name) != _ZIP]
        # Beside other layers, a .json file is their metadata.
        layers = [name for name in layers if _suffix(name) != ".json"] or layers
        if not (layers := layers or [name for name in names if _suffix(name) in TABLES]):
            held = ", ".join(repr(name.name) for name in list(names)[:10]) or "nothing"
            raise InputError.at(path, None, f"the zip holds no {_FORMATS}, but {held}")
        return _put(path, files, sorted(layers), scratch)


def _beside(path: Path) -> list[Path]:
    """In any letter case. Those that are spelt like the file come last, and so win."""
    wanted = [path.stem.lower() + suffix for suffix in _BESIDE.get(_suffix(path), ())]
    others = (one for one in path.parent.iterdir() if one.name.lower() in wanted) if wanted else ()
    return sorted(others, key=lambda one: one.stem == path.stem)


def _members(path: Path, archive: zipfile.ZipFile, depth: int = 0) -> Files:
    if sum(info.file_size for info in archive.infolist()) > _MOST_UNPACKED >> 2 * depth:
        cause = f"larger than the limit of {_MOST_UNPACKED // 10**6} MB when unpacked"
        raise InputError.at(path, None, cause)
    files: Files = {}
    for info in archive.infolist():
        name = PurePosixPath(info.filename.replace("\\", "/"))
        if info.is_dir() or name.name.startswith("._"):  # what macOS adds
            continue
        if _suffix(name) == _ZIP and not depth:
            inner = _members(path, zipfile.ZipFile(io.BytesIO(archive.read(info))), depth + 1)
            files |= {name.with_suffix("") / own: put for own, put in inner.items()}
        else:
            files[name] = partial(_unpack, archive, info)
    return files


def _put(path: Path, files: Files, names: list[PurePosixPath], scratch: Path) -> list[Staged]:
    found = []
    for number, name in enumerate(names):
        suffix = _suffix(name)
        place = scratch / f"{number}{suffix}"
        if suffix == _GEODATABASE:
            place.mkdir()
            parts = {place / own.name: files[own] for own in files if own.parent == name}
            parts = {to: put for to, put in parts.items() if re.fullmatch(r"\w[\w.]*", to.name)}
        else:
            wanted = {str(name.with_suffix(end)).lower(): end for end in _BESIDE.get(suffix, ())}
            ends = {wanted[key]: files[own] for own in files if (key := str(own).lower()) in wanted}
            parts = {place: files[name]} | {place.with_suffix(end): ends[end] for end in ends}
        for to, put in parts.items():
            put(to)
        if suffix in _SIGNATURES:
            with place.open("rb") as file:
                if not _SIGNATURES[suffix].match(file.read(32)):
                    cause = f"{name.name} is no {_FORMATS}, or not the one that its name says"
                    raise InputError.at(path, None, cause)
        found.append(Staged(name, place))
    return found


def _suffix(name: Path | PurePosixPath) -> str:
    return name.suffix.lower()


def _link(source: Path, place: Path) -> None:
    try:
        place.symlink_to(source.resolve())
    except OSError:  # Windows lets few users make links
        shutil.copyfile(source, place)


def _unpack(archive: zipfile.ZipFile, info: zipfile.ZipInfo, place: Path) -> None:
    with archive.open(info) as packed, place.open("wb") as file:
        shutil.copyfileobj(packed, file)
