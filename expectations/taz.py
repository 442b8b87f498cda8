"""People fit into households, and households onto the land."""

import numpy as np
import pandas as pd

from expectations.checking.suite import Scope, Validation, agree, at_most, holds, suite

_TAZ_YEAR = ["taz", "geoid", "year"]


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


def _with_capacity(taz_households: pd.DataFrame, taz: pd.DataFrame, scope: Scope) -> pd.DataFrame:
    """Worked out afresh from the input. An adopted forecast is not held to the zoning."""
    base = taz_households[taz_households["year"] == scope.years[0]].rename(columns={"households": "base"})
    land = taz[["taz", "geoid"]].assign(room=taz["developable_acres"] * taz["households_per_acre"])
    frame = taz_households.merge(base.drop(columns="year"), how="left").merge(land, how="left")
    frame["capacity"] = np.inf if "taz_households" in scope.given else (frame["base"] + frame["room"]).fillna(np.inf)
    frame["fits"] = at_most(frame["households"], frame["capacity"])
    return frame


@suite()
def capacity_holds(taz_households: pd.DataFrame, taz: pd.DataFrame, scope: Scope) -> Validation:
    """No TAZ exceeds its base households plus its room, unless its whole town is full."""
    frame = _with_capacity(taz_households, taz, scope)
    full = at_most(frame["capacity"], frame["households"]).groupby([frame["geoid"], frame["year"]]).transform("all")
    frame["allowed"] = frame["fits"] | full
    rule = holds("within capacity, unless the town is full", "allowed", ["households", "capacity"])
    return Validation(frame, _TAZ_YEAR, [rule])


@suite()
def excess_is_recorded(
    adjustments: pd.DataFrame, taz_households: pd.DataFrame, taz: pd.DataFrame, scope: Scope
) -> Validation:
    """Every TAZ over its capacity has a row in `adjustments` that says so."""
    frame = _with_capacity(taz_households, taz, scope)
    frame["cell"] = frame["year"].astype(str) + ", taz " + frame["taz"]
    rows = adjustments.loc[adjustments["kind"] == "capacity_exceeded", ["geoid", "cell", "after"]]
    frame = frame.merge(rows, how="left")
    frame["recorded"] = frame["fits"] | agree(frame["households"], frame["after"])
    return Validation(frame, _TAZ_YEAR, [holds("any excess is recorded", "recorded", ["households", "capacity"])])


SUITES = (observed_households_fit, households_fit, capacity_holds, excess_is_recorded)
