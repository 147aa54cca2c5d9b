"""A layer in any format, as a table with a shape for each row, in longitude and latitude."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.instances.edge_list import STREETS
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.decoding import read_bytes, read_text
from deap_mcgrp.formats.text.sheet import NOTHING, Schema, Sheet
from deap_mcgrp.formats.text.sheet_frame import sheet_of_frame
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet, sheet_of_bytes
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps import gis_files, staging
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.model.errors import InputError, needing, warn_at

SHAPES = {"geometry": STREETS.optional["geometry"]}


class Features(NamedTuple):
    sheet: Sheet
    shapes: Any  # a GeoSeries, in the file's own CRS


class Reader:
    """One for all the files of a request, since --layer may name a layer of any of them."""

    def __init__(self, encoding: str | None, layers: Iterable[str] = ()) -> None:
        self.encoding = encoding
        self._unclaimed = {name.casefold(): name for name in layers}

    def read(
        self, source: Source, schema: Schema, kind: str, focus: Focus | None = None
    ) -> Features:
        """Of this `kind`: "Line", "Point" or "Polygon". Lines are to be read last."""
        with needing(f"a layer of {kind.lower()}s", "maps"):
            import geopandas
            import pyogrio  # noqa: F401 (to say in time that it is missing)
        if isinstance(source, geopandas.GeoDataFrame):
            return _of_frame(source, schema, "")
        path = Path(source) if isinstance(source, str | PathLike) else None
        if path and path.suffix.lower() in staging.SUFFIXES + staging.UNREAD:
            with staging.staged(path) as files:
                return self._of_files(path, files, schema, kind, focus)
        if kind == "Line":
            self.check_layers(path or "the DataFrame")
        return _of_table(read_sheet(source, schema, self.encoding), kind, path and crs_beside(path))

    def check_layers(self, source: object, known: Iterable[str] = ()) -> None:
        for name in self._unclaimed.values():
            has = (
                f"its layers of lines are {names}" if (names := ", ".join(map(repr, known))) else ""
            )
            raise InputError.at(str(source), None, f"it has no layer {name!r}; {has}".strip("; "))

    def _of_files(
        self,
        path: Path,
        files: list[staging.Staged],
        schema: Schema,
        kind: str,
        focus: Focus | None,
    ) -> Features:
        if is_table := files[0].path.suffix in staging.TABLES:
            layers = [gis_files.Layer(file.name.stem, "", 0, file) for file in files]
        elif not (layers := gis_files.layers_of(path, files, kind, self.encoding)):
            raise InputError.at(path, None, f"it has no layer of {kind.lower()}s")
        named = [one for one in layers if self._unclaimed.pop(one.name.casefold(), None)]
        if kind == "Line":
            self.check_layers(path, (one.name for one in layers))
        layer = gis_files.likeliest(path, named or layers)
        if is_table:
            data, inner = read_bytes(layer.file.path), path / layer.file.name.name
            sheet = sheet_of_bytes(inner, data, schema, self.encoding)
            return _of_table(sheet, kind, crs_beside(layer.file.path))
        return _of_frame(gis_files.read_layer(path, layer, self.encoding, focus), schema, str(path))


def _of_frame(frame: Any, schema: Schema, name: str) -> Features:
    # The cell only keeps a row that has nothing else from being taken for a blank one.
    table = frame.drop(columns=frame.geometry.name).assign(geometry="shape")
    return Features(sheet_of_frame(table, schema, name), frame.geometry.reset_index(drop=True))


def _of_table(sheet: Sheet, kind: str, crs: Any) -> Features:
    import geopandas
    import shapely

    drop_sums_row(sheet)
    shapes, codes = [], set()
    for row, text in enumerate(sheet.texts("geometry", may_be_empty=True)):
        try:
            if kind == "Line":
                parts, code = wkt.parse_parts(text)
                shapes.append(shapely.MultiLineString(parts))
            else:
                text, code = wkt.as_text(text)
                shapes.append(None if text.casefold() in NOTHING else shapely.from_wkt(text))
        except ValueError as error:
            raise sheet.error(row, error) from None
        except shapely.errors.ShapelyError:
            cause = f"geometry must be a {kind.upper()} in WKT, not {text[:40]!r}"
            raise sheet.error(row, cause) from None
        codes |= {code} - {None}
    if len(codes) > 1:
        raise sheet.error(None, "its shapes are in more than one CRS")
    crs = crs_of(codes.pop(), sheet.source) if codes else crs
    return Features(sheet, geopandas.GeoSeries(shapes, crs=crs))


def in_degrees(shapes: Any, source: object) -> tuple[Any, bool]:
    """A GeoSeries in longitude and latitude, or as it is on a plane. True if in degrees."""
    present = shapes[~(shapes.isna() | shapes.is_empty)]
    if is_placed := shapes.crs is not None and not shapes.crs.is_engineering:
        with gis_files.reading(source):
            shapes = shapes.to_crs(4326)
        present = shapes[present.index]
    west, south, east, north = present.total_bounds if len(present) else (0, 0, 0, 0)
    is_on_earth = max(-west, east) <= 180 and max(-south, north) <= 90
    if is_placed and not is_on_earth:
        cause = (
            "its coordinates do not fit its CRS; GeoJSON without one is in longitude and latitude"
        )
        raise InputError.at(str(source), None, cause)
    return shapes, bool(is_on_earth) and not (shapes.crs and shapes.crs.is_engineering)


def metres_a_unit(crs: Any, source: object) -> float:
    """Of a layer on a plane."""
    if crs is None or not crs.axis_info:
        warn_at(
            str(source), None, "it has no CRS, so its coordinates are taken as metres on a plane"
        )
        return 1
    axis = crs.axis_info[0]
    cause = f"its CRS is a local grid with the unit {axis.unit_name}, so --depot is Y,X in that"
    warn_at(str(source), None, cause)
    return float(axis.unit_conversion_factor)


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
