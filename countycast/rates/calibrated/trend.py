"""Each county's trend: what its past says of its growth, and how that fades."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, Cohorts, ratio
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.rates.calibrated.constants import Constants
from countycast.rates.calibrated.series import LONG_RUN, Series, growth_of_totals

FASTEST = 0.05  # a year; one boom, storm or new prison must not set a trend
SHORT_RUN = ("last_year", "last_three_years", "size_by_three_years")
_SHORT_RUN_LEFT = 0.5  # after each step
_PLAINEST = 0.5  # the plain trend's weight without any history; with twenty years it has none
_SMALLEST, _TYPICAL, _LARGEST = 1e3, 25e3, 1e6
_GROWTH = ["last_year", "last_three_years", "long_run"]


def observe(
    series: Series, components: pd.DataFrame | None, left_out: Collection[int], constants: Constants, ledger: Ledger
) -> pd.DataFrame:
    """What the trend is made from, by county. `components` fills in the years that `population` lacks."""
    base_year = int(series.years[-1])
    growth = pd.DataFrame(series.growth, series.counties, series.years[1:])
    if components is not None:
        growth = growth.combine_first(growth_of_totals(components, base_year).reindex(series.counties))
        growth = growth.sort_index(axis=1)  # the added years come last, where they would pass for the latest
    ledger.record(Kind.YEAR_SET_ASIDE, cell=[str(year) for year in sorted(left_out) if year in growth])
    facts = growth_terms(growth, left_out, ledger)
    return facts.assign(
        population=series.base.sum(axis=(1, 2)), natural_increase=implied_increase(series.base, constants)
    )


def growth_terms(growth: pd.DataFrame, left_out: Collection[int], ledger: Ledger) -> pd.DataFrame:
    """From growth as [geoid, year]."""
    places, raw = growth.index.to_numpy(), growth.to_numpy(float)
    seen = ~np.isnan(raw) & ~growth.columns.isin(left_out)
    capped = np.clip(raw, -FASTEST, FASTEST)
    county, at = np.nonzero(seen & (capped != raw))
    ledger.record(
        Kind.GROWTH_CAPPED, places[county], growth.columns[at].astype(str), raw[county, at], capped[county, at]
    )

    years_ago, years = np.cumsum(seen[:, ::-1], axis=1)[:, ::-1], seen.sum(axis=1)

    def mean_of_latest(count: int) -> Cohorts:
        taken = seen & (years_ago <= count)
        return ratio(np.where(taken, capped, 0).sum(axis=1), taken.sum(axis=1))

    facts = pd.DataFrame(dict(zip(_GROWTH, map(mean_of_latest, (1, 3, LONG_RUN)), strict=True)))
    facts = facts.fillna(facts.groupby([county[:2] for county in places]).transform("median")).fillna(0)
    ledger.record(Kind.SHORT_HISTORY, places[years < STEP - 1], "growth", after=years[years < STEP - 1])
    return facts.assign(geoid=places, history=years)


def implied_increase(people: Cohorts, constants: Constants) -> Cohorts:
    """Births less deaths per person at the standard rates, which tells how young a place is."""
    births = (people[:, FEMALE] * np.array(constants.birth_rate)).sum(axis=1)
    return ratio(births - (people * np.array(constants.death_rate)).sum(axis=(1, 2)), people.sum(axis=(1, 2)), 0)


def terms(facts: pd.DataFrame) -> pd.DataFrame:
    size = np.log(facts["population"].clip(_SMALLEST, _LARGEST) / _TYPICAL)
    return facts[[*_GROWTH, "natural_increase"]].assign(
        long_run_gain=facts["long_run"].clip(lower=0),
        size=size,
        size_by_three_years=size * facts["last_three_years"],
        constant=1.0,
    )


def with_trend(facts: pd.DataFrame, constants: Constants) -> pd.DataFrame:
    """The weights suit a long history, so a short one is hedged with a plain trend."""
    plain = _PLAINEST * (1 - facts["history"] / LONG_RUN)
    # Column by column, because a matrix product's rounding can depend on the machine.
    parts = {name: (1 - plain) * values * constants.weights[name] for name, values in terms(facts).items()}
    trend = sum(parts.values()) + plain * constants.plain_weight * facts["long_run"]
    return facts.assign(trend=trend, short_run=sum(parts[name] for name in SHORT_RUN))


def damped_years(horizon: int, damping: float, short_run: bool = False) -> float:
    """How many years' worth of the trend a horizon holds."""
    left = _SHORT_RUN_LEFT if short_run else 1
    return float(sum(damping**year * left ** ((year - 1) // STEP) for year in range(1, horizon + 1)))


def trend_totals(trends: pd.DataFrame, years: Sequence[int], constants: Constants) -> Cohorts:
    """[year, county]"""
    lasting, passing = (
        np.array([[damped_years(year - years[0], constants.damping, short)] for year in years])
        for short in (False, True)
    )
    trend, short_run = trends["trend"].to_numpy(), trends["short_run"].to_numpy()
    return trends["population"].to_numpy() * np.exp(lasting * (trend - short_run) + passing * short_run)
