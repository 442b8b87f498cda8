"""Every town has households, and its people fit into them."""

import pandas as pd

from expectations.checking.places import PLACE_YEAR, county_of, places
from expectations.checking.suite import Scope, Validation, adds_up, agree, at_most, complete, holds, suite


@suite("complete")
def households_are_complete(
    town_households: pd.DataFrame, scope: Scope, town_totals: pd.DataFrame | None = None
) -> Validation:
    """Every projected town has households in every year."""
    if town_totals is not None and "town_households" in scope.given:
        town_totals = town_totals[town_totals["geoid"].str[:5].isin(town_households["geoid"].str[:5])]
    return complete("every town and year", town_households, places(town_totals, town_households), {"year": scope.years})


def _nested(frame: pd.DataFrame, slack: float) -> Validation:
    frame = frame.assign(housed=at_most(frame["households"], frame["household_population"]))
    rules = [holds("households <= household population", "housed", ["households", "household_population"])]
    if "population" in frame:
        frame["resident"] = at_most(frame["household_population"], frame["population"], slack)
        rules.append(holds("household population <= population", "resident", ["household_population", "population"]))
    return Validation(frame, ["geoid", "year"], rules)


@suite("households_fit")
def observed_households_fit(households: pd.DataFrame) -> Validation:
    """households <= household population <= population, as observed."""
    return _nested(households, 0)


@suite()
def households_fit(town_households: pd.DataFrame, scope: Scope, town_totals: pd.DataFrame | None = None) -> Validation:
    """households <= household population <= population, in every town and year."""
    frame = town_households if town_totals is None else town_households.merge(town_totals, how="left")
    if "town_households" in scope.given:  # one left out must still lie between the other two
        frame = frame.assign(household_population=frame["household_population"].fillna(frame["households"]))
    return _nested(frame, scope.slack("town_households"))


@suite("towns_add_to_counties")
def town_households_add_up(county_households: pd.DataFrame, town_households: pd.DataFrame) -> Validation:
    """Each county's households are those of its towns, in every year."""
    return adds_up("towns add to counties", county_of(town_households), county_households, PLACE_YEAR, "households")


@suite()
def household_population_adds_up(county_households: pd.DataFrame, town_households: pd.DataFrame) -> Validation:
    """Each county's household population is that of its towns, or empty if a given town's is."""
    name = "household_population"
    sums = county_of(town_households).groupby(PLACE_YEAR)[name].sum(skipna=False).rename("sum_of_towns")
    frame = county_households.join(sums, on=PLACE_YEAR)
    frame["agrees"] = agree(frame[name], frame["sum_of_towns"]) | frame[[name, "sum_of_towns"]].isna().all(axis=1)
    return Validation(frame, PLACE_YEAR, [holds(f"towns add to counties: {name}", "agrees", ["sum_of_towns", name])])
