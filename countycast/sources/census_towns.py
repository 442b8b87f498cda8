"""The Census Bureau's town estimates: sub-est, and the sub-mcd-est workbook, which has names only."""

import re
from dataclasses import replace

import pandas as pd

from countycast.core.errors import InputError
from countycast.files.layout import Layout, Source, has
from countycast.sources.census_counties import estimate_years
from countycast.towns.tables import NAMED

_COUNTY, _TOWN, _PART_OF_PLACE = 50, 61, 157


def _read_sub_est(source: Source) -> pd.DataFrame:
    cells = source.load(source.header)
    level, county, name = cells.integer("sumlev"), cells.county(), cells.text("name")
    county_name = county.map(dict(zip(county[level == _COUNTY], name[level == _COUNTY], strict=True)))
    # Levels overlap, so each county takes the one that covers it once: its towns, else its parts of places.
    is_town = level == _TOWN
    wanted = is_town | ((level == _PART_OF_PLACE) & ~county.isin(county[is_town]))
    local = cells.code("cousub", 5, any_length=True).where(is_town, cells.code("place", 5, any_length=True))
    cells.key = {"geoid": county + local}
    cells = cells.where(wanted)
    towns = pd.DataFrame(cells.key | {"name": name[wanted], "county_name": county_name[wanted]})
    years = estimate_years(source.header)
    return pd.concat(towns.assign(year=year, population=cells.count(f"popestimate{year}")) for year in years)


def _read_workbook(source: Source) -> pd.DataFrame:
    rows = source.rows()
    line, second_header = next(rows, (source.header_line, []))
    years = [label.strip() for label in second_header if re.fullmatch(r"\d{4}", label.strip())]
    if not years:
        raise InputError(f"{source.name}, row {line}: expected the years of the estimates. Use the file as published.")
    header = ["name", *(label.strip() for label in second_header[1:])]
    header += [""] * (len(source.header) - len(header))
    cells = replace(source, header=header).load(["name", *years], rows)
    cells.key = {"name": cells.text("name").str.lstrip(".")}
    places = cells.key["name"].str.extract(r"^(.*?)(?:, ([^,]*))?(?:, ([^,]*))?$").set_axis(NAMED, axis=1)
    towns = places.assign(name=cells.key["name"], geoid=None)
    return pd.concat(towns.assign(year=int(year), population=cells.count(year)) for year in years)


def _is_workbook(header: list[str]) -> bool:
    return header[0] == "geographic_area" and any(label.startswith("population_estimate") for label in header)


SUB_EST = Layout(
    "Census sub-est",
    lambda header: has("sumlev", "state", "county", "place", "cousub", "name")(header) and bool(estimate_years(header)),
    _read_sub_est,
)
WORKBOOK = Layout("the Census sub-mcd-est workbook", _is_workbook, _read_workbook)
