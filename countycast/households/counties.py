"""Counties' households."""

import pandas as pd

from countycast.core.ledger import Ledger
from countycast.households.kinds import HouseholdKind
from countycast.households.tables import COUNTY_HOUSEHOLDS

_LARGEST_SIZE = 6  # residents a household; real counties, prisons and all, stay below it


def county_households(
    town_households: pd.DataFrame, county_totals: pd.DataFrame | None, ledger: Ledger
) -> pd.DataFrame:
    """One town's unknown household population leaves its county's unknown."""
    towns = town_households.assign(geoid=town_households["geoid"].str[:5])
    sums = towns.groupby(COUNTY_HOUSEHOLDS.key, as_index=False).sum(skipna=False)
    if county_totals is not None:
        base = sums[sums["year"] == sums["year"].min()].merge(county_totals)
        part = base[base["households"] * _LARGEST_SIZE < base["population"]]
        ledger.record(HouseholdKind.PART_OF_COUNTY, part["geoid"], after=part["households"])
    return sums
