"""Holding counties to an adopted projection of their state or the nation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Weights, allocate
from countycast.core.cohorts import Cohorts, national_cohorts
from countycast.core.coverage import require_same_place
from countycast.core.errors import InputError, some
from countycast.core.geography import NATION
from countycast.core.ledger import Kind, Ledger

_WIDEST_GAP = 0.25


def of_nation(
    national_projection: pd.DataFrame, base: pd.DataFrame, years: Sequence[int], ledger: Ledger
) -> pd.DataFrame:
    totals = national_cohorts(national_projection, years).sum(axis=(1, 2))
    controls = pd.DataFrame({"geoid": NATION, "year": years, "population": totals})
    require_same_place(base, totals[0], "national_projection", ledger)
    return controls


def control(
    totals: Cohorts, counties: Sequence[str], years: Sequence[int], controls: pd.DataFrame, rebase: bool, ledger: Ledger
) -> Cohorts:
    """Counties' totals, as [year, county], made to add to their state's or the nation's in each projected year."""
    places, totals = np.asarray(counties), totals.copy()
    national = set(controls["geoid"]) == {NATION}
    ledger.describe(f"The counties were scaled to add to the {'national' if national else 'state'} projection.")
    parents = np.array([NATION if national else county[:2] for county in counties])
    for parent in sorted(set(parents)):
        rows, inside = controls[controls["geoid"] == parent].sort_values("year"), parents == parent
        have = rows["year"].tolist()
        if outside := [year for year in years[1:] if not have or not have[0] <= year <= have[-1]]:
            raise InputError(f"state_projection lacks state {parent} in {some(outside)}. Add those rows.")
        stated, observed = float(np.interp(years[0], have, rows["population"], np.nan)), totals[0, inside].sum()
        # Otherwise the gap between two vintages would pass for migration in the first step.
        if rebase and abs(stated - observed) <= _WIDEST_GAP * observed and stated > 0:
            ledger.record(Kind.REBASED, parent, str(years[0]), stated, observed)
            ledger.describe("That projection is applied as growth from the observed base year.")
            rows = rows.assign(population=rows["population"] * observed / stated)
        for n, year in enumerate(years[1:], 1):
            before, after = totals[n, inside].sum(), float(np.interp(year, have, rows["population"]))
            if n == 1 and abs(after - before) > _WIDEST_GAP * before:
                raise InputError(
                    f"state_projection has {after:,.0f} people in state {parent} in {year}, but its counties' trends "
                    f"add to {before:,.0f}. Give it in people, for the same counties."
                )
            ledger.record(Kind.CONTROLLED, parent, str(year) + " (interpolated)" * (year not in have), before, after)
            family = Family(ledger, parent, "county", list(places[inside]), (year,))
            totals[n, inside] = allocate(totals[n, inside], after, [Weights("population", totals[n, inside])], family)
    return totals
