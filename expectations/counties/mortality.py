"""Warnings that people live too long, or not long enough."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, grow_older, ratio, to_array
from countycast.core.declaration import STEP
from expectations.checking.suite import Scope, Validation, suite
from expectations.counties.levels import LARGE, SIGMAS, Range, Room, with_sums, within_ranges

# The nation's life expectancy, pandemic aside: 75.4 in 1990 and 78.8 in 2019.
_IN_2020, _GAIN = 78.5, 0.11
_ROOM = Room(2, 9, 13)  # years; the longest-lived large counties are about seven above the nation
_DOUBT = 0.04  # more room for each year ahead
_CHANCE = 70  # years; over the root of a population, the standard error from five years' deaths
_GAINS = 0.2, 3.0  # years a decade, the least and the most
_DECADE = 10


def life_expectancy(survival: Cohorts) -> Cohorts:
    """At birth, the mean of the sexes. `survival` is by age at a step's end: from birth first, and into 85+ last."""
    lived = STEP * survival.cumprod(axis=-1)
    return (lived[..., :-1].sum(axis=-1) + ratio(lived[..., -1], 1 - survival[..., -1])).mean(axis=-1)


def _by_place(at_risk: Cohorts, survivors: Cohorts, counties: pd.Index) -> pd.Series:
    def summed(cohorts: Cohorts) -> pd.DataFrame:
        return with_sums(pd.DataFrame(cohorts.reshape(len(counties), -1), counties))

    # A place with an empty cohort has no life table.
    everyone = summed(at_risk)
    survival = ratio(summed(survivors).to_numpy(), everyone.to_numpy())
    return pd.Series(life_expectancy(survival.reshape(-1, *at_risk.shape[1:])), everyone.index)


def _counties(table: pd.DataFrame) -> pd.Index:
    return pd.Index(table["geoid"].unique(), name="geoid")


def _people(cohorts: Cohorts, counties: pd.Index) -> pd.Series:
    return with_sums(pd.DataFrame({"people": cohorts.sum(axis=(1, 2))}, counties))["people"]


def _usual(text: str, years: pd.Series, people: pd.Series, year: float, base_year: int) -> Range:
    nation = _IN_2020 + _GAIN * (year - 2020)
    room = _ROOM.of(people) + _DOUBT * (year - base_year) + SIGMAS * _CHANCE / np.sqrt(people.where(people > 0))
    return Range(text, years, nation - room, nation + room)


@suite(severity="warning")
def plausible_survival(county_rates: pd.DataFrame, county_cohorts: pd.DataFrame, scope: Scope) -> Validation:
    """The life expectancy of the survival rates is near the nation's in the base year."""
    base, counties = scope.years[0], _counties(county_cohorts)
    people = to_array(county_cohorts[county_cohorts["year"] == base], "population", geoid=counties)
    at_risk = grow_older(people)
    survivors = grow_older(people * to_array(county_rates, "survival", geoid=counties))
    at_risk[..., 0] = people[..., 0]
    survivors[..., 0] = (people * to_array(county_rates, "newborn_survival", geoid=counties))[..., 0]
    size, years = _people(people, counties), _by_place(at_risk, survivors, counties)
    found = _usual("the rates' life expectancy is in range", years, size, base, base)
    return within_ranges(size, {"life_expectancy": found})


def _implied(step: pd.DataFrame, counties: pd.Index) -> pd.Series:
    start, births, deaths = (to_array(step, name, geoid=counties) for name in ("start", "births", "deaths"))
    return _by_place(start + births, start + births - deaths, counties)


@suite(severity="warning")
def plausible_life_expectancy(county_components: pd.DataFrame, scope: Scope) -> Validation:
    """The last step's deaths imply a life expectancy in range, which in a large place has risen since the first."""
    counties, span = _counties(county_components), scope.steps[-1] - scope.years[1]
    first, last = (county_components[county_components["year"] == scope.years[at]] for at in (1, -1))
    size, years = _people(to_array(last, "population", geoid=counties), counties), _implied(last, counties)
    middle = scope.steps[-1] - STEP / 2
    # In a small place or a short run, the changing mix of ages within 85+ can hide the gain.
    decades = pd.Series(span / _DECADE, size.index).where((size >= LARGE) & (span >= _DECADE))
    least, most = (decades * gain for gain in _GAINS)
    ranges = {
        "life_expectancy": _usual("the last step's life expectancy is in range", years, size, middle, scope.years[0]),
        "years_gained": Range("life expectancy rises", years - _implied(first, counties), least, most),
    }
    return within_ranges(size, ranges)
