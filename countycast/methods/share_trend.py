"""Towns by the trend in their share of the county."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.adjustments import Kind, Ledger
from countycast.methods.cohorts import ratio
from countycast.methods.towns import CountyTowns, long_form, towns_by_county


def share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, history: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    first, last = history
    years = sorted({first, last} | {int(year) for year in town_population["year"].unique() if first < year < last})
    counties = towns_by_county(town_population, county_totals, years, ledger)
    return long_form([_project(county, years, ledger) for county in counties], "geoid", "population")


def _project(county: CountyTowns, history: list[int], ledger: Ledger) -> pd.DataFrame:
    towns, years = county.observed.index, county.totals.index.to_numpy()
    base_year, sums = years[0], county.observed.sum().to_numpy()
    ledger.record(
        Kind.WEIGHTS_FALLBACK, county.geoid, [f"{year}: equal shares" for year in county.observed.columns[sums == 0]]
    )
    observed = pd.DataFrame(ratio(county.observed.to_numpy(), sums, 1 / len(towns)), towns, county.observed.columns)

    slope, intercept = np.polyfit(np.array(history) - base_year, observed[history].to_numpy().T, 1)
    share = intercept[:, None] + slope[:, None] * (years - base_year)
    share[:, 0] = observed[base_year]

    town, year = np.nonzero(share < -1e-12)
    negative = (share * county.totals.to_numpy())[town, year]
    ledger.record(Kind.FLOORED, towns[town], years[year].astype(str), negative, 0)
    share = np.maximum(share, 0)
    return pd.DataFrame(share / share.sum(axis=0) * county.totals.to_numpy(), towns, years)
