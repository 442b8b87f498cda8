"""Counties' households."""

import pandas as pd

from countycast.households.tables import COUNTY_HOUSEHOLDS


def county_households(town_households: pd.DataFrame) -> pd.DataFrame:
    """One town's unknown household population leaves its county's unknown."""
    towns = town_households.assign(geoid=town_households["geoid"].str[:5])
    return towns.groupby(COUNTY_HOUSEHOLDS.key, as_index=False).sum(skipna=False)
