"""The demo's boundaries: a patchwork in the open Atlantic, so that nobody takes it for a real place."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from raw.make_demo.country import YEARS, County
from raw.make_demo.files import Files
from raw.make_demo.land import LAND

Box = tuple[float, float, float, float]  # west, south, east, north
COUNTY_BOXES: list[Box] = [(0, 4, 7, 10), (7, 6, 12, 10), (7, 4, 12, 6), (0, 0, 8, 4), (8, 0, 12, 4)]
# Each incorporated place's towns.
_PLACES = {"0300100": ["0300100010"], "0300200": ["0300100020", "0300100030"], "0700100": ["0700100020", "0700300010"]}


def split(box: Box, count: int) -> Iterator[Box]:
    if count == 1:
        yield box
        return
    (west, south, east, north), first = box, count // 2
    if east - west > north - south:
        line = west + (east - west) * first / count
        halves = (west, south, line, north), (line, south, east, north)
    else:
        line = south + (north - south) * first / count
        halves = (west, south, east, line), (west, line, east, north)
    yield from split(halves[0], first)
    yield from split(halves[1], count - first)


def _parts(towns: Sequence[Box]) -> Sequence[Box]:
    """A place is the whole of one town, or a patch of each of two where they come nearest."""
    if len(towns) == 1:
        return towns
    wests, souths, easts, norths = zip(*towns, strict=True)
    x, y = (max(wests) + min(easts)) / 2, (max(souths) + min(norths)) / 2
    return [(max(w, x - 1), max(s, y - 1), min(e, x + 1), min(n, y + 1)) for w, s, e, n in towns]


def position(x: float, y: float) -> tuple[float, float]:
    """Longitude and latitude."""
    return round(-45 + (x + y / 8) / 8, 4), round(35 + y / 10, 4)


def _feature(box: Box, **properties: str) -> dict[str, Any]:
    west, south, east, north = box
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    ring = [position(x, y) for x, y in corners]
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}


def outline_files(counties: Sequence[County]) -> Files:
    features, boxes = [], {}
    for county, box in zip(counties, COUNTY_BOXES, strict=True):
        features.append(_feature(box, geoid=county.geoid, name=county.label))
        towns = county.town_people(YEARS[0])
        for n, ((geoid, name), town) in enumerate(zip(towns, split(box, len(towns)), strict=True)):
            features.append(_feature(town, geoid=geoid, name=name))
            boxes[geoid] = town
            if county is counties[0]:
                features += [_feature(taz, taz=str(100 * n + k)) for k, taz in enumerate(split(town, LAND[n][0]), 101)]
    for geoid, within in _PLACES.items():
        features += [_feature(part, geoid=geoid) for part in _parts([boxes[town] for town in within])]
    lines = ",\n".join(map(json.dumps, features))
    return {"boundaries.geojson": f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'}
