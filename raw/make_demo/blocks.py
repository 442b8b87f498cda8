"""The demo's census blocks, as a 2020 redistricting file for each state, and their jobs as LODES files."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from countycast.sources.lodes import NAICS
from raw.make_demo.census import CITY_PARTS
from raw.make_demo.country import STATES, YEARS, County
from raw.make_demo.files import Files, delimited, records
from raw.make_demo.jobs import INDUSTRIES
from raw.make_demo.land import LAND, town_households
from raw.make_demo.outlines import COUNTY_BOXES, Box, position, split

_POSTAL = dict(zip(STATES, ("XN", "XS"), strict=True))  # no real state's
_JOBS_YEAR = 2022
_SQUARE_METRES = 1e6  # of a unit of the map
# LODES's columns before and after the sectors. Those that split workers in other ways are left at 0.
_BEFORE = [f"C{kind}0{n}" for kind in "AE" for n in (1, 2, 3)]
_AFTER = [f"C{kind}0{n}" for kind, ns in (("R", "123457"), ("T", "12"), ("D", "1234"), ("S", "12")) for n in ns]
_AFTER += [f"CF{kind}0{n}" for kind in "AS" for n in range(1, 6)]


class Block(NamedTuple):
    code: str
    town: str
    place: str
    box: Box
    housed: int = 0
    households: int = 0
    group_quarters: int = 0


def _share(total: int, weights: np.ndarray) -> list[int]:
    return np.diff(np.rint(np.cumsum(weights) / weights.sum() * total), prepend=0).astype(int).tolist()


def _blocks(county: County, outline: Box, has_tazs: bool) -> Iterator[Block]:
    """They add to the towns of DP-1. Alder has one in each TAZ, and a town's last holds its group quarters."""
    towns = town_households(county)
    for n, (((geoid, _), (people, housed, households)), box) in enumerate(
        zip(towns.items(), split(outline, len(towns)), strict=True)
    ):
        boxes = list(split(box, LAND[n][0] if has_tazs else 3))
        weights = 3.0 + np.arange(len(boxes)) % 3
        place, _, within = CITY_PARTS.get(geoid, ("", "", 0))
        for k, counts in enumerate(zip(_share(housed, weights), _share(households, weights), strict=True)):
            code = f"{county.geoid}{n + 1:04d}00{1 + k // 4}{k % 4:03d}"
            quarters = (people - housed) * (k == len(boxes) - 1)
            yield Block(code, geoid, place if k < within * len(boxes) else "99999", boxes[k], *counts, quarters)
    if has_tazs:  # water off the west coast, which is in no subdivision
        west, south, _, _ = outline
        yield Block(f"{county.geoid}9900000001", f"{county.geoid}00000", "99999", (west - 0.2, south, west, south + 1))


def _row(width: int, *first: Any, filler: Any = 0, at: dict[int, Any]) -> list[Any]:
    return [at.get(n, first[n] if n < len(first) else filler) for n in range(width)]


def _redistricting(state: str, blocks: Sequence[Block]) -> Files:
    """Everyone is of one race and adult, since those tables are not read."""
    postal, tables = _POSTAL[state], dict[str, list[list[Any]]](geo=[], **{f"0000{n}": [] for n in (1, 2, 3)})
    whole = Block(state, "", "", (0, 0, 12, 10), *np.sum([block[4:] for block in blocks], axis=0).tolist())
    for number, block in enumerate([whole, *blocks], 1):
        record, level = f"{number:07d}", "040" if block is whole else "750"
        people, vacant = block.housed + block.group_quarters, block.households // 10
        west, south, east, north = block.box
        longitude, latitude = position((west + east) / 2, (south + north) / 2)
        area = round((east - west) * (north - south) * _SQUARE_METRES)
        water = area * block.town.endswith("00000")
        geo: dict[int, Any] = {
            12: state,
            14: block.town[2:5],
            17: block.town[5:],
            29: block.place,
            32: block.code[5:11],
        }
        geo |= {33: block.code[11:12], 34: block.code[11:], 84: area - water, 85: water, 90: people}
        geo |= {87: STATES[state] if block is whole else f"Block {block.code[11:]} (made up)"}
        geo |= {91: block.households + vacant, 92: f"{latitude:+011.7f}", 93: f"{longitude:+012.7f}"}
        first = ("PLST", postal, level, "00", "00", "000", "00", record, f"{level}0000US{block.code}", block.code)
        tables["geo"].append(_row(97, *first, filler="", at=geo))
        races = dict.fromkeys([5, 6, 7, 76, 78, 79, 80], people)
        housing = {149: block.households + vacant, 150: block.households, 151: vacant}
        quarters = dict.fromkeys([5, 11, 12], block.group_quarters)
        for n, (width, counts) in enumerate([(149, races), (152, races | housing), (15, quarters)], 1):
            tables[f"0000{n}"].append(_row(width, "PLST", postal, "000", f"0{n}", record, at=counts))
    return {f"{postal.lower()}{name}2020.pl": delimited(rows, "|") for name, rows in tables.items()}


def _lodes(blocks: Sequence[Block]) -> str:
    rates = [sum(rate for (_, naics), (rate, _, _) in INDUSTRIES.items() if naics == sector) for sector in NAICS]
    rows = []
    for k, block in enumerate(blocks):
        # A little more than QCEW has, in a mix that varies from block to block.
        people = block.housed + block.group_quarters
        jobs = {
            f"CNS{n:02d}": round(people / 1000 * rate * (0.95 + (k + n) % 3 / 5)) for n, rate in enumerate(rates, 1)
        }
        if total := sum(jobs.values()):
            row = {"w_geocode": block.code, "C000": total} | dict.fromkeys(_BEFORE, 0) | jobs
            rows.append(row | dict.fromkeys(_AFTER, 0) | {"createdate": f"{YEARS[-1]}1001"})
    return records(rows)


def block_files(counties: Sequence[County]) -> Files:
    outlines = zip(counties, COUNTY_BOXES, strict=True)
    blocks = [block for county, box in outlines for block in _blocks(county, box, county is counties[0])]
    files: Files = {}
    for state, postal in _POSTAL.items():
        own = [block for block in blocks if block.code.startswith(state)]
        files |= _redistricting(state, own) | {f"{postal.lower()}_wac_S000_JT00_{_JOBS_YEAR}.csv": _lodes(own)}
    return files
