"""People are conserved: every change in a cohort is one of its components."""

import pandas as pd

from countycast.core.declaration import OPEN_AGE, STEP
from expectations.checking.suite import Validation, agree, holds, suite

_KEY = ["geoid", "year", "sex", "age"]


@suite()
def components_balance(county_components: pd.DataFrame) -> Validation:
    """start + births - deaths + in_migrants - out_migrants + other = population, in every row."""
    c = county_components
    frame = c.assign(sum=c["start"] + c["births"] - c["deaths"] + c["in_migrants"] - c["out_migrants"] + c["other"])
    frame["balances"] = agree(frame["sum"], frame["population"])
    frame["born_young"] = (c["age"] == 0) | (c["births"] == 0)
    rules = [
        holds("the components add to the population", "balances", ["sum", "population"]),
        holds("births are all at age 0", "born_young", ["births"]),
    ]
    return Validation(frame, _KEY, rules)


@suite()
def steps_join_up(county_cohorts: pd.DataFrame, county_components: pd.DataFrame) -> Validation:
    """Each step starts from the cohorts of five years before, one group younger, and ends at the published ones."""
    aged = county_cohorts.assign(
        year=county_cohorts["year"] + STEP, age=(county_cohorts["age"] + STEP).clip(upper=OPEN_AGE)
    )
    before = aged.groupby(_KEY)["population"].sum(skipna=False).rename("cohort_before").reset_index()
    frame = county_components.merge(before, how="left", on=_KEY)
    frame = frame.merge(county_cohorts.rename(columns={"population": "cohort"}), how="left", on=_KEY)
    frame["starts"] = agree(frame["start"], frame["cohort_before"].mask(frame["age"] == 0, 0))
    frame["ends"] = agree(frame["population"], frame["cohort"])
    rules = [
        holds("a step starts from the earlier cohorts", "starts", ["start", "cohort_before"]),
        holds("a step ends at the published cohorts", "ends", ["population", "cohort"]),
    ]
    return Validation(frame, _KEY, rules)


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


@suite()
def interval_holds_projection(county_totals: pd.DataFrame, county_trends: pd.DataFrame) -> Validation:
    """low <= population <= high, and the base year has no interval and is the population that the trend starts from."""
    frame = county_totals.merge(county_trends.rename(columns={"population": "start"}), how="left", on="geoid")
    frame["inside"] = (frame["low"] <= frame["population"]) & (frame["population"] <= frame["high"])
    known = agree(frame["low"], frame["start"]) & agree(frame["high"], frame["start"])
    frame["starts"] = known | (frame["year"] > frame["year"].min())
    rules = [
        holds("the interval holds the projection", "inside", ["low", "population", "high"]),
        holds("the base year is the observed population", "starts", ["low", "high", "start"]),
    ]
    return Validation(frame, ["geoid", "year"], rules)


SUITES = (interval_holds_projection, births_are_shared_out, components_balance, steps_join_up)
