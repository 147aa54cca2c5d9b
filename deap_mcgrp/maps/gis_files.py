"""Reads one layer of a GIS file through pyogrio."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.text.decoding import MOST_BYTES, decode, read_bytes, warn_of_guess
from deap_mcgrp.formats.text.sheet import folded
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.staging import JSON, Staged
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.instances.limits import MOST

_GEOMETRY = re.compile(r'"geometry"\s*:\s*{')
_STREET_LAYERS = re.compile("road|street|edge|cent(er|re).?line", re.I)
# Named outright, so that no other driver is tried on the text.
_JSON_DRIVERS = {
    "TopoJSON": re.compile(r'"type"\s*:\s*"Topology"'),
    "ESRIJSON": re.compile(r'"esriGeometry|"attributes"\s*:\s*{[^{}]*}\s*,\s*"geometry"'),
    "GeoJSONSeq": re.compile(r'\A(?![^\n]*"FeatureCollection"){[^\n]*}\s*\n\s*{'),
    "GeoJSON": re.compile(""),
}
_LANGUAGE_BYTE, _NO_LANGUAGE = 29, (0, 0x57)  # of a .dbf file. GDAL writes the second by default


class Layer(NamedTuple):
    name: str
    source: str  # for GDAL
    index: int  # type: ignore[assignment]
    file: Staged
    shapes: int = 0  # that its text has, if it is JSON


def layers_of(path: Path, files: list[Staged], kind: str, encoding: str | None) -> list[Layer]:
    """Those with this `kind` of shape: "Line", "Point" or "Polygon"."""
    import pyogrio

    layers: list[Layer] = []
    for file in files:
        source, shapes = str(file.path), 0
        if file.path.suffix in JSON:
            source, shapes = _as_json(path, file.path, encoding)
        if file.path.suffix == ".shp" and not file.path.with_suffix(".shx").exists():
            raise InputError.at(
                path, None, f"{file.name.stem}.shx is missing; it goes with the .shp"
            )
        with reading(path):
            listed = pyogrio.list_layers(source)
        has_names = file.path.suffix in (".gpkg", ".gdb")
        layers += (
            Layer(
                name if has_names or len(listed) > 1 else file.name.stem, source, at, file, shapes
            )
            for at, (name, shape) in enumerate(listed)
            if shape and (kind in shape or shape.startswith(("Unknown", "Geometry")))
        )
    names = [layer.name for layer in layers]
    return [
        layer._replace(
            name=f"{layer.file.name}/{layer.name}".removesuffix(f"/{layer.file.name.stem}")
        )
        if names.count(layer.name) > 1
        else layer
        for layer in layers
    ]


def likeliest(path: Path, layers: list[Layer]) -> Layer:
    layer = next((one for one in layers if _STREET_LAYERS.search(one.name)), layers[0])
    if len(layers) > 1:
        names = ", ".join(repr(one.name) for one in layers)
        warn_at(path, None, f"of its layers {names}, {layer.name!r} is read; --layer chooses")
    return layer


def read_layer(path: Path, layer: Layer, encoding: str | None, focus: Focus | None) -> Any:
    """As a GeoDataFrame."""
    import geopandas
    import pyogrio
    import shapely

    with reading(path):
        info = pyogrio.read_info(layer.source, layer.index, force_feature_count=True)
    # GDAL passes over a malformed feature without a word.
    if info["driver"] == "GeoJSON" and (lost := layer.shapes - info["features"]) > 0:
        raise InputError.at(path, None, f'{lost} of its features lack "type": "Feature"')
    options: dict[str, Any] = {"DATE_AS_STRING": "YES"} if layer.shapes else {}
    if is_undeclared := layer.file.path.suffix == ".shp" and _is_undeclared(path, layer, encoding):
        options["encoding"] = "ISO-8859-1"  # which keeps the bytes
    if focus and info["features"] > MOST["streets"]:
        box = geopandas.GeoSeries([shapely.box(*focus.narrow())], crs=4326)
        options["bbox"] = tuple((box.to_crs(info["crs"]) if info["crs"] else box).total_bounds)
    with reading(path):
        frame = pyogrio.read_dataframe(
            layer.source, layer.index, force_2d=True, fid_as_index=True, **options
        )
    first = int(not layer.shapes and layer.file.path.suffix in (".gpkg", ".gdb"))
    is_numbered = "bbox" in options or list(frame.index) == list(range(first, first + len(frame)))
    if not is_numbered and "id" not in map(folded, frame.columns):
        frame["id"] = frame.index
    frame = frame.reset_index(drop=True)
    return _decoded(path, frame, encoding) if is_undeclared else frame


def _is_undeclared(path: Path, layer: Layer, encoding: str | None) -> bool:
    """Whether a Shapefile leaves its code page to us."""
    table = layer.file.path.with_suffix(".dbf")
    if not table.exists():
        warn_at(
            path, None, "there is no .dbf file beside it, so it has no names or one-way streets"
        )
        return False
    with table.open("rb") as file:
        is_unnamed = file.read(32).ljust(32)[_LANGUAGE_BYTE] in _NO_LANGUAGE
    return bool(encoding) or (is_unnamed and not table.with_suffix(".cpg").exists())


def _decoded(path: Path, frame: Any, encoding: str | None) -> Any:
    """All of its text is decoded at once, as a file's would be."""
    columns = [name for name in frame.columns if name != frame.geometry.name]
    cells = (cell for name in columns for cell in (name, *frame[name].unique()))
    odd = list({cell: 0 for cell in cells if isinstance(cell, str) and not cell.isascii()})
    data = "\x1e".join(["", *odd]).encode("latin-1")
    warn_of_guess(path, text := decode(path, data, encoding), has_lines=False)
    meant = dict(zip(odd, text.split("\x1e")[1:], strict=True))
    for name in (name for name in columns if frame[name].dtype.kind == "O"):
        frame[name] = frame[name].map(lambda cell: meant.get(cell, cell))
    return frame.rename(columns=meant)


