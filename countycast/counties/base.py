"""The base year's cohorts, and scaling cohorts to given county totals."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio, to_array, to_frame
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger, scaling_kind
from countycast.core.thousands import require_same_scale


def given_totals(totals: pd.DataFrame, counties: list[str], year: int) -> Cohorts:
    target = totals[totals["year"] == year].set_index("geoid")["population"]
    if odd := sorted(set(target.index) ^ set(counties)):
        raise InputError(
            f"county {some(odd)} is in only one of population and the given county_totals for {year}. "
            "Give the same counties in both."
        )
    return target[counties].to_numpy()


def scale_to_totals(people: Cohorts, totals: pd.DataFrame, counties: list[str], year: int, ledger: Ledger) -> Cohorts:
    before, after = people.sum(axis=(1, 2)), given_totals(totals, counties, year)
    require_same_scale("population", before.sum(), "county_totals", after.sum())
    for n in np.flatnonzero(~np.isclose(before, after, rtol=1e-12)).tolist():
        ledger.record(scaling_kind(before[n], after[n]), counties[n], str(year), before[n], after[n])
    return people * ratio(after, before, 0)[:, None, None]


def base_cohorts(
    county_history: pd.DataFrame, base_year: int, ledger: Ledger, controls: pd.DataFrame | None = None
) -> pd.DataFrame:
    observed = county_history[county_history["year"] == base_year]
    counties = sorted(observed["geoid"].unique())
    people = to_array(observed, "population", geoid=counties)
    if controls is not None:
        people = scale_to_totals(people, controls, counties, base_year, ledger)
    return to_frame({"population": people}, geoid=counties, year=[base_year])


def scaled_to_given(cohorts: pd.DataFrame, county_totals: pd.DataFrame) -> pd.DataFrame:
    """The steps already meet the given totals. This makes the years between them do so too."""
    key = ["geoid", "year"]
    given = cohorts[key].merge(county_totals, how="left")["population"].to_numpy()
    return cohorts.assign(
        population=cohorts["population"]
        * ratio(given, cohorts.groupby(key)["population"].transform("sum").to_numpy(), 0)
    )
