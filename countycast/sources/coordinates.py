"""Outlines from the coordinate system that their file states to longitude and latitude."""

from typing import Any

import numpy as np
import shapely

from countycast.core.errors import InputError

_CENSUS = "EPSG:4269"  # NAD83, which blocks' points are in
_ALIKE = ("North American Datum 1983", "World Geodetic System 1984")  # within two metres of each other
_LONGEST_EDGE = 500  # feet or metres. A straight edge on a plane is a curve in degrees.


def are_degrees(outlines: Any) -> bool:
    return bool((np.abs(shapely.get_coordinates(outlines)) <= (180, 90)).all())


def in_degrees(outlines: list[Any], stated: str | None, label: str) -> list[Any]:
    if not stated:
        return outlines
    import pyproj  # slow to load, and most projects have no need of it

    try:
        system = pyproj.CRS.from_user_input(stated)
        if system.is_geographic and system.datum and system.datum.name.startswith(_ALIKE):
            return outlines
        if not system.is_geographic and are_degrees(outlines):  # converted already, with the old label left on
            return outlines
        transformer = pyproj.Transformer.from_crs(system, _CENSUS, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        if are_degrees(outlines):
            return outlines
        raise InputError(
            f"{label}: its coordinate system, {stated[:60]!r}, is unknown. Export it again in WGS 84 (EPSG:4326)."
        ) from error

    def convert(shapes: Any) -> Any:
        return shapely.transform(shapes, lambda points: np.column_stack(transformer.transform(*points.T)))

    if not are_degrees(moved := convert(outlines)):
        raise InputError(f"{label}: its outlines lie outside its coordinate system, {system.name}. Export it again.")
    if system.is_geographic:
        return list(moved)
    # Only sound outlines, since this would mend the others in its own way.
    long = shapely.is_valid(outlines) & (shapely.length(outlines) < 1e5 * _LONGEST_EDGE)
    moved[long] = convert(shapely.segmentize(np.array(outlines, object)[long], _LONGEST_EDGE))
    return list(moved)