def _as_json(path: Path, file: Path, encoding: str | None) -> tuple[str, int]:
    """What GDAL is to open, and how many shapes it should find."""
    if file.stat().st_size > 10 * MOST_BYTES:
        raise InputError.at(path, None, f"larger than the limit of {MOST_BYTES // 10**5} MB")
    warn_of_guess(path, text := decode(path, read_bytes(file, 10 * MOST_BYTES), encoding))
    if not (text := text.strip()).startswith("{"):
        raise InputError.at(path, None, "not GeoJSON")
    if not text.endswith("}"):
        raise InputError.at(path, text.count("\n") + 1, "the file ends early; is it cut off?")
    if re.search(r'"crs"\s*:\s*{[^{}]*({[^{}]*}[^{}]*)?"type"\s*:\s*"(link|url)"', text, re.I):
        raise InputError.at(path, None, "its CRS is a link, and nothing is downloaded; name it")
    if re.search(r'"exceededTransferLimit"\s*:\s*true', text):
        raise InputError.at(path, None, "the download is incomplete: it has exceededTransferLimit")
    (plain := file.with_suffix(".utf8.json")).write_text(text, "utf-8", errors="replace")
    driver = next(name for name, sign in _JSON_DRIVERS.items() if sign.search(text[:100_000]))
    return f"{driver}:{plain}", len(_GEOMETRY.findall(text))


@contextmanager
def reading(source: object) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's, of parts that we do not read
            yield
    except MemoryError:
        raise
    except Exception as error:  # GDAL, GEOS and PROJ each have their own
        cause = re.sub(r"'?\S*[/\\][0-9]+\.[\w.]+'?", "the file", str(error)).partition(";")[0]
        raise InputError.at(str(source), None, f"it cannot be read: {cause[:200]}") from None
