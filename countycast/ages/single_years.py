"""Splitting county cohorts into single years of age."""

import numpy as np
import pandas as pd

from countycast.ages.graduation import GROUP_OF_AGE, SINGLE_YEARS, bend, graduate, grouped, share_out
from countycast.ages.kinds import AgeKind
from countycast.ages.shapes import Shape
from countycast.core.cohorts import Cohorts, record_cohorts, to_array, to_frame
from countycast.core.declaration import SEXES, STEP
from countycast.core.errors import InputError, some
from countycast.core.keys import kept, positions
from countycast.core.ledger import Kind, Ledger, scaling_kind


def county_ages(county_cohorts: pd.DataFrame, single_ages: pd.DataFrame | None, ledger: Ledger) -> pd.DataFrame:
    """A year rests only on its own groups and the observed ages, so it is the same whichever others are published."""
    counties, years = (sorted(county_cohorts[name].unique().tolist()) for name in ("geoid", "year"))
    groups = to_array(county_cohorts, "population", geoid=counties, year=years)
    people = np.empty((*groups.shape[:-1], len(SINGLE_YEARS)))
    known = np.zeros(len(counties), bool)
    if single_ages is not None:
        observed, dates = _latest(single_ages, counties, years[0])
        known = observed.sum(axis=(1, 2)) > 0
        places = np.array(counties)
        ledger.record(AgeKind.AGES_GRADUATED, places[~known])
    if known.any():
        ledger.describe(
            "Single years of age start from the observed ones. A large or small cohort stays so as it grows older, "
            "though less each year, while the pattern of the student ages, 18 to 24, stays in place."
        )
        observed, dates = observed[known], dates[known]
        shape = Shape.of(observed)
        for n, year in enumerate(years):
            people[known, n] = bend(shape.after(year - dates), groups[known, n])
        _record_lag(places[known], dates, years[0], ledger)
        current = np.flatnonzero(known)[dates == years[0]]
        people[current, 0] = _as_observed(observed[dates == years[0]], groups[current, 0], places[current], ledger)
    if not known.all():
        where = "Where no single ages were observed, five" if known.any() else "Five"
        ledger.describe(f"{where}-year age groups are split into single years along a smooth curve.")
        for n in range(len(years)):
            people[~known, n] = graduate(groups[~known, n])
    return to_frame({"population": people}, geoid=counties, year=years, sex=SEXES, age=SINGLE_YEARS)


def _latest(single_ages: pd.DataFrame, counties: list[str], base_year: int) -> tuple[Cohorts, Cohorts]:
    """Each county's last ages up to the base year, and their year. A county without any has nobody."""
    rows = kept(single_ages, (single_ages["year"] <= base_year) & (positions(single_ages["geoid"], counties) >= 0))
    if rows.empty:
        raise InputError(
            f"single_ages has none of the project's counties in {base_year} or before: it has "
            f"{some(single_ages['geoid'].unique())} in {some(sorted(single_ages['year'].unique()))}. "
            "Give a file with the base year, or remove it to split the groups along a smooth curve."
        )
    dates = rows.groupby("geoid")["year"].max().reindex(counties, fill_value=-1).to_numpy()
    rows = kept(rows, rows["year"] == dates[positions(rows["geoid"], counties)])
    observed = to_array(rows, "population", geoid=counties, sex=SEXES, age=SINGLE_YEARS)
    observed[dates < 0] = 0
    for county, sex, age in np.argwhere(np.isnan(observed))[:1]:
        raise InputError(
            f"single_ages has no row for geoid {counties[county]}, year {dates[county]}, sex {SEXES[sex]}, age {age}. "
            "Give both sexes at every age, or leave that county's year out."
        )
    return observed, dates


def _record_lag(counties: Cohorts, dates: Cohorts, base_year: int, ledger: Ledger) -> None:
    old = dates < base_year - STEP
    for kind, which in ((AgeKind.AGES_MOVED_UP, (dates < base_year) & ~old), (AgeKind.AGES_LONG_AGO, old)):
        ledger.record(kind, counties[which], before=dates[which], after=base_year)
    if (dates < base_year).any():
        ledger.describe("Single ages observed before the base year were moved up to it.")


def _as_observed(observed: Cohorts, groups: Cohorts, counties: Cohorts, ledger: Ledger) -> Cohorts:
    """The base year. It differs from the observed only where the groups come from another source or vintage."""
    sums = grouped(observed)
    moved = np.where(np.isclose(sums, groups, rtol=1e-9), 0, abs(groups - sums)).sum(axis=(1, 2))
    ledger.record(AgeKind.AGES_SCALED, counties[moved > 0], after=moved[moved > 0])
    for county, before, after in zip(counties, sums.sum(axis=(1, 2)), groups.sum(axis=(1, 2)), strict=True):
        if scaling_kind(before, after) is Kind.SCALED_FAR:
            ledger.record(Kind.SCALED_FAR, county, "single_ages", before, after)
    record_cohorts(ledger, AgeKind.AGES_GRADUATED, counties.tolist(), (sums == 0) & (groups > 0), 0, groups)
    return share_out(groups, np.where(sums[..., GROUP_OF_AGE] > 0, observed, graduate(groups)))
