"""The 80% intervals around counties' and states' totals."""

from typing import Any

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.ledger import Ledger
from countycast.rates.calibrated.constants import Constants

LONGEST_TESTED = 25  # years
_FASTEST_DECADE = 0.4  # in logs


def half_width(size: Cohorts, horizon: Cohorts | int, growth: Cohorts, constants: Constants) -> Cohorts:
    """In logs. `growth` is that projected for the first ten years: a boom may go on, or stop."""
    width = np.interp(np.log(np.maximum(size, 1)), np.log(constants.sizes), constants.widths)
    return width * (horizon / 10) ** constants.widening * (1 + constants.boom * growth.clip(0, _FASTEST_DECADE))


def pooled_width(sum_of_spreads: Any, sum_of_squares: Any, shared_error: float) -> Any:
    """Of a sum, from each part's share times its half-width."""
    return np.sqrt(shared_error * sum_of_spreads**2 + (1 - shared_error) * sum_of_squares)


def with_interval(totals: pd.DataFrame, by_step: pd.DataFrame, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    ledger.describe("Four in five past forecasts for counties of the same size and pace fell inside the 80% interval.")
    people = by_step.pivot(index="geoid", columns="year", values="population")
    base_year, ahead = people.columns[0], min(10, people.columns[-1] - people.columns[0])
    growth = np.log(np.maximum(people[base_year + ahead], 1) / np.maximum(people[base_year], 1)) * 10 / ahead
    size, growth = (totals["geoid"].map(values).to_numpy() for values in (people[base_year], growth))
    horizon = (totals["year"] - base_year).to_numpy()
    return around(totals, half_width(size, horizon, growth, constants)).assign(
        interval_extrapolated=horizon > LONGEST_TESTED
    )


def around(totals: pd.DataFrame, width: Any) -> pd.DataFrame:
    return totals.assign(low=totals["population"] / np.exp(width), high=totals["population"] * np.exp(width))


def with_state_interval(states: pd.DataFrame, county_totals: pd.DataFrame, constants: Constants) -> pd.DataFrame:
    """A state's counties share only part of their error, so its interval is narrower than the sum of theirs."""
    people = county_totals["population"]
    spread = people * np.log(ratio(county_totals["high"], people, 1))
    parts = pd.DataFrame(
        {"geoid": county_totals["geoid"].str[:2], "year": county_totals["year"], "spread": spread, "square": spread**2}
    )
    sums = states[["geoid", "year"]].merge(parts.groupby(["geoid", "year"], as_index=False).sum(), how="left")
    width = pooled_width(sums["spread"].to_numpy(), sums["square"].to_numpy(), constants.shared_error)
    return around(states, ratio(width, states["population"].to_numpy(), 0))
