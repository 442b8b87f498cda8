"""Towns by the trend in their share of the county."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Weights, allocate, scale_to
from countycast.core.ledger import Kind, Ledger
from countycast.core.totals import long_form
from countycast.towns.history import CountyTowns, towns_by_county


def share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, history: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    first, last = history
    ledger.describe(f"The trend in each town's share of its county, from {first} to {last}, is carried forward.")
    years = sorted({first, last} | {int(year) for year in town_population["year"].unique() if first < year < last})
    counties = towns_by_county(town_population, county_totals, years, ledger)
    return long_form([_project(county, years, ledger) for county in counties], "geoid", "population")


def _project(county: CountyTowns, history: list[int], ledger: Ledger) -> pd.DataFrame:
    towns, base_year = county.observed.index, county.totals.index[0]
    family = Family(ledger, county.geoid, "town", towns)
    nobody = np.zeros(len(towns))
    shares = [allocate(nobody, 1, [Weights("population", county.observed[year])], family.at(year)) for year in history]
    slope, intercept = np.polyfit(np.array(history) - base_year, shares, 1)

    observed = Weights("population", county.observed[base_year])
    projected = {base_year: scale_to(county.totals[base_year], [observed], family.at(base_year))}
    for year, total in county.totals.iloc[1:].items():
        share = intercept + slope * (year - base_year)
        family.at(year).record_children(Kind.FLOORED, share < -1e-12, share * total, nobody)
        projected[year] = allocate(nobody, total, [Weights("fitted share", np.maximum(share, 0))], family.at(year))
    return pd.DataFrame(projected, towns)
