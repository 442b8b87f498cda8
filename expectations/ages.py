"""Single ages are all there, add to the cohorts, and start from the observed ones."""

import pandas as pd

from countycast.ages.graduation import GROUP_OF_AGE, SINGLE_YEARS, grouped
from countycast.core.cohorts import ratio, to_array, to_frame
from countycast.core.declaration import SEXES
from expectations.checking.suite import Evidence, Scope, Validation, agree, complete, holds, suite

_KEY = ["geoid", "year", "sex", "age"]


@suite("complete")
def ages_are_complete(county_ages: pd.DataFrame, county_cohorts: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has both sexes at every age in every year."""
    axes = county_cohorts[["geoid"]], {"year": scope.years}, {"sex": SEXES}, {"age": SINGLE_YEARS}
    return complete("every county, year, sex and age", county_ages, *axes)


@suite()
def ages_add_to_cohorts(county_ages: pd.DataFrame, county_cohorts: pd.DataFrame) -> Validation:
    """Single ages add to their five-year group, in every county and year."""
    axes = {name: county_cohorts[name].unique() for name in ("geoid", "year")}
    sums = grouped(to_array(county_ages, "population", **axes, sex=SEXES, age=SINGLE_YEARS))
    frame = to_frame({"sum_of_ages": sums, "population": to_array(county_cohorts, "population", **axes)}, **axes)
    frame["agrees"] = agree(frame["sum_of_ages"], frame["population"])
    return Validation(frame, _KEY, [holds("single ages add to their group", "agrees", ["sum_of_ages", "population"])])


@suite()
def base_ages_are_observed(county_ages: pd.DataFrame, single_ages: pd.DataFrame, scope: Scope) -> Validation:
    """Where the base year was observed, each age has its observed share of its five-year group."""
    axes = {"geoid": county_ages["geoid"].unique(), "year": scope.years[:1], "sex": SEXES, "age": SINGLE_YEARS}
    people, observed = (to_array(table, "population", **axes) for table in (county_ages, single_ages))
    scaled = observed * ratio(grouped(people), grouped(observed))[..., GROUP_OF_AGE]
    frame = to_frame({"population": people, "observed": scaled}, **axes)
    frame["agrees"] = (
        agree(frame["population"], frame["observed"]) | ~(grouped(observed) > 0)[..., GROUP_OF_AGE].ravel()
    )
    return Validation(frame, _KEY, [holds("base-year ages are the observed", "agrees", ["population", "observed"])])


EVIDENCE: Evidence = {"single_ages": lambda rows: rows}  # which year is the base is not known here
