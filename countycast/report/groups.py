"""Each county's people by school age and by race, summed from the two longest tables."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, Cohorts
from countycast.core.declaration import OPEN_AGE, SEXES
from countycast.report.levels import Tables

YOUNGEST, SCHOOL_AGE, ADULTS = "Under 5", "5 to 17", "18 and over"
# The usual ages of elementary, middle and high school, by the first of each.
SCHOOL_BANDS = {"5 to 10": 5, "11 to 13": 11, "14 to 17": 14}
_BANDS = {YOUNGEST: 0, **SCHOOL_BANDS, ADULTS: 18}
_RACES = {
    "white": "White",
    "black": "Black",
    "hispanic": "Hispanic",
    "asian": "Asian",
    "american_indian": "American Indian",
    "pacific_islander": "Pacific Islander",
    "two_or_more": "Two or more races",
}
RACE_NOTE = "Hispanic people are of any race, and are in no other group. American Indian includes Alaska Native."


def blocks(rows: pd.DataFrame, key: list[str], cells: int) -> tuple[pd.MultiIndex, Cohorts]:
    """The keys of a sorted table that has as many cells for each, and a view of its people indexed [key, cell]."""
    return pd.MultiIndex.from_frame(rows[key][::cells]), rows["population"].to_numpy().reshape(-1, cells)


def school_ages(tables: Tables) -> pd.DataFrame | None:
    """A column for each band, indexed by county and year. `SCHOOL_AGE` is the sum of the school bands."""
    if "county_ages" not in tables:
        return None
    index, people = blocks(tables["county_ages"], ["geoid", "year"], len(SEXES) * (OPEN_AGE + 1))
    sums = np.add.reduceat(people.reshape(len(index), len(SEXES), -1), list(_BANDS.values()), axis=-1).sum(axis=1)
    bands = pd.DataFrame(sums, index, list(_BANDS))
    bands[SCHOOL_AGE] = bands[list(SCHOOL_BANDS)].sum(axis=1)
    return bands[[YOUNGEST, *SCHOOL_BANDS, SCHOOL_AGE, ADULTS]]


def races(tables: Tables) -> pd.DataFrame | None:
    """A column for each race, indexed by county and year."""
    if "county_races" not in tables:
        return None
    index, people = blocks(tables["county_races"], ["geoid", "year", "race"], LABELS.size)
    return pd.Series(people.sum(axis=1), index).unstack("race").filter(list(_RACES)).rename(columns=_RACES)
