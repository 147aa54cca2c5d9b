"""Opens GIS files through GeoPandas and pyogrio, and brings them to longitude and latitude."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.decoding import (
    MOST_BYTES,
    decode,
    read_bytes,
    read_text,
    warn_of_guess,
)
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.model.errors import InputError, needing, warn_at
from deap_mcgrp.model.limits import MOST

# Only these, since some of GDAL's other drivers fetch what a file points at.
_SIGNATURES = {
    ".gpkg": b"SQLite format 3",
    ".shp": b"\0\0\x27\x0a",
    ".zip": b"PK",
    ".fgb": b"fgb",
}
_JSON = (".geojson", ".json")
SUFFIXES = (*_SIGNATURES, *_JSON)
_GEOMETRY = re.compile(rb'"geometry"\s*:\s*{')
_STREET_LAYERS = re.compile("road|street|edge", re.I)


def read_features(path: Path, kind: str, encoding: str | None, focus: Focus | None = None) -> Any:
    """The GeoDataFrame of the file's layer of this `kind` of shape, "Line" or "Polygon"."""
    with needing("convert", "maps"):
        import geopandas
        import pyogrio
        import shapely
    source, options = _source(path, encoding)
    with _reading(path):
        layers = {
            name: index
            for index, (name, shape) in enumerate(pyogrio.list_layers(source))
            if shape and (kind in shape or shape.startswith(("Unknown", "Geometry")))
        }
    if not layers:
        raise InputError.at(path, None, f"it has no layer of {kind.lower()}s")
    name = next(filter(_STREET_LAYERS.search, layers), next(iter(layers)))
    if len(layers) > 1:
        warn_at(path, None, f"of its layers {', '.join(map(repr, layers))}, {name!r} is read")
    layer = layers[name]  # one that is read from memory gets a new name each time
    with _reading(path):
        info = pyogrio.read_info(source, layer, force_feature_count=True)
    # GDAL passes over a malformed feature without a word.
    if (
        isinstance(source, bytes)
        and (lost := len(_GEOMETRY.findall(source)) - info["features"]) > 0
    ):
        raise InputError.at(path, None, f'{lost} of its features lack "type": "Feature"')
    if focus and info["features"] > MOST["streets"]:
        box = geopandas.GeoSeries([shapely.box(*focus.narrow())], crs=4326)
        options["bbox"] = tuple((box.to_crs(info["crs"]) if info["crs"] else box).total_bounds)
    with _reading(path):
        return pyogrio.read_dataframe(source, layer, force_2d=True, **options)


def read_polygons_as_text(path: Path, encoding: str | None) -> Any:
    """A GeoSeries of the polygons that a .wkt file or a table has in well-known text."""
    import geopandas

    text = read_text(path, encoding)
    found = re.findall(r"(?:multi)?polygon\s*(?:zm|z|m)?\s*\([-+.,()0-9e\s]*\)", text, re.I)
    code = re.search(r"srid=([0-9]{1,9});", text, re.I)
    crs = crs_of(int(code[1]), path) if code else crs_beside(path)
    with _reading(path):
        return geopandas.GeoSeries.from_wkt(found, crs=crs)


def in_degrees(shapes: Any, source: object) -> tuple[Any, bool]:
    """A GeoSeries in longitude and latitude, or as it is if it has no CRS. True if in degrees."""
    present = shapes[~(shapes.isna() | shapes.is_empty)]
    if shapes.crs is not None and not shapes.crs.is_engineering:
        with _reading(source):
            shapes = shapes.to_crs(4326)
        present = shapes[present.index]
    west, south, east, north = present.total_bounds if len(present) else (0, 0, 0, 0)
    is_on_earth = max(-west, east) <= 180 and max(-south, north) <= 90
    if shapes.crs is not None and not shapes.crs.is_engineering and not is_on_earth:
        cause = (
            "its coordinates do not fit its CRS; GeoJSON without one is in longitude and latitude"
        )
        raise InputError.at(str(source), None, cause)
    return shapes, bool(is_on_earth) and not (shapes.crs and shapes.crs.is_engineering)


def crs_of(text: object, source: object) -> Any:
    import pyproj

    try:
        return pyproj.CRS(text)
    except pyproj.exceptions.CRSError:
        raise InputError.at(str(source), None, f"no CRS is known as {str(text)[:60]!r}") from None


def crs_beside(path: Path) -> Any:
    """QGIS writes a .prj file beside a CSV file too."""
    beside = path.with_suffix(".prj")
    return crs_of(read_text(beside), beside) if beside.exists() else None


def _source(path: Path, encoding: str | None) -> tuple[str | bytes, dict[str, Any]]:
    if path.suffix.lower() in _JSON:
        text = decode(path, read_bytes(path, 10 * MOST_BYTES), encoding)
        warn_of_guess(path, text)
        _check_json(path, text.strip())
        return text.strip().encode(errors="replace"), {"DATE_AS_STRING": "YES"}
    try:
        with path.open("rb") as file:
            head = file.read(32)
    except OSError as error:
        raise InputError.at(path, None, error.strerror) from None
    if not head.startswith(_SIGNATURES.get(path.suffix.lower(), b"?")):
        known = "GeoJSON, GeoPackage, Shapefile or FlatGeobuf"
        raise InputError.at(path, None, f"not a {known} file, or not the one that its name says")
    is_shapefile = path.suffix.lower() in (".shp", ".zip")
    if path.suffix == ".shp" and not path.with_suffix(".dbf").exists():
        warn_at(
            path, None, "there is no .dbf file beside it, so it has no names or one-way streets"
        )
    return str(path.resolve()), {"encoding": encoding} if encoding and is_shapefile else {}


def _check_json(path: Path, text: str) -> None:
    if not text.startswith("{"):
        raise InputError.at(path, None, "not GeoJSON")
    if not text.endswith("}"):
        raise InputError.at(path, text.count("\n") + 1, "the file ends early; is it cut off?")
    if re.search(r'"crs"\s*:\s*{[^{}]*({[^{}]*}[^{}]*)?"type"\s*:\s*"(link|url)"', text, re.I):
        raise InputError.at(path, None, "its CRS is a link, and nothing is downloaded; name it")


@contextmanager
def _reading(source: object) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's, of parts that we do not read
            yield
    except MemoryError:
        raise
    except Exception as error:  # GDAL, GEOS and PROJ each have their own
        cause = re.sub(r"'?/vsimem/[\w./]+'?", "the file", str(error)).partition(";")[0]
        raise InputError.at(str(source), None, f"it cannot be read: {cause[:200]}") from None
