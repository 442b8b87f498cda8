"""County cohorts split by race: shares move by cohort change, and are raked to the cohorts."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, to_array, to_frame
from countycast.core.curves import monotone_curve
from countycast.core.declaration import STEP
from countycast.core.ledger import Ledger
from countycast.races.cohort_change import CohortChange, shares_of
from countycast.races.history import RaceHistory
from countycast.races.kinds import RaceKind
from countycast.races.tables import RACES

_FAR = 1.25


def project_races(county_cohorts: pd.DataFrame, race_population: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    counties, years = (sorted(county_cohorts[name].unique().tolist()) for name in ("geoid", "year"))
    cohorts = to_array(county_cohorts, "population", geoid=counties, year=years)
    ledger.describe(
        "Each group's share of a cohort changes as it has in recent years, leaning on the state's change where the "
        "group is small. Children follow the mix of their mothers. The groups add to the county's cohorts."
    )
    people, first = np.empty((len(counties), len(years), len(RACES), *cohorts.shape[2:])), 0
    for _, members in groupby(counties, lambda county: county[:2]):
        history = RaceHistory.of(race_population, list(members), years[0])
        state = slice(first, first := first + len(history.counties))
        _record_start(history, cohorts[state, 0], years[0], ledger)
        people[state] = _shares(history, years, ledger) * cohorts[state, :, None]
    return to_frame({"population": people}, geoid=counties, year=years, race=RACES)


def _shares(history: RaceHistory, years: Sequence[int], ledger: Ledger) -> Cohorts:
    """[county, year, race, sex, age]. They rest on the history alone, so not on which years are published."""
    change = CohortChange.between(*history.typical_period(ledger))
    sizes = history.latest.sum(axis=1, keepdims=True)
    # One step more than is needed, so that the curve does not depend on where the project ends.
    steps = range(history.years[-1], years[-1] + 2 * STEP + 1, STEP)
    path = [shares_of(history.latest)]
    for _ in steps[1:]:
        path.append(change.step(path[-1], sizes))
    shares = monotone_curve(steps, np.stack(path, axis=1), axis=1)(years).clip(0)
    return shares / shares.sum(axis=2, keepdims=True)


def _record_start(history: RaceHistory, base: Cohorts, base_year: int, ledger: Ledger) -> None:
    counties, latest = np.asarray(history.counties), history.years[-1]
    if latest < base_year:
        kind = RaceKind.RACES_LONG_AGO if base_year - latest > STEP else RaceKind.RACES_CARRIED_FORWARD
        ledger.record(kind, counties[0][:2], "year", latest, base_year)
        ledger.describe(f"Estimates by race end in {latest}, so the races of {base_year} are already projected.")
    observed = history.latest.sum(axis=1)
    before, after = observed.sum(axis=(1, 2)), base.sum(axis=(1, 2))
    raked = ~np.isclose(observed, base).all(axis=(1, 2))
    far = np.maximum(before, after) > _FAR * np.minimum(before, after)
    for kind, which in ((RaceKind.RACES_RAKED, raked & ~far), (RaceKind.RACES_RAKED_FAR, far)):
        ledger.record(kind, counties[which], str(base_year), before[which], after[which])
    empty = (observed == 0).sum(axis=(1, 2))
    ledger.record(RaceKind.RACE_MIX_BORROWED, counties[empty > 0], str(latest), after=empty[empty > 0])
