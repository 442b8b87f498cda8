"""Warnings that people live too long, or not long enough."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, grow_older, ratio, to_array
from countycast.core.declaration import STEP
from expectations.checking.suite import Scope, Validation, suite
from expectations.counties.continuity import usual_deaths
from expectations.counties.levels import LARGE, SIGMAS, Range, Room, Wording, with_sums, within_ranges
from expectations.counties.observed import observed_rates

# The nation's life expectancy, pandemic aside: 75.4 in 1990 and 78.8 in 2019.
_IN_2020, _GAIN = 78.5, 0.11
_ROOM = Room(2, 9, 13)  # years; the longest-lived large counties are about seven above the nation
_DOUBT = 0.04  # more room for each year ahead
_CHANCE = 70  # years; over the root of a population, the standard error from five years' deaths
_GAINS = 0.2, 3.0  # years a decade, the least and the most
_DECADE = 10
_DRIFT = Room(1, 2, 3)  # years that a place may move from where it already stood
_IMPROVE = 'The Maine methods hold death rates constant. With method = "calibrated", check mortality_improvement.'
_RATES = Wording(
    "the rates' life expectancy is in range",
    "start{s} with a life expectancy far from the nation's",
    "Check that deaths is whole and not only of pandemic years. Add components, to compare with counted deaths.",
    1,
)
_LAST = Wording(
    "the last step's life expectancy is in range", "end{s} with a life expectancy far from the nation's", _IMPROVE, 1
)
_RISES = Wording("life expectancy rises", "gain{s} too few or too many years of life expectancy", _IMPROVE, 1)


def life_expectancy(survival: Cohorts) -> Cohorts:
    """At birth, the mean of the sexes. `survival` is by age at a step's end: from birth first, and into 85+ last."""
    lived = STEP * survival.cumprod(axis=-1)
    return (lived[..., :-1].sum(axis=-1) + ratio(lived[..., -1], 1 - survival[..., -1])).mean(axis=-1)


def _by_place(at_risk: Cohorts, survivors: Cohorts, counties: pd.Index, deaths: pd.Series | None = None) -> pd.Series:
    """With `deaths`, each place's death rates are first scaled to give that many in the step."""

    def summed(cohorts: Cohorts) -> pd.DataFrame:
        return with_sums(pd.DataFrame(cohorts.reshape(len(counties), -1), counties))

    # A place with an empty cohort has no life table.
    everyone = summed(at_risk)
    survival = ratio(summed(survivors).to_numpy(), everyone.to_numpy())
    if deaths is not None:
        scale = (deaths / summed(at_risk - survivors).sum(axis=1)).reindex(everyone.index)
        survival = survival ** scale.where(scale > 0).to_numpy(float)[:, None]
    return pd.Series(life_expectancy(survival.reshape(-1, *at_risk.shape[1:])), everyone.index)


def _counties(table: pd.DataFrame) -> pd.Index:
    return pd.Index(table["geoid"].unique(), name="geoid")


def _people(cohorts: Cohorts, counties: pd.Index) -> pd.Series:
    return with_sums(pd.DataFrame({"people": cohorts.sum(axis=(1, 2))}, counties))["people"]


def _nation(year: float) -> float:
    return _IN_2020 + _GAIN * (year - 2020)


def _usual(
    wording: Wording, years: pd.Series, people: pd.Series, year: float, base_year: int, already: pd.Series
) -> Range:
    """Near the nation's, or near where the place `already` stood, if that is known."""
    chance = SIGMAS * _CHANCE / np.sqrt(people.where(people > 0))
    room, drift = _ROOM.of(people) + _DOUBT * (year - base_year) + chance, _DRIFT.of(people) + chance
    low, high = np.fmin(_nation(year) - room, already - drift), np.fmax(_nation(year) + room, already + drift)
    return Range(wording, years, low, high)


@suite(severity="warning")
def plausible_survival(
    county_rates: pd.DataFrame,
    county_cohorts: pd.DataFrame,
    scope: Scope,
    county_history: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
) -> Validation:
    """The life expectancy of the survival rates is near the nation's, or near what the place's own deaths show."""
    base, counties = scope.years[0], _counties(county_cohorts)
    people = to_array(county_cohorts[county_cohorts["year"] == base], "population", geoid=counties)
    at_risk = grow_older(people)
    survivors = grow_older(people * to_array(county_rates, "survival", geoid=counties))
    at_risk[..., 0] = people[..., 0]
    survivors[..., 0] = (people * to_array(county_rates, "newborn_survival", geoid=counties))[..., 0]
    size, years = _people(people, counties), _by_place(at_risk, survivors, counties)
    observed = pd.Series(np.nan, size.index)
    if county_history is not None and components is not None:
        rate = usual_deaths(observed_rates(county_history, components, base))["rate"]
        observed = _by_place(at_risk, survivors, counties, STEP * rate * size)
    found = _usual(_RATES, years, size, base, base, observed)
    return within_ranges(size, {"life_expectancy": found})


def _implied(step: pd.DataFrame, counties: pd.Index) -> pd.Series:
    start, births, deaths = (to_array(step, name, geoid=counties) for name in ("start", "births", "deaths"))
    return _by_place(start + births, start + births - deaths, counties)


@suite(severity="warning")
def plausible_life_expectancy(county_components: pd.DataFrame, scope: Scope) -> Validation:
    """The last step's deaths imply a life expectancy in range, which in a large place has risen since the first."""
    counties, span = _counties(county_components), scope.steps[-1] - scope.steps[1]
    first, last = (county_components[county_components["year"] == scope.steps[at]] for at in (1, -1))
    size, years = _people(to_array(last, "population", geoid=counties), counties), _implied(last, counties)
    middle = scope.steps[-1] - STEP / 2
    # In a small place or a short run, the changing mix of ages within 85+ can hide the gain.
    decades = pd.Series(span / _DECADE, size.index).where((size >= LARGE) & (span >= _DECADE))
    least, most = (decades * gain for gain in _GAINS)
    at_first = _implied(first, counties)
    ranges = {
        "life_expectancy": _usual(_LAST, years, size, middle, scope.years[0], at_first + _GAIN * span),
        "years_gained": Range(_RISES, years - at_first, least, most),
    }
    return within_ranges(size, ranges)
