"""Migration adds up by kind, and a state's interval is in keeping with its counties'."""

import pandas as pd

from expectations.checking.places import PLACE_YEAR
from expectations.checking.suite import Validation, adds_up, at_most, holds, suite


@suite()
def kinds_add_to_net_migration(county_migration: pd.DataFrame, county_components: pd.DataFrame) -> Validation:
    """international + retiree + economic = arrivals less departures, in every county and step."""
    moves = county_components[PLACE_YEAR].assign(
        net=county_components["in_migrants"] - county_components["out_migrants"]
    )
    kinds = county_migration[["international", "retiree", "economic"]].sum(axis=1, skipna=False)
    return adds_up("kinds add to net migration", moves, county_migration.assign(net=kinds), PLACE_YEAR, "net")


@suite("interval_holds_projection")
def state_interval_holds(
    state_totals: pd.DataFrame, county_totals: pd.DataFrame, county_trends: pd.DataFrame
) -> Validation:
    """low <= population <= high, and `high` is not above the sum of the counties'."""
    summed = county_totals.groupby([county_totals["geoid"].str[:2], "year"])["high"].sum().rename("sum_of_high")
    frame = state_totals.join(summed, on=PLACE_YEAR)
    frame["inside"] = at_most(frame["low"], frame["population"]) & at_most(frame["population"], frame["high"])
    frame["pooled"] = at_most(frame["high"], frame["sum_of_high"])
    rules = [
        holds("the interval holds the projection", "inside", ["low", "population", "high"]),
        holds("a state is no less sure than its counties", "pooled", ["high", "sum_of_high"]),
    ]
    return Validation(frame, PLACE_YEAR, rules)
