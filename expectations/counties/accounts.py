"""People are conserved, no cohort is missing, and cohorts add to counties and states."""

import numpy as np
import pandas as pd

from countycast.core.declaration import OPEN_AGE, STEP
from expectations.checking.places import COHORT_AXES, GIVEN_REMEDY, PLACE_YEAR, SMALL_PLACE, places, yearly_growth
from expectations.checking.suite import Advice, Scope, Validation, adds_up, agree, complete, holds, suite

_EVERY_COHORT = "every county, year and cohort"
_SEX_DRIFT = 1.1  # how far a ratio may move from the base year's, where that is near or past the bounds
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
def steps_join_up(county_cohorts: pd.DataFrame, county_components: pd.DataFrame, scope: Scope) -> Validation:
    """Each step starts from the cohorts of five years before, one group younger, and ends at the published ones."""
    published = county_cohorts[(county_cohorts["year"] - scope.years[0]) % STEP == 0]
    # A step that is not published has only its own end to go by.
    ends = pd.concat([published, county_components.loc[~county_components["year"].isin(scope.years), list(published)]])
    aged = ends.assign(year=ends["year"] + STEP, age=(ends["age"] + STEP).clip(upper=OPEN_AGE))
    before = aged.groupby(_KEY)["population"].sum(skipna=False).rename("cohort_before").reset_index()
    frame = county_components.merge(before, how="left", on=_KEY)
    frame = frame.merge(ends.rename(columns={"population": "cohort"}), how="left", on=_KEY)
    frame["starts"] = agree(frame["start"], frame["cohort_before"].mask(frame["age"] == 0, 0))
    frame["ends"] = agree(frame["population"], frame["cohort"])
    rules = [
        holds("a step starts from the earlier cohorts", "starts", ["start", "cohort_before"]),
        holds("a step ends at the published cohorts", "ends", ["population", "cohort"]),
    ]
    return Validation(frame, _KEY, rules)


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


@suite("complete")
def components_are_complete(county_components: pd.DataFrame, county_history: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has all 36 cohorts in every step."""
    return complete(_EVERY_COHORT, county_components, places(county_history), {"year": scope.steps[1:]}, *COHORT_AXES)


@suite("complete")
def cohorts_are_complete(
    county_cohorts: pd.DataFrame, scope: Scope, county_history: pd.DataFrame | None = None
) -> Validation:
    """Every county has all 36 cohorts in every year."""
    counties = places(county_history, county_cohorts)
    return complete(_EVERY_COHORT, county_cohorts, counties, {"year": scope.years}, *COHORT_AXES)


@suite("complete")
def counties_are_complete(county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Every county has every year."""
    return complete("every county and year", county_totals, places(county_totals), {"year": scope.years})


def _state_of(counties: pd.DataFrame) -> pd.DataFrame:
    return counties.assign(geoid=counties["geoid"].str[:2])


@suite()
def cohorts_add_to_counties(county_cohorts: pd.DataFrame, county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each county's 36 cohorts add to its total in every year."""
    slack = scope.slack("county_cohorts")
    return adds_up("cohorts add to counties", county_cohorts, county_totals, PLACE_YEAR, "population", slack)


@suite("counties_add_to_states")
def county_cohorts_add_to_states(county_cohorts: pd.DataFrame, state_cohorts: pd.DataFrame) -> Validation:
    """Each state's counties add to it in every year and cohort."""
    by = [*PLACE_YEAR, "sex", "age"]
    return adds_up("counties add to states", _state_of(county_cohorts), state_cohorts, by, "population")


@suite("counties_add_to_states")
def county_totals_add_to_states(county_totals: pd.DataFrame, state_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each state's counties add to its total in every year."""
    slack = scope.slack("county_cohorts") * 36
    return adds_up("counties add to states", _state_of(county_totals), state_totals, PLACE_YEAR, "population", slack)


def _remedy(scope: Scope, own: str) -> str:
    return GIVEN_REMEDY if {"county_cohorts", "county_totals"} & set(scope.given) else own


@suite(severity="warning")
def plausible_sex_ratio(county_cohorts: pd.DataFrame, scope: Scope) -> Validation:
    """A county of 1,000 or more has 75 to 133 males per 100 females, or is within a tenth of its base year's ratio."""
    sexes = county_cohorts.groupby(["geoid", "year", "sex"])["population"].sum().unstack()
    ratio = (100 * sexes["male"] / sexes["female"]).round(1)
    base = ratio.groupby("geoid").transform("first")
    excess = np.maximum((base / _SEX_DRIFT).clip(upper=75) / ratio, ratio / (base * _SEX_DRIFT).clip(lower=133))
    fits = ~(excess > 1) | (sexes.sum(axis=1) < SMALL_PLACE)
    frame = pd.DataFrame({"males_per_100_females": ratio, "base": base, "excess": excess, "fits": fits})
    advice = Advice(
        "move{s} outside 75 to 133 males per 100 females, or further outside",
        "{base:.0f} to {males_per_100_females:.0f} by {year}",
        _remedy(scope, "A prison, base or college may be ageing in place. Check its migration by sex in county_rates."),
        ["excess"],
    )
    rule = holds("75 to 133 males per 100 females", "fits", ["males_per_100_females", "base"]).advising(advice)
    return Validation(frame.reset_index(), PLACE_YEAR, [rule])


@suite("plausible_growth", "warning")
def county_growth(county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """A county of 1,000 or more grows or shrinks by at most 4% a year."""
    remedy = 'If the boom or bust will not last, use method = "calibrated" with leave_out or county_net_migration.'
    return yearly_growth(county_totals, 4, _remedy(scope, remedy))
