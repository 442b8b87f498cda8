"""Every county has whole and sensible rates."""

import pandas as pd

from expectations.checking.places import COHORT_AXES, places
from expectations.checking.suite import Validation, agree, between, complete, holds, suite


@suite("complete")
def rates_are_complete(county_rates: pd.DataFrame, county_history: pd.DataFrame | None = None) -> Validation:
    """Every county has rates for all 36 cohorts."""
    return complete("every county and cohort", county_rates, places(county_history, county_rates), *COHORT_AXES)


@suite("complete")
def trends_are_complete(county_trends: pd.DataFrame, county_history: pd.DataFrame) -> Validation:
    """Every county has a trend."""
    return complete("every county", county_trends, places(county_history))


@suite()
def births_are_shared_out(county_rates: pd.DataFrame) -> Validation:
    """Only women bear children, and every newborn is a girl or a boy aged 0."""
    rates = county_rates
    young = rates["age"] == 0
    frame = rates.assign(shares=rates["birth_share"].where(young, 0).groupby(rates["geoid"]).transform("sum"))
    frame["whole"] = agree(frame["shares"], pd.Series(1.0, frame.index)) & (young | (rates["birth_share"] == 0))
    frame["mothers"] = (rates["sex"] == "female") | (rates["fertility"] == 0)
    rules = [
        holds("the sexes' shares of births add to 1, at age 0", "whole", ["birth_share", "shares"]),
        holds("men have no fertility", "mothers", ["fertility"]),
    ]
    return Validation(frame, ["geoid", "sex", "age"], rules)


@suite(severity="warning")
def plausible_fertility(county_rates: pd.DataFrame) -> Validation:
    """A county's total fertility rate is 1 to 3.5 births per woman."""
    frame = county_rates.groupby("geoid")["fertility"].sum().round(3).reset_index(name="total_fertility")
    return Validation(frame, ["geoid"], [between("1 to 3.5 births per woman", "total_fertility", 1, 3.5)])
