"""The demo's jobs: a QCEW single file with withheld cells, and plain tables for towns and zones."""

from typing import Any

import numpy as np

from countycast.employment.tables import SUPERSECTORS
from raw.make_demo.country import STATES, YEARS, ZONES, County
from raw.make_demo.files import Files, records

# (ownership, NAICS): jobs per 1,000 residents, jobs per establishment, and yearly growth. Manufacturing shrinks.
INDUSTRIES = {
    (1, "31-33"): (6, 900, -0.01), (3, "61"): (30, 70, 0.0), (3, "92"): (14, 20, 0.0), (5, "11"): (5, 8, 0.0),
    (5, "23"): (22, 6, 0.01), (5, "31-33"): (52, 45, -0.035), (5, "44-45"): (55, 14, 0.0), (5, "52"): (18, 9, 0.005),
    (5, "54"): (26, 5, 0.025), (5, "55"): (4, 60, 0.01), (5, "62"): (70, 22, 0.02), (5, "71"): (9, 12, 0.01),
    (5, "72"): (42, 17, 0.01),
}  # fmt: skip
SECTOR_JOBS = {"manufacturing": 58, "recreation": 51, "residual": 41, "retail": 55, "services": 148}
_FEWEST_DISCLOSED = 3  # establishments
_Cells = dict[tuple[int, str], tuple[int, int]]  # jobs and establishments


def _cells(county: County, year: int, local: np.ndarray) -> _Cells:
    cells = {}
    for (key, (rate, size, growth)), factor in zip(INDUSTRIES.items(), local, strict=True):
        jobs = round(county.size / 1000 * rate * factor * (1 + growth) ** (year - YEARS[-1]))
        cells[key] = (jobs, 1 + jobs // size)
    return cells


def _area_rows(area: str, year: int, cells: _Cells) -> list[dict[str, Any]]:
    sums: dict[tuple[int, str, int], np.ndarray] = {}
    for (owner, naics), counts in cells.items():
        group = SUPERSECTORS[naics]
        for detail, key in enumerate([(0, "10"), (owner, "10"), (owner, group[:3]), (owner, group), (owner, naics)]):
            sums[*key, detail] = sums.get((*key, detail), 0) + np.array(counts)
    rows = []
    for (owner, industry, detail), (jobs, establishments) in sums.items():
        withheld = establishments < _FEWEST_DISCLOSED
        level = (50 if area.endswith("000") else 70) + detail
        row = {"area_fips": area, "own_code": owner, "industry_code": industry, "agglvl_code": level, "size_code": 0}
        row |= {"year": year, "qtr": 3, "disclosure_code": "N" if withheld else "", "qtrly_estabs": establishments}
        rows.append(row | {f"month{month}_emplvl": 0 if withheld else jobs for month in (1, 2, 3)})
    return rows


def _qcew(counties: list[County], random: np.random.RandomState) -> str:
    local = {county.geoid: random.uniform(0.8, 1.2, len(INDUSTRIES)) for county in counties}
    rows = []
    for year in YEARS:
        for state in STATES:
            areas = {c.geoid: _cells(c, year, local[c.geoid]) for c in counties if c.geoid[:2] == state}
            whole = {key: tuple(np.sum([cells[key] for cells in areas.values()], axis=0)) for key in INDUSTRIES}
            for area, cells in ({f"{state}000": whole} | areas).items():
                rows += _area_rows(area, year, cells)
    return records(rows)


def job_files(counties: list[County], random: np.random.RandomState) -> Files:
    """Alder's towns have jobs by sector. Birch's have totals only."""
    alder, birch = (county.town_people(YEARS[-1]) for county in counties[:2])
    towns: list[dict[str, Any]] = [
        {
            "geoid": geoid,
            "year": YEARS[-1],
            "sector": sector,
            "jobs": round(people / 1000 * rate * random.uniform(0.9, 1.1)),
        }
        for (geoid, _), people in alder.items()
        for sector, rate in SECTOR_JOBS.items()
    ]
    zones = []
    for zone in sorted(set(ZONES.values())):
        for sector in SECTOR_JOBS:
            jobs = sum(row["jobs"] for row in towns if ZONES[row["geoid"]] == zone and row["sector"] == sector)
            earlier = jobs * random.uniform(*((1.2, 1.5) if sector == "manufacturing" else (0.8, 0.95)))
            for year, count in ((YEARS[-1] - 10, round(earlier)), (YEARS[-1], jobs)):
                zones.append({"zone": zone, "year": year, "sector": sector, "jobs": count})
    towns += [
        {"geoid": town[0], "year": YEARS[2], "sector": "total", "jobs": people // 3} for town, people in birch.items()
    ]
    return {
        "qcew-singlefile.csv": _qcew(counties, random),
        "town-jobs.csv": records(towns),
        "zone-jobs.csv": records(zones),
        "town-zones.csv": records([{"geoid": geoid, "zone": zone} for geoid, zone in ZONES.items()]),
    }
