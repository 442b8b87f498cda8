"""Every cohort is split among all the races, and nobody is lost or added."""

import pandas as pd

from countycast.core.declaration import AGES, SEXES
from countycast.races.tables import RACES
from expectations.checking.suite import Scope, Validation, adds_up, complete, suite


@suite("complete")
def races_are_complete(county_races: pd.DataFrame, county_cohorts: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has every race, sex and age in every year."""
    axes = {"year": scope.years}, {"race": RACES}, {"sex": SEXES}, {"age": AGES}
    return complete("every county, year, race and cohort", county_races, county_cohorts[["geoid"]], *axes)


@suite()
def races_add_to_cohorts(county_races: pd.DataFrame, county_cohorts: pd.DataFrame) -> Validation:
    """The races add to the county's cohort, in every year."""
    return adds_up("races add to cohorts", county_races, county_cohorts, ["geoid", "year", "sex", "age"], "population")
