"""Each county's total: its trend relative to the nation's, the nation's growth, and its own ageing."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.declaration import STEP
from countycast.core.geography import NATION, replaced
from countycast.core.ledger import Kind, Ledger
from countycast.counties.calibrated.projection import total_of
from countycast.counties.nation import Nation
from countycast.rates.calibrated import trend
from countycast.rates.calibrated.constants import Constants
from countycast.rates.calibrated.series import LONG_RUN, growth_of_totals

AGEING = 0.45  # of a change in natural increase reaches the total; migration offsets the rest
_MOST_AGEING = 0.01  # a year; a tiny county's births and deaths swing by chance
_MEAN_COUNTY = 3e5  # people in the county of the mean American, in logs


class Growth:
    """A `Goal`. Call it for each step in turn. `elsewhere` are tables of county totals, best first."""

    def __init__(
        self,
        county_trends: pd.DataFrame,
        nation: Nation | None,
        elsewhere: Sequence[pd.DataFrame],
        left_out: Collection[int],
        years: Sequence[int],
        constants: Constants,
        ledger: Ledger,
    ) -> None:
        totals = trend.trend_totals(county_trends, years, constants)
        self._factors = ratio(totals[1:], totals[:-1], 1)
        self._first_increase = np.zeros(len(county_trends))
        self._nations_change = np.zeros(len(years) - 1)
        self._sums: Cohorts | None = None
        if nation is None:
            ledger.record(Kind.NO_NATION)
            ledger.describe(
                "Each county's total follows its own past growth, which fades over time, and its births and deaths as "
                "it ages. With no national projection, nothing holds its migration to the nation's."
            )
            return
        ledger.describe(
            "Each county's total grows with the national projection, from the observed base year. It gains or loses on "
            "the nation as in its past, which fades over time, and by its own births and deaths as it ages."
        )
        self._nations_change = nation.natural_increase - nation.natural_increase[0]
        if nation.is_covered_by(totals[0].sum()):
            self._sums = totals[0].sum() * np.exp(nation.growth.cumsum())
        else:
            everywhere = _every_county(county_trends, elsewhere, nation, left_out, years[0], constants, ledger)
            sums = trend.trend_totals(trend.with_trend(everywhere, constants), years, constants).sum(axis=1)
            self._factors *= (np.exp(nation.growth) * sums[:-1] / sums[1:])[:, None]

    def __call__(self, step: int, people: Cohorts, natural_increase: Cohorts) -> Cohorts:
        if step == 0:
            self._first_increase = natural_increase
        change = (natural_increase - self._first_increase - self._nations_change[step]).clip(
            -_MOST_AGEING, _MOST_AGEING
        )
        totals = total_of(people) * self._factors[step] * np.exp(STEP * AGEING * change)
        return totals if self._sums is None else totals * self._sums[step] / totals.sum()


def _every_county(
    own: pd.DataFrame,
    elsewhere: Sequence[pd.DataFrame],
    nation: Nation,
    left_out: Collection[int],
    base_year: int,
    constants: Constants,
    ledger: Ledger,
) -> pd.DataFrame:
    """What the nation's own trend is made from, for a project that holds only a part of it."""
    people, growth = (
        pd.Series(dtype=float),
        pd.DataFrame(columns=range(base_year - LONG_RUN + 1, base_year + 1), dtype=float),
    )
    for totals in elsewhere:
        rows = totals[(totals["geoid"].str.len() == 5) & totals["year"].between(base_year - 2, base_year)]
        people = people.combine_first(rows[rows["year"] == rows["year"].max()].set_index("geoid")["population"])
        growth = growth.combine_first(growth_of_totals(totals, base_year))
    people = people.drop([*replaced(people.index, {*people.index, *own["geoid"]}), *own["geoid"]], errors="ignore")
    ours = own["population"]
    if len(people) and nation.is_covered_by(people.sum() + ours.sum()):
        others = trend.growth_terms(growth.loc[people.index], left_out, Ledger()).assign(population=people.to_numpy())
        facts = pd.concat([own, others], ignore_index=True)
    else:
        ledger.record(Kind.NATION_TREND_ASSUMED, NATION, after=(yearly := nation.growth[0] / STEP))
        facts = trend.growth_terms(pd.DataFrame(yearly, [NATION], growth.columns), (), Ledger()).assign(
            population=_MEAN_COUNTY
        )
    # A short history is hedged, which would pass for a lead over the nation unless both were hedged alike.
    shorter = facts["history"].median() < own["history"].median()
    history = own["history"].median() if shorter else facts["history"]
    return facts.assign(natural_increase=trend.implied_increase(nation.base[None], constants)[0], history=history)
