"""No town or zone is missing, and each level adds to the one above."""

import pandas as pd

from expectations.checking.places import PLACE_YEAR, compared_by, county_of, places, within, yearly_growth
from expectations.checking.suite import Evidence, Scope, Validation, adds_up, complete, suite


def under_counties(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    return zones.merge(county_of(town_zones).drop_duplicates(), how="left")


def towns_add_to_zones(
    towns: pd.DataFrame, zones: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    by = [name for name in ("zone", "year", "sector") if name in zones]
    covered = town_zones[town_zones["geoid"].str[:5].isin(towns["geoid"].str[:5])]
    return adds_up(
        "towns add to zones", towns.merge(town_zones), zones[zones["zone"].isin(covered["zone"])], by, value, slack
    )


def zones_add_to_counties(
    zones: pd.DataFrame, counties: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    parts, by = under_counties(zones, town_zones), compared_by(counties)
    return adds_up("zones add to counties", parts, counties[counties["geoid"].isin(parts["geoid"])], by, value, slack)


def town_slack(scope: Scope, towns: str, town_zones: pd.DataFrame) -> float:
    """A zone that is the sum of given towns carries all of their rounding."""
    return scope.slack(towns) * town_zones["zone"].value_counts().max()


def sibling_zones(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """All the zones of the counties that the table has."""
    return town_zones.loc[town_zones["geoid"].str[:5].isin(under_counties(zones, town_zones)["geoid"]), ["zone"]]


@suite("complete")
def zones_are_complete(zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope) -> Validation:
    """Every zone has every year."""
    return complete("every zone and year", zone_totals, sibling_zones(zone_totals, town_zones), {"year": scope.years})


@suite("complete")
def towns_are_complete(
    town_totals: pd.DataFrame,
    scope: Scope,
    town_population: pd.DataFrame | None = None,
    county_totals: pd.DataFrame | None = None,
) -> Validation:
    """Every town of a projected county has every year."""
    towns = town_totals
    if town_population is not None and "town_totals" not in scope.given:
        years = town_population["year"]
        towns = town_population[years == years[years <= scope.years[0]].max()]
    if county_totals is not None:
        towns = towns[towns["geoid"].str[:5].isin(county_totals["geoid"])]
    return complete("every town and year", town_totals, places(towns), {"year": scope.years})


@suite()
def towns_add_to_counties(town_totals: pd.DataFrame, county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each county's towns add to it in every year."""
    counties, slack = within(county_totals, town_totals), scope.slack("town_totals", "zone_totals")
    return adds_up("towns add to counties", county_of(town_totals), counties, PLACE_YEAR, "population", slack)


@suite("zones_add_to_counties")
def zone_people_add_up(
    zone_totals: pd.DataFrame, county_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's zones add to it in every year."""
    slack = scope.slack("zone_totals") + town_slack(scope, "town_totals", town_zones)
    return zones_add_to_counties(zone_totals, county_totals, town_zones, "population", slack)


@suite("towns_add_to_zones")
def town_people_add_to_zones(
    town_totals: pd.DataFrame, zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each zone's towns add to it in every year."""
    return towns_add_to_zones(
        town_totals, zone_totals, town_zones, "population", scope.slack("town_totals", "zone_totals")
    )


@suite("plausible_growth", "warning")
def town_growth(town_totals: pd.DataFrame) -> Validation:
    """A town of 1,000 or more grows or shrinks by at most 6% a year."""
    return yearly_growth(town_totals, 6)


EVIDENCE: Evidence = {"town_population": lambda rows: rows[["geoid", "year"]], "town_zones": lambda rows: rows}
