"""The demo's movers as ACS tables, in three of their shapes."""

import json
from itertools import pairwise
from typing import Any

import numpy as np

from raw.make_demo.country import AGE, MOVE_RATE, STATES, YEARS, Counts, County
from raw.make_demo.files import Files, delimited

_BANDS = [slice(low, high) for low, high in pairwise([1, 5, 18, *range(20, 80, 5), 101])]
_BAND_LABELS = [f"{band.start} to {band.stop - 1} years" for band in _BANDS[:-1]] + ["75 years and over"]
_BLOCKS = ["", "Same house", "Moved within same county", "Moved from different county", "Moved from different state"]
_WITHHELD = -666666666


def _blocks(county: County, arriving: bool, random: np.random.RandomState) -> list[Counts]:
    """People in each block of the table: all, same house, same county, other county, other state, abroad."""
    people = county.people[YEARS[2]] * (AGE > 0)
    student_ages = np.isin(AGE, [18, 19] if arriving else [22, 23, 24])
    rate = MOVE_RATE * (county.pull if arriving else 1)
    expected = (people - np.minimum(people, county.students / 10) * ((AGE >= 18) & (AGE < 23))) * rate
    movers = np.minimum(random.poisson(expected + county.students / 9 * student_ages / student_ages.sum()), people)
    abroad, other_state = movers // 20 * arriving, movers // 3
    local = (people - movers) // 14
    blocks = [people, people - movers - local, local, movers - other_state - abroad, other_state, abroad]
    return blocks if arriving else blocks[:-1]


def _lines(blocks: list[Counts], by_sex: bool) -> list[int]:
    return [
        int(count)
        for block in blocks
        for count in (block.sum(), *(block.sum(axis=1) if by_sex else (block[:, band].sum() for band in _BANDS)))
    ]


def _download(code: str, counties: list[County], lines: list[list[Any]]) -> str:
    """data.census.gov's shape, with a row of labels."""
    labels = [f"Total:!!{block}!!{band}" for block in [*_BLOCKS, "Moved from abroad"] for band in ["", *_BAND_LABELS]]
    numbers = range(len(lines[0]))
    rows: list[list[Any]] = [
        ["GEO_ID", "NAME", *(f"{code}_{n + 1:03d}{kind}" for n in numbers for kind in "EM")],
        ["Geography", "Geographic Area Name"],
    ]
    rows[1] += [f"{kind}!!{labels[n]}" for n in numbers for kind in ("Estimate", "Margin of Error")]
    for county, line in zip(counties, lines, strict=True):
        cells = [cell for count in line for cell in (count, "N" if count == "N" else round(12 + 4 * count**0.5))]
        rows.append([f"0500000US{county.geoid}", f"{county.label}, {STATES[county.geoid[:2]]}", *cells])
    return delimited(rows)


def acs_files(counties: list[County], random: np.random.RandomState) -> Files:
    arrivals, departures = ([_blocks(county, arriving, random) for county in counties] for arriving in (True, False))
    tiny = min(range(len(counties)), key=lambda n: counties[n].size)
    in_by_age, in_by_sex = ([_lines(blocks, by_sex) for blocks in arrivals] for by_sex in (False, True))
    out_by_sex = [_lines(blocks, True) for blocks in departures]
    out_by_age: list[list[Any]] = [_lines(blocks, False) for blocks in departures]
    out_by_age[tiny] = ["N"] * len(out_by_age[tiny])
    out_by_sex[tiny] = [_WITHHELD] * len(out_by_sex[tiny])

    api = [["NAME", *(f"B07003_{n:03d}E" for n in range(1, 19)), "state", "county"]]
    api += [[c.label, *map(str, line), c.geoid[:2], c.geoid[2:]] for c, line in zip(counties, in_by_sex, strict=True)]
    summary: list[list[Any]] = [["GEO_ID", *(f"B07403_E{n:03d}" for n in range(1, 16))]]
    summary += [[f"0500000US{county.geoid}", *line] for county, line in zip(counties, out_by_sex, strict=True)]
    return {
        "ACSDT5Y2024.B07001-Data.csv": _download("B07001", counties, in_by_age),
        "ACSDT5Y2024.B07401-Data.csv": _download("B07401", counties, out_by_age),
        "acs5-2024-B07003.json": "[" + ",\n".join(map(json.dumps, api)) + "]\n",
        "acsdt5y2024-b07403.dat": delimited(summary, "|"),
    }
