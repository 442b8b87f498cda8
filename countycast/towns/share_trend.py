"""Towns by the trend in their share of the county."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import shares_within
from countycast.core.ledger import Kind, Ledger
from countycast.towns.history import town_history, years_within


def share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, history: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    first, last = history
    ledger.describe(f"The trend in each town's share of its county, from {first} to {last}, is carried forward.")
    years = years_within(town_population, history)
    towns = town_history(town_population, county_totals, years, ledger)
    base_year, later = towns.totals.columns[0], towns.totals.columns[1:].to_numpy()
    shares = shares_within(towns.observed[years].to_numpy(), towns.county_of)
    slope, intercept = np.polyfit(np.array(years) - base_year, shares.T, 1)
    fitted = intercept[:, None] + slope[:, None] * (later - base_year)
    town, year = np.nonzero(fitted < -1e-12)
    before = fitted[town, year] * towns.totals.to_numpy()[towns.county_of[town], year + 1]
    ledger.record(Kind.FLOORED, towns.observed.index[town], later[year].astype(str), before, 0)
    return towns.shared_out(np.maximum(fitted, 0), ledger)
