"""No zone, town, TAZ or sector is orphaned or lost."""

import pandas as pd

from countycast.employment.tables import ALL_SECTORS
from expectations.checking.suite import Scope, Validation, complete, holds, suite
from expectations.completeness import places
from expectations.employment import under_counties


def _every_sector(
    what: str, jobs: pd.DataFrame, places: pd.DataFrame, scope: Scope, *parents: pd.DataFrame | None
) -> Validation:
    sectors = next(table for table in (*parents, jobs) if table is not None)[["sector"]]
    frame, key, rules = complete(f"every {what}, year and sector", jobs, places, {"year": scope.years}, sectors)
    frame["counted_once"] = (frame["sector"] != ALL_SECTORS) | (frame["sector"].nunique() == 1)
    return Validation(frame, key, [*rules, holds(f"no {ALL_SECTORS} beside the sectors that it sums", "counted_once")])


def _sibling_zones(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """All the zones of the counties that the table has."""
    return town_zones.loc[town_zones["geoid"].str[:5].isin(under_counties(zones, town_zones)["geoid"]), ["zone"]]


@suite("complete")
def zones_are_complete(zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope) -> Validation:
    """Every zone has every year."""
    return complete("every zone and year", zone_totals, _sibling_zones(zone_totals, town_zones), {"year": scope.years})


@suite("complete")
def households_are_complete(
    town_households: pd.DataFrame, scope: Scope, town_totals: pd.DataFrame | None = None
) -> Validation:
    """Every projected town has households in every year."""
    if town_totals is not None and "town_households" in scope.given:
        town_totals = town_totals[town_totals["geoid"].str[:5].isin(town_households["geoid"].str[:5])]
    return complete("every town and year", town_households, places(town_totals, town_households), {"year": scope.years})


@suite("complete")
def county_jobs_are_complete(
    county_employment: pd.DataFrame, scope: Scope, observed_employment: pd.DataFrame | None = None
) -> Validation:
    """Every county has every year and sector."""
    return _every_sector(
        "county", county_employment, places(observed_employment, county_employment), scope, observed_employment
    )


@suite("complete")
def zone_jobs_are_complete(zone_employment: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope) -> Validation:
    """Every zone has every year and sector."""
    return _every_sector("zone", zone_employment, _sibling_zones(zone_employment, town_zones), scope)


@suite("complete")
def town_jobs_are_complete(
    town_employment: pd.DataFrame, scope: Scope, town_base_jobs: pd.DataFrame | None = None
) -> Validation:
    """Every town with jobs has every year and sector."""
    return _every_sector("town", town_employment, places(town_base_jobs, town_employment), scope, town_base_jobs)


@suite("complete")
def taz_households_are_complete(
    taz_households: pd.DataFrame, scope: Scope, taz: pd.DataFrame | None = None
) -> Validation:
    """Every part of every TAZ has every year, and there is no other."""
    parts = (taz_households if taz is None else taz)[["taz", "geoid"]]
    return complete("every TAZ and year", taz_households, parts, {"year": scope.years})


@suite("complete")
def taz_jobs_are_complete(
    taz_employment: pd.DataFrame,
    scope: Scope,
    taz: pd.DataFrame | None = None,
    town_employment: pd.DataFrame | None = None,
) -> Validation:
    """Every part of every TAZ in a county with town jobs has every year and sector, and there is no other."""
    parts = (taz_employment if taz is None else taz)[["taz", "geoid"]]
    if town_employment is not None:
        parts = parts[parts["geoid"].str[:5].isin(town_employment["geoid"].str[:5])]
    return _every_sector("TAZ", taz_employment, parts, scope, town_employment)


SUITES = (
    zones_are_complete,
    households_are_complete,
    county_jobs_are_complete,
    zone_jobs_are_complete,
    town_jobs_are_complete,
    taz_households_are_complete,
    taz_jobs_are_complete,
)
