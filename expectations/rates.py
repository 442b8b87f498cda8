"""Every county has whole and sensible rates."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio, to_array
from expectations.checking.places import COHORT_AXES, PLACE_YEAR, SMALL_PLACE, places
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
    """A county's total fertility rate is 1 to 3.5 births per woman, or near what its base year's children show."""
    axes = {"year": [year for year in scope.years if year in scope.steps], "geoid": county_cohorts["geoid"].unique()}
    people = to_array(county_cohorts, "population", **axes)
    rates = to_array(county_rates, "fertility", geoid=axes["geoid"])
    total, size = rates.sum(axis=(1, 2)), people.sum(axis=(2, 3))
    # The total at which each year's women would bear as many children as there are under five.
    implied = total * ratio(people[..., 0].sum(axis=2), (rates * people).sum(axis=(2, 3)))
    # The base year judges the rates, and later years what assumptions and migration make of them.
    judged = np.vstack([total, np.where(size >= SMALL_PLACE, implied, np.nan)[1:]])
    figures = {"total_fertility": judged, "observed": implied[0], "people": size[0]}
    frame = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    frame = frame.assign(**{name: np.broadcast_to(own, size.shape).ravel() for name, own in figures.items()}).round(3)
    seen = frame["observed"].where(frame["observed"] > 0)
    low, high = (seen / _DRIFT).clip(upper=_FERTILITY[0]), (seen * _DRIFT).clip(lower=_FERTILITY[1])
    found = frame["total_fertility"]
    frame["excess"] = np.maximum(low.fillna(_FERTILITY[0]) - found, found - high.fillna(_FERTILITY[1]))
    frame["fits"] = ~(frame["excess"] > 0)
    advice = Advice(
        "{have} fertility outside 1 to 3.5 births per woman, and unlike {their} base year's",
        "{total_fertility:.2f} in {year}, against {observed:.2f}",
        "Check any fertility assumption, and that births, components and college cover the same places as population.",
        ["people", "excess"],
    )
    rule = holds("1 to 3.5 births per woman", "fits", ["total_fertility", "observed"]).advising(advice)
    return Validation(frame, PLACE_YEAR, [rule])
