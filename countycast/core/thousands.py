"""Inputs that are valid on their own, but plainly in thousands."""

from typing import NoReturn

import pandas as pd

from countycast.core.errors import InputError

_FAR = 100  # times; no two real sources are this far apart
# Several times what a file in thousands gives, and far below any real place.
_LEAST_EVENTS_PER_PERSON, _LEAST_JOBS_PER_PERSON = 0.00001, 0.002
_SMALL_COUNTY, _MANY_COUNTIES = 1000, 10


def in_thousands(role: str, evidence: str) -> NoReturn:
    raise InputError(f"{role} looks like counts in thousands: {evidence}. Give the full counts.")


def require_same_scale(role: str, size: float, other_role: str, other_size: float) -> None:
    """Both are counts of the same people."""
    (small, smaller), (large, larger) = sorted([(size, role), (other_size, other_role)])
    if 0 < small < large / _FAR:
        in_thousands(smaller, f"it has {small:,.0f} people where {larger} has {large:,.0f}")


def require_like_counties(role: str, people: pd.Series, counties: pd.Series) -> None:
    """Both are indexed by geoid."""
    shared = people.index.intersection(counties.index)
    require_same_scale(role, people[shared].sum(), "population", counties[shared].sum())


def require_whole_people(base: pd.DataFrame) -> None:
    """From one year's cohorts. Real small counties are counted to the person, and no state has only tiny ones."""
    totals, fractions = base.groupby("geoid")["population"].sum(), (base["population"] % 1 != 0).mean()
    tiny_state = len(totals) >= _MANY_COUNTIES and totals.max() < _SMALL_COUNTY
    if tiny_state or (fractions > 0.5 and totals.median() < _SMALL_COUNTY):
        in_thousands("population", f"its middle county has only {totals.median():,.1f} people")


def require_real_events(role: str, rows: pd.DataFrame, counties: pd.Series) -> None:
    """Of `births` or `deaths`. A place's largest row is about 300 events a year for 100,000 residents."""
    people = pd.concat([counties, counties.groupby(counties.index.str[:2]).sum()])
    largest = (rows[role] / rows["years"]).groupby(rows["geoid"]).max()
    rates = (largest / people[people > 0]).dropna()
    if (rates > 0).any() and (rate := rates[rates > 0].median()) < _LEAST_EVENTS_PER_PERSON:
        in_thousands(role, f"a typical place's largest row has only {100_000 * rate:.1f} a year for 100,000 people")


def require_real_jobs(observed: pd.DataFrame, county_totals: pd.DataFrame) -> None:
    jobs = observed.groupby(["geoid", "year"])["jobs"].sum().groupby("geoid").last()
    people = county_totals.groupby("geoid")["population"].first()[jobs.index].sum()
    if 0 < jobs.sum() < _LEAST_JOBS_PER_PERSON * people:
        in_thousands(
            "the counties' base of jobs (qcew or block_jobs)", f"it has {jobs.sum():,.0f} jobs for {people:,.0f} people"
        )
