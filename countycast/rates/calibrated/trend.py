"""Each county's total: a yearly trend that fades."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, Cohorts, ratio
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.rates.calibrated.constants import Constants
from countycast.rates.calibrated.series import Series

FASTEST = 0.05  # a year; one boom, storm or new prison must not set a trend
_SMALLEST, _TYPICAL, _LARGEST = 1e3, 25e3, 1e6
_GROWTH = ["last_year", "last_three_years", "long_run"]


def observe(series: Series, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    """What the trend is made from, by county."""
    places, seen = np.asarray(series.counties), ~np.isnan(series.growth)
    growth = np.clip(series.growth, -FASTEST, FASTEST)
    county, at = np.nonzero(seen & (growth != series.growth))
    years = series.years[at + 1].astype(str)
    ledger.record(Kind.GROWTH_CAPPED, places[county], years, series.growth[county, at], growth[county, at])

    years_ago = np.cumsum(seen[:, ::-1], axis=1)[:, ::-1]

    def mean_of_latest(count: int) -> Cohorts:
        taken = seen & (years_ago <= count)
        return ratio(np.where(taken, growth, 0).sum(axis=1), taken.sum(axis=1))

    facts = pd.DataFrame(dict(zip(_GROWTH, map(mean_of_latest, (1, 3, seen.shape[1])), strict=True)))
    facts = facts.fillna(facts.groupby([county[:2] for county in places]).transform("median")).fillna(0)
    short = seen.sum(axis=1) < STEP - 1
    ledger.record(Kind.SHORT_HISTORY, places[short], "growth", after=seen.sum(axis=1)[short])

    people = series.base
    births = people[:, FEMALE] @ np.array(constants.birth_rate)
    deaths = (people * np.array(constants.death_rate)).sum(axis=(1, 2))
    total = people.sum(axis=(1, 2))
    return facts.assign(geoid=places, population=total, natural_increase=ratio(births - deaths, total, 0))


def terms(facts: pd.DataFrame) -> pd.DataFrame:
    size = np.log(facts["population"].clip(_SMALLEST, _LARGEST) / _TYPICAL)
    return facts[[*_GROWTH, "natural_increase"]].assign(
        long_run_gain=facts["long_run"].clip(lower=0),
        size=size,
        size_by_three_years=size * facts["last_three_years"],
        constant=1.0,
    )


def county_trends(series: Series, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    ledger.describe("Each county's total follows its own past growth, which fades over time.")
    facts = observe(series, constants, ledger)
    # Column by column, because a matrix product's rounding can depend on the machine.
    return facts.assign(trend=sum(values * constants.weights[name] for name, values in terms(facts).items()))


def damped_years(horizon: int, damping: float) -> float:
    """How many years' worth of the trend a horizon holds."""
    return float(sum(damping**year for year in range(1, horizon + 1)))


def trend_totals(trends: pd.DataFrame, years: Sequence[int], constants: Constants) -> Cohorts:
    """[year, county]"""
    worth = np.array([damped_years(year - years[0], constants.damping) for year in years])
    return trends["population"].to_numpy() * np.exp(worth[:, None] * trends["trend"].to_numpy())
