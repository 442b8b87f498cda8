"""Towns by a fading part of the past change in their share. A share falls in proportion, so it never reaches 0."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Values, shares_within
from countycast.core.ledger import Ledger
from countycast.towns.constants import TOWNS_FITTED, TownConstants
from countycast.towns.history import town_history, years_within

_DAMPING = 0.96  # a year, as for counties
_NO_SHARE = 1e-9


def yearly_change(shares: Values, years: Sequence[int]) -> Values:
    """In logs, from [town, year]. The median resists an annexation, or July 2020 in a college town."""
    if len(years) < 2:
        return np.zeros(len(shares))
    return np.median(np.diff(np.log(np.maximum(shares, _NO_SHARE))) / np.diff(years), axis=1)


def damped_sizes(base: Values, change: Values, span: int, horizons: Values, constants: TownConstants) -> Values:
    """[town, horizon], before they are rescaled to their parent. `span` is the length of the history."""
    worth = _DAMPING * (1 - _DAMPING**horizons) / (1 - _DAMPING)
    weight = (constants.carried * base / (base + constants.half_weight))[:, None] * worth / span
    past = span * change[:, None]
    return base[:, None] * np.where(past > 0, 1 - weight * np.expm1(-past.clip(0)), np.exp(weight * past.clip(max=0)))


def damped_share(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, history: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    first, last = history
    ledger.describe(
        f"Part of the change in each town's share of its county, from {first} to {last}, is carried forward. It fades "
        "over time, and counts for less in small towns."
    )
    years = years_within(town_population, history)
    towns = town_history(town_population, county_totals, years, ledger)
    base_year, later = towns.totals.columns[0], towns.totals.columns[1:].to_numpy()
    change = yearly_change(shares_within(towns.observed[years].to_numpy(), towns.county_of), years)
    sizes = damped_sizes(towns.observed[base_year].to_numpy(), change, last - first, later - base_year, TOWNS_FITTED)
    return towns.shared_out(sizes, ledger)
