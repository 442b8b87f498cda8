"""The Census Bureau's town estimates: sub-est, and the sub-mcd-est workbook, which has names only."""

import pandas as pd

from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.files.layout import Layout, Source, has
from countycast.sources.census_counties import estimate_years
from countycast.sources.census_workbooks import is_of_counties, is_workbook, named_estimates
from countycast.towns.tables import NAMED

_COUNTY, _TOWN, _PART_IN_TOWN, _PART_OF_PLACE, _WHOLE_PLACE = 50, 61, 71, 157, 162
_BALANCE = "99990"  # the Bureau's code for the part of a county outside its places


def _read_sub_est(source: Source) -> pd.DataFrame:
    cells = source.load(source.header)
    level, county, name = cells.integer("sumlev"), cells.county(), cells.text("name")
    county_name = county.map(dict(zip(county[level == _COUNTY], name[level == _COUNTY], strict=True)))
    # Levels overlap, so each county takes the one that covers it once: its towns, else its parts of places.
    is_town = level == _TOWN
    wanted = is_town | ((level == _PART_OF_PLACE) & ~county.isin(county[is_town]))
    local = cells.code("cousub", 5, any_length=True).where(is_town, cells.code("place", 5, any_length=True))
    alone = (level == _COUNTY) & ~county.isin(county[wanted])
    if "primgeo_flag" in cells and (undivided := cells.text("primgeo_flag").str.startswith("1")).any():
        alone &= undivided  # any other county has parts, and their rows were taken out of the file
    ours = county[alone & county.str[:2].isin(source.states or county.str[:2])]
    source.ledger.record(Kind.COUNTY_AS_TOWN, ours + _BALANCE, name[ours.index])
    wanted |= alone
    cells.key = {"geoid": county + local.mask(alone, _BALANCE)}
    cells = cells.where(wanted)
    towns = pd.DataFrame(cells.key | {"name": name[wanted], "county_name": county_name[wanted]})
    years = estimate_years(source.header)
    return pd.concat(towns.assign(year=year, population=cells.count(f"popestimate{year}")) for year in years)


def _read_workbook(source: Source) -> pd.DataFrame:
    if is_of_counties(source):
        raise InputError(f"{source.name}: this workbook is of counties, not towns. It belongs to the role components.")
    cells, years = named_estimates(source)
    places = cells.key["name"].str.extract(r"^(.*?)(?:, ([^,]*))?(?:, ([^,]*))?$").set_axis(NAMED, axis=1)
    towns = places.assign(name=cells.key["name"], geoid=None)
    return pd.concat(towns.assign(year=int(year), population=cells.count(year)) for year in years)


SUB_EST = Layout(
    "Census sub-est",
    lambda header: has("sumlev", "state", "county", "place", "cousub", "name")(header) and bool(estimate_years(header)),
    _read_sub_est,
)
WORKBOOK = Layout("the Census sub-mcd-est workbook", is_workbook, _read_workbook)


def _read_place_parts(source: Source) -> pd.DataFrame:
    """A place's parts are in its counties' towns, or where a county has none they are its towns."""
    years = estimate_years(source.header)
    cells = source.load(["sumlev", "state", "county", "place", "cousub", "name", *(f"popestimate{y}" for y in years)])
    level, county, name = cells.integer("sumlev"), cells.county(), cells.text("name")
    local = cells.code("place", 5, any_length=True)
    place, in_town = county.str[:2] + local, level == _PART_IN_TOWN
    wanted = (in_town | ((level == _PART_OF_PLACE) & ~county.isin(county[level == _TOWN]))) & (local != _BALANCE)
    cells.key = {"geoid": county + cells.code("cousub", 5, any_length=True).where(in_town, local), "place": place}
    cells = cells.where(wanted)
    names = place[wanted].map(dict(zip(place[level == _WHOLE_PLACE], name[level == _WHOLE_PLACE], strict=True)))
    parts = pd.DataFrame(cells.key | {"name": names.astype("str").fillna(name[wanted].str.removesuffix(" (pt.)"))})
    return pd.concat(parts.assign(year=year, population=cells.count(f"popestimate{year}")) for year in years)


PLACE_PARTS = SUB_EST._replace(read=_read_place_parts)
