"""Every county has whole and sensible rates."""

import pandas as pd

from countycast.core.cohorts import ratio, to_array
from expectations.checking.places import COHORT_AXES, places
from expectations.checking.suite import Advice, Scope, Validation, agree, complete, holds, suite

_FERTILITY = 1.0, 3.5  # births per woman
_DRIFT = 1.33  # children under five are a rough and somewhat old measure of births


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
def plausible_fertility(county_rates: pd.DataFrame, county_cohorts: pd.DataFrame, scope: Scope) -> Validation:
    """A county's total fertility rate is 1 to 3.5 births per woman, or near what its young children show."""
    counties = county_cohorts["geoid"].unique()
    people = to_array(county_cohorts[county_cohorts["year"] == scope.years[0]], "population", geoid=counties)
    rates = to_array(county_rates, "fertility", geoid=counties)
    total = rates.sum(axis=(1, 2))
    # The total at which the base year's women would bear as many children as there are under five.
    observed = total * ratio(people[..., 0].sum(axis=1), (rates * people).sum(axis=(1, 2)))
    frame = pd.DataFrame({"geoid": counties, "total_fertility": total, "observed": observed}).round(3)
    seen = frame["observed"].where(frame["observed"] > 0)
    low, high = (seen / _DRIFT).clip(upper=_FERTILITY[0]), (seen * _DRIFT).clip(lower=_FERTILITY[1])
    frame["fits"] = frame["total_fertility"].between(low.fillna(_FERTILITY[0]), high.fillna(_FERTILITY[1]))
    advice = Advice(
        "{have} fertility outside 1 to 3.5 births per woman, and unlike {their} base year's",
        "{total_fertility:.2f}, where its children suggest {observed:.2f}",
        "Check that births, components and college cover the same places and years as population.",
        ["people"],
    )
    rule = holds("1 to 3.5 births per woman", "fits", ["total_fertility", "observed"]).advising(advice)
    return Validation(frame.assign(people=people.sum(axis=(1, 2))), ["geoid"], [rule])
