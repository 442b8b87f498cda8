"""Every level adds to the one above."""

import pandas as pd

from expectations.checking.suite import Scope, Validation, adds_up, county_of, suite

_PLACE_YEAR = ["geoid", "year"]


def _state_of(counties: pd.DataFrame) -> pd.DataFrame:
    return counties.assign(geoid=counties["geoid"].str[:2])


def within(counties: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """The counties that a stage covers. Whether it should cover more is for its `complete` suite to say."""
    return counties[counties["geoid"].isin(parts["geoid"].str[:5])]


@suite()
def cohorts_add_to_counties(county_cohorts: pd.DataFrame, county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each county's 36 cohorts add to its total in every year."""
    slack = scope.slack("county_cohorts")
    return adds_up("cohorts add to counties", county_cohorts, county_totals, _PLACE_YEAR, "population", slack)


@suite("counties_add_to_states")
def county_cohorts_add_to_states(county_cohorts: pd.DataFrame, state_cohorts: pd.DataFrame) -> Validation:
    """Each state's counties add to it in every year and cohort."""
    by = [*_PLACE_YEAR, "sex", "age"]
    return adds_up("counties add to states", _state_of(county_cohorts), state_cohorts, by, "population")


@suite("counties_add_to_states")
def county_totals_add_to_states(county_totals: pd.DataFrame, state_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each state's counties add to its total in every year."""
    slack = scope.slack("county_cohorts") * 36
    return adds_up("counties add to states", _state_of(county_totals), state_totals, _PLACE_YEAR, "population", slack)


@suite()
def towns_add_to_counties(town_totals: pd.DataFrame, county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each county's towns add to it in every year."""
    counties, slack = within(county_totals, town_totals), scope.slack("town_totals", "zone_totals")
    return adds_up("towns add to counties", county_of(town_totals), counties, _PLACE_YEAR, "population", slack)


SUITES = (cohorts_add_to_counties, county_cohorts_add_to_states, county_totals_add_to_states, towns_add_to_counties)
