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

from countycast.core.errors import InputError, some, suggest
from countycast.core.geography import successor
from countycast.core.ledger import Kind, Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.files.archives import open_members, read_whole, reporting_damage
from countycast.files.decoding import decode
from countycast.files.paths import InputFile
from countycast.sources.coordinates import are_degrees, in_degrees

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
    zone_field: str | None = None,
) -> pd.DataFrame:
    """Where `zone_field` is named, the features that have it are the TAZs, and no others are."""
    outlines: dict[tuple[str, str], list[Any]] = {}
    read = [_features(file) for file in files]
    for file, features in zip(files, read, strict=True):
        if not features:
            raise InputError(
                f"{file.label}: this is not a file of boundaries: {what_it_is(file)}.\n"
                "Give GeoJSON, or a zipped shapefile."
            )
    field = (zone_field or "").strip().lower()
    of_zones = _files_of_zones(files, read, field) if field else []
    for n, (file, features) in enumerate(zip(files, read, strict=True)):
        own: dict[tuple[str, str], list[Any]] = {}
        other_zones = 0
        for number, (properties, outline) in enumerate(features, 1):
            place = f"{file.label}, feature {number}"
            fields = _fields(properties)
            if n in of_zones and field in fields:
                level, code = "taz", fields[field]
            elif n in of_zones and field in (name.strip().lower() for name in properties):
                raise InputError(f"{place}: its {zone_field} is blank. Give the zone an id, or remove it.")
            else:
                level, code = _identify(fields, place)
                if field and level == "taz":
                    other_zones += 1
                    continue
            if outline is not None and (level == "taz" or not states or code[:2] in states):
                key = level, successor(code, recodes) if level in ("county", "town") else code
                own.setdefault(key, []).append(_polygons(outline, place))
        if other_zones:
            ledger.record(Kind.PLACE_LEFT_OUT, cell=f"zones without {zone_field} in {file.label}", before=other_zones)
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


def _files_of_zones(files: Sequence[InputFile], read: list[list[Feature]], field: str) -> list[int]:
    """Those with the field. Outlines of counties and towns may share a name such as GEOID, and stay what they are."""
    names = [{name for properties, _ in features for name in _fields(properties)} for features in read]
    if not (having := [n for n, own in enumerate(names) if field in own]):
        raise InputError(
            f'{some(file.label for file in files)}: no outline has the field "{field}". Correct [taz] zone_field. '
            + suggest(field, sorted(set().union(*names)))
        )
    return [n for n in having if not _are_places(read[n])] or having[-1:]


def _are_places(features: list[Feature]) -> bool:
    """Whether each is a different county, town or place. Zones that carry their county's code repeat it."""
    try:
        found = {_identify(_fields(properties), "") for properties, _ in features}
    except InputError:
        return False
    return len(found) == len(features) and all(level != "taz" for level, _ in found)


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
    properties, outlines, system = [], [], None
    if data.startswith(b"\x00\x00\x27\x0a") and not name.endswith(".shx"):
        if (fields := members.get(f"{name[:-4]}.dbf")) is None:
            raise InputError(f"{label}: a shapefile's codes are in its .dbf file. Zip the two together.")
        system = decode(members.get(f"{name[:-4]}.prj", b"")).strip()
        reader = shapefile.Reader(shp=io.BytesIO(data), dbf=io.BytesIO(fields), encodingErrors="replace")
        for record, shape in zip(reader.iterRecords(deleted_as_None=True), reader.iterShapes(), strict=True):
            if record is not None and shape is not None:
                properties.append(record.as_dict())
                outlines.append(_outline(shape) if shape.points else None)
    elif decode(data[:400]).lstrip().startswith("{"):
        collection = json.loads(decode(data))
        stated = (collection.get("crs") or {}).get("properties") or {}
        system = f"EPSG:{stated['code']}" if "code" in stated else str(stated.get("name", ""))
        for feature in collection.get("features", [collection] if "geometry" in collection else []):
            properties.append({"id": feature.get("id")} | (feature.get("properties") or {}))
            outlines.append(shapely.geometry.shape(feature["geometry"]) if feature["geometry"] else None)
    return zip(properties, in_degrees(outlines, system, label) if outlines else [], strict=True)


def _outline(shape: Any) -> Any:
    if shape.shapeType == shapefile.POLYGON and len(shape.parts) == 1:  # no holes to sort out, which is slow
        return shapely.polygons(np.array(shape.points))
    return shapely.geometry.shape(shape)


def _fields(properties: Mapping[str, Any]) -> dict[str, str]:
    return {
        name.strip().lower(): re.sub(r"^(\d+)\.0+$", r"\1", str(value).strip())
        for name, value in properties.items()
        if value not in (None, "")
    }


def _identify(fields: Mapping[str, str], place: str) -> tuple[str, str]:
    if taz := next((fields[name] for name in _TAZ_FIELDS if name in fields), None):
        return "taz", taz
    codes = [fields[name].split("US")[-1] for name in _GEOID_FIELDS if name in fields]
    if codes and any(name.startswith("vtdst") for name in fields):  # voting districts' codes vary, and have letters
        return "taz", codes[0]
    for parts in _GEOID_PARTS:
        if set(parts) <= set(fields):
            codes.append("".join(fields[name].zfill(digits) for name, digits in parts.items()))
    codes += [fields["id"]] if len(fields.get("id", "")) in (5, 7, 10) else []  # shorter ones only number the features
    code = codes[0].zfill(len(codes[0]) + (len(codes[0]) in (4, 6, 9))) if codes else ""
    lookalike = len(code) == 7 and any(name.startswith(_NOT_PLACES) for name in fields)
    if not code.isdecimal() or len(code) not in _LEVELS or lookalike:
        raise InputError(
            f"{place}: none of its fields ({some(fields, 8) or 'it has none'}) is the code of a county, town, "
            "place or TAZ. Name that field geoid or taz, or give your zones' field as [taz] zone_field."
        )
    return _LEVELS[len(code)], code


def _polygons(outline: Any, place: str) -> Any:
    if outline.geom_type not in ("Polygon", "MultiPolygon") or outline.is_empty:
        raise InputError(f"{place}: this {outline.geom_type} encloses no area. Give the places as polygons.")
    if not are_degrees(outline):
        raise InputError(
            f"{place}: it is not in longitude and latitude, and its file states no other system. Zip its .prj file "
            "with it, or export it again in WGS 84 (EPSG:4326)."
        )
    return outline
