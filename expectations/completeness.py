"""No county, town, year or cohort is missing, and none appears from nowhere."""

import pandas as pd

from countycast.core.declaration import AGES, SEXES
from expectations.checking.suite import Scope, Validation, complete, suite

_COHORTS = ({"sex": SEXES}, {"age": AGES})
_EVERY_COHORT = "every county, year and cohort"


def places(*candidates: pd.DataFrame | None) -> pd.DataFrame:
    """The geoids of the first table that the project has."""
    return next(table for table in candidates if table is not None)[["geoid"]]


@suite("complete")
def rates_are_complete(county_rates: pd.DataFrame, county_history: pd.DataFrame | None = None) -> Validation:
    """Every county has rates for all 36 cohorts."""
    return complete("every county and cohort", county_rates, places(county_history, county_rates), *_COHORTS)


@suite("complete")
def trends_are_complete(county_trends: pd.DataFrame, county_history: pd.DataFrame) -> Validation:
    """Every county has a trend."""
    return complete("every county", county_trends, places(county_history))


@suite("complete")
def components_are_complete(county_components: pd.DataFrame, county_history: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has all 36 cohorts in every step."""
    return complete(_EVERY_COHORT, county_components, places(county_history), {"year": scope.years[1:]}, *_COHORTS)


@suite("complete")
def cohorts_are_complete(
    county_cohorts: pd.DataFrame, scope: Scope, county_history: pd.DataFrame | None = None
) -> Validation:
    """Every county has all 36 cohorts in every year."""
    counties = places(county_history, county_cohorts)
    return complete(_EVERY_COHORT, county_cohorts, counties, {"year": scope.years}, *_COHORTS)


@suite("complete")
def counties_are_complete(county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has every year."""
    return complete("every county and year", county_totals, places(county_totals), {"year": scope.years})


@suite("complete")
def towns_are_complete(
    town_totals: pd.DataFrame,
    scope: Scope,
    town_population: pd.DataFrame | None = None,
    county_totals: pd.DataFrame | None = None,
) -> Validation:
    """Every town of a projected county has every year."""
    towns = town_totals
    if town_population is not None and "town_totals" not in scope.given:
        years = town_population["year"]
        towns = town_population[years == years[years <= scope.years[0]].max()]
    if county_totals is not None:
        towns = towns[towns["geoid"].str[:5].isin(county_totals["geoid"])]
    return complete("every town and year", town_totals, places(towns), {"year": scope.years})


SUITES = (
    rates_are_complete,
    trends_are_complete,
    components_are_complete,
    cohorts_are_complete,
    counties_are_complete,
    towns_are_complete,
)
