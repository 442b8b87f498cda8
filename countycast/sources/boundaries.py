"""Outlines from zipped shapefiles and GeoJSON."""

import io
import json
import logging
import re
import struct
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapefile
import shapely

from countycast.core.errors import InputError, some
from countycast.core.geography import successor
from countycast.core.ledger import Kind, Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.files.archives import open_members, read_whole, reporting_damage
from countycast.files.decoding import decode
from countycast.files.paths import InputFile

Feature = tuple[dict[str, Any], Any]  # properties and outline
_TAZ_FIELDS = ("taz", "tazid", "taz_id", "zone_id")
_GEOID_FIELDS = ("geoid", "geo_id", "geoid10", "geoid20", "fips")
_GEOID_PARTS = (
    {"statefp": 2, "countyfp": 3, "cousubfp": 5},
    {"statefp": 2, "placefp": 5},
    {"statefp": 2, "countyfp": 3},
    {"state": 2, "county": 3},
)
_NOT_PLACES = ("pumace", "unsdlea", "elsdlea", "scsdlea")  # PUMAs and school districts have seven digits too
# By the length of a geoid. Tracts and block groups can stand for TAZs.
_LEVELS = {5: "county", 7: "place", 10: "town", 11: "taz", 12: "taz"}
_MALFORMED = (shapefile.ShapefileException, shapely.errors.ShapelyError, struct.error, ValueError, LookupError)
logging.getLogger("shapefile").setLevel(logging.ERROR)


def read_boundaries(
    files: Sequence[InputFile],
    ledger: Ledger,
    recodes: Mapping[str, str],
    states: Sequence[str] | None,
    what_it_is: Callable[[InputFile], str],
) -> pd.DataFrame:
    outlines: dict[tuple[str, str], list[Any]] = {}
    for file in files:
        own: dict[tuple[str, str], list[Any]] = {}
        if not (features := _features(file)):
            raise InputError(
                f"{file.label}: this is not a file of boundaries: {what_it_is(file)}.\n"
                "Give GeoJSON, or a zipped shapefile."
            )
        for number, (properties, outline) in enumerate(features, 1):
            place = f"{file.label}, feature {number}"
            level, code = _identify(properties, place)
            if outline is not None and (level == "taz" or not states or code[:2] in states):
                key = level, successor(code, recodes) if level in ("county", "town") else code
                own.setdefault(key, []).append(_polygons(outline, place))
        ledger.record(
            Kind.SUPERSEDED,
            cell=[f"{level} {code} by {file.label}" for level, code in own if (level, code) in outlines],
        )
        outlines |= own
    if not outlines:
        raise InputError(
            f"{some(file.label for file in files)}: there are no outlines of the project's states. Check the files."
        )
    joined = [
        parts[0]
        if len(parts) == 1
        else shapely.union_all(shapely.make_valid(parts, method="structure", keep_collapsed=False))
        for parts in outlines.values()
    ]
    frame = pd.DataFrame(list(outlines), columns=BOUNDARIES.key)
    return BOUNDARIES.conform(frame.assign(geometry=shapely.to_wkb(joined, output_dimension=2)))


def _features(file: InputFile) -> list[Feature]:
    members = {}
    for member in open_members(file.path, file.label):
        with reporting_damage(member.name):
            members[member.name.removesuffix("]").lower()] = read_whole(member)
    try:
        with warnings.catch_warnings(action="ignore"):
            return [feature for name, data in members.items() for feature in _parse(name, data, members, file.label)]
    except (*_MALFORMED, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise InputError(f"{file.label}: its outlines are damaged or cut short ({error}). Export it again.") from error


def _parse(name: str, data: bytes, members: Mapping[str, bytes], label: str) -> Iterator[Feature]:
    if data.startswith(b"\x00\x00\x27\x0a") and not name.endswith(".shx"):
        if (fields := members.get(f"{name[:-4]}.dbf")) is None:
            raise InputError(f"{label}: a shapefile's codes are in its .dbf file. Zip the two together.")
        reader = shapefile.Reader(shp=io.BytesIO(data), dbf=io.BytesIO(fields), encodingErrors="replace")
        for record, shape in zip(reader.iterRecords(deleted_as_None=True), reader.iterShapes(), strict=True):
            if record is not None and shape is not None:
                yield record.as_dict(), _outline(shape) if shape.points else None
    elif decode(data[:400]).lstrip().startswith("{"):
        collection = json.loads(decode(data))
        for feature in collection.get("features", [collection] if "geometry" in collection else []):
            outline = shapely.geometry.shape(feature["geometry"]) if feature["geometry"] else None
            yield {"id": feature.get("id")} | (feature.get("properties") or {}), outline


def _outline(shape: Any) -> Any:
    if shape.shapeType == shapefile.POLYGON and len(shape.parts) == 1:  # no holes to sort out, which is slow
        return shapely.polygons(np.array(shape.points))
    return shapely.geometry.shape(shape)


def _identify(properties: Mapping[str, Any], place: str) -> tuple[str, str]:
    fields = {
        name.strip().lower(): re.sub(r"^(\d+)\.0+$", r"\1", str(value).strip())
        for name, value in properties.items()
        if value not in (None, "")
    }
    if taz := next((fields[name] for name in _TAZ_FIELDS if name in fields), None):
        return "taz", taz
    codes = [fields[name].split("US")[-1] for name in _GEOID_FIELDS if name in fields]
    for parts in _GEOID_PARTS:
        if set(parts) <= set(fields):
            codes.append("".join(fields[name].zfill(digits) for name, digits in parts.items()))
    codes += [fields["id"]] if len(fields.get("id", "")) in (5, 7, 10) else []  # shorter ones only number the features
    code = codes[0].zfill(len(codes[0]) + (len(codes[0]) in (4, 6, 9))) if codes else ""
    lookalike = len(code) == 7 and any(name.startswith(_NOT_PLACES) for name in fields)
    if not code.isdecimal() or len(code) not in _LEVELS or lookalike:
        raise InputError(
            f"{place}: none of its fields ({some(fields, 8) or 'it has none'}) is the code of a county, town, "
            "place or TAZ. Name that field geoid or taz."
        )
    return _LEVELS[len(code)], code


def _polygons(outline: Any, place: str) -> Any:
    if outline.geom_type not in ("Polygon", "MultiPolygon") or outline.is_empty:
        raise InputError(f"{place}: this {outline.geom_type} encloses no area. Give the places as polygons.")
    if not (np.abs(shapely.get_coordinates(outline)) <= (180, 90)).all():
        raise InputError(f"{place}: it is not in longitude and latitude. Export it again in WGS 84 (EPSG:4326).")
    return outline
