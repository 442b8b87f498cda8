"""Made-up inputs of any size, for timing. `python -m benchmarks.made_up NUMBER FOLDER` writes a state of blocks."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely

from countycast.core.declaration import AGES, SEXES
from countycast.employment.tables import SUPERSECTORS

_YEARS = range(2020, 2051, 5)
_ALBERS = "EPSG:5070"
_SECTORS = ["farms", "mills", "shops", "offices", "schools"]
_QCEW_COLUMNS = (
    "area_fips,own_code,industry_code,agglvl_code,size_code,year,qtr,disclosure_code,qtrly_estabs,month1_emplvl,"
    "month2_emplvl,month3_emplvl"
)
_WAGE_COLUMNS = 30  # wages, location quotients and changes, which are not read
_QCEW_DETAIL = 1_200  # rows of six-digit industries in each county and quarter, which are filtered out


def _counties(number: int) -> list[str]:
    """In a made-up country whose states take codes that the US leaves unused."""
    return [f"{80 + n // 499}{1 + 2 * (n % 499):03}" for n in range(number)]


def _table(value: str, low: int, high: int, **axes: Sequence[Any]) -> pd.DataFrame:
    frame = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    return frame.assign(**{value: np.random.default_rng(0).integers(low, high, len(frame))})


def _project(folder: Path, stage: str, **sections: dict[str, pd.DataFrame]) -> Path:
    lines = ['name = "Made up for timing"', f"base_year = {_YEARS[0]}", f"end_year = {_YEARS[-1]}", f"[{stage}]"]
    for section, tables in sections.items():
        lines += [f"[{section}]", *(f'{name} = "{name}.csv"' for name in tables)]
        for name, frame in tables.items():
            frame.to_csv(folder / f"{name}.csv", index=False)
    (folder / "project.toml").write_text("\n".join(lines))
    return folder / "project.toml"


def counties(folder: Path, number: int) -> Path:
    people = _table("population", 990, 1010, geoid=_counties(number), year=range(2011, 2021), sex=SEXES, age=AGES)
    return _project(folder, "counties", inputs={"population": people})


def tazs(folder: Path, number: int) -> Path:
    """Thirty to a town."""
    towns = [f"80001{n:05}" for n in range(number // 30)]
    zones = [str(n) for n in range(30 * len(towns))]
    taz = _table("households", 0, 200, taz=zones).assign(geoid=np.repeat(towns, 30), developable_acres=50)
    households = _table("households", 2_800, 4_000, geoid=towns, year=_YEARS)
    return _project(
        folder,
        "taz",
        inputs={"taz": taz, "taz_jobs": _table("jobs", 0, 40, taz=zones, sector=_SECTORS)},
        given={
            "town_households": households.assign(household_population=2 * households["households"]),
            "town_employment": _table("jobs", 500, 700, geoid=towns, year=_YEARS, sector=_SECTORS),
        },
    )


def blocks(folder: Path, number: int) -> Path:
    """A state, in every year to 2050: 35 blocks to a zone, 14 zones to a town and 6 towns to a county.

    The zones are squares in a projected coordinate system. A third of the blocks have jobs, in three sectors each.
    """
    random, n = np.random.default_rng(0), np.arange(number)
    zone = n // 35
    side = int(zone[-1] ** 0.5) + 1
    west, south = 2_000 * (zone % side), 1_000_000 + 2_000 * (zone // side)
    x, y = (edge + random.uniform(10, 1_990, number) for edge in (west, south))
    longitude, latitude = pyproj.Transformer.from_crs(_ALBERS, "EPSG:4269", always_xy=True).transform(x, y)
    town = (n + 10) // (35 * 14)  # so that some zones span towns
    county = pd.Series(np.array(_counties(town[-1] // 6 + 1))[town // 6])
    homes, quarters = random.integers(0, 30, number), 200 * (random.random(number) < 0.005)
    census = pd.DataFrame(
        {
            "block": county + [f"{k // 105:06}{1 + k // 35 % 3}{k % 35:03}" for k in range(number)],
            "year": _YEARS[0],
            "town": county + [f"{1 + k:05}" for k in town],
            "place": None,
            "population": (homes * random.uniform(2, 3, number)).astype(int) + quarters,
            "households": homes,
            "group_quarters": quarters,
            "acres": 28,
            "latitude": np.round(latitude, 7),
            "longitude": np.round(longitude, 7),
        }
    )
    places = np.repeat(census["block"][::3].to_numpy(), 3)
    naics = np.array(list(SUPERSECTORS))[(np.arange(len(places)) * 5) % 19]
    jobs = pd.DataFrame(
        {"block": places, "year": _YEARS[0], "naics": naics, "jobs": random.integers(1, 35, len(places))}
    )
    people = census.groupby("town")["population"].sum().rename_axis("geoid").reset_index()
    towns = people.assign(pace=random.uniform(0.995, 1.015, len(people))).merge(
        pd.DataFrame({"year": range(_YEARS[0], _YEARS[-1] + 1)}), how="cross"
    )
    towns["population"] *= towns.pop("pace") ** (towns["year"] - _YEARS[0])
    totals = towns.groupby([towns["geoid"].str[:5], "year"])["population"].sum().reset_index()
    squares = shapely.segmentize(shapely.box(west, south, west + 2_000, south + 2_000)[::35], 200)
    features = [{"properties": {"N": k}, "geometry": shape.__geo_interface__} for k, shape in enumerate(squares, 1)]
    (folder / "zones.json").write_text(json.dumps({"crs": {"properties": {"name": _ALBERS}}, "features": features}))
    file = _project(
        folder,
        "households",
        given={"county_totals": totals, "town_totals": towns},
        inputs={"census_blocks": census, "block_jobs": jobs},
    )
    rest = ['boundaries = "zones.json"', "[employment]", "[taz]", 'zones = "boundaries"', 'zone_field = "N"']
    file.write_text("\n".join(['years = "annual"', file.read_text(), *rest]))
    return file


def qcew(folder: Path, number: int) -> Path:
    """A year's single file for that many counties. At 3,000 it is the size of the real one."""
    industries = [(5, code, 74) for code in SUPERSECTORS] + [(3, code, 74) for code in SUPERSECTORS]
    industries += [(0, "10", 70), *((5, str(111_110 + n), 78) for n in range(_QCEW_DETAIL))]
    county = "".join(
        f'"COUNTY","{ownership}","{code}","{level}","0","2020","{quarter}","",12,340,350,360{",123" * _WAGE_COLUMNS}\n'
        for ownership, code, level in industries
        for quarter in range(1, 5)
    )
    with (path := folder / "made-up.singlefile.csv").open("w") as file:
        print(_QCEW_COLUMNS, *(f"wages_{n}" for n in range(_WAGE_COLUMNS)), sep=",", file=file)
        file.writelines(county.replace("COUNTY", geoid) for geoid in _counties(number))
    return path


if __name__ == "__main__":
    print(blocks(Path(sys.argv[2]), int(sys.argv[1])))
