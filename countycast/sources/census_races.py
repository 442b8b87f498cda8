"""The Census Bureau's county estimates by race (cc-est alldata)."""

import pandas as pd

from countycast.core.declaration import SEXES
from countycast.core.errors import InputError, some
from countycast.files.layout import Layout, Source, has
from countycast.sources.census_counties import age_group_rows

# Hispanics of any race, and the others by race alone: the only set of the file's columns that counts everyone once.
_PREFIXES = {
    "american_indian": "nhia",
    "asian": "nhaa",
    "black": "nhba",
    "hispanic": "h",
    "pacific_islander": "nhna",
    "two_or_more": "nhtom",
    "white": "nhwa",
}
_COLUMNS = [f"{prefix}_{sex}" for prefix in _PREFIXES.values() for sex in SEXES]


def _read(source: Source) -> pd.DataFrame:
    if absent := [name.upper() for name in _COLUMNS if name not in source.header]:
        lack = "it has no race columns" if len(absent) == len(_COLUMNS) else "some race columns are missing"
        raise InputError(f"{source.name}: {lack} ({some(absent)}). Download the whole cc-est alldata file.")
    cells, youngest, oldest = age_group_rows(source, _COLUMNS)
    if source.states:  # the nation's file would otherwise grow fourteen times before it is cut
        ours = cells.key["geoid"].str[:2].isin(source.states)
        cells, youngest, oldest = cells.where(ours), youngest[ours], oldest[ours]
    rows, frames = pd.DataFrame(cells.key | {"age_from": youngest, "age_to": oldest}), []
    for sex in SEXES:
        counts = {race: cells.count(f"{prefix}_{sex}") for race, prefix in _PREFIXES.items()}
        if (total := f"tot_{sex}") in cells:
            adds = (sum(counts.values()) - cells.count(total)).abs() <= len(counts) / 2
            cells.require(adds, total, "is not the sum of the row's races. Download the file again.")
        frames += [rows.assign(race=race, sex=sex, population=people) for race, people in counts.items()]
    return pd.concat(frames)


LAYOUTS = [Layout("Census cc-est alldata", has("state", "county", "year", "agegrp"), _read)]
