"""No place or sector is missing, and jobs add up by both."""

import pandas as pd

from countycast.core.declaration import ALL_SECTORS
from countycast.employment.tables import ALL_INDUSTRIES, ALL_OWNERSHIPS
from expectations.checking.places import PLACE_YEAR, compared_by, county_of, places, within
from expectations.checking.suite import Evidence, Scope, Validation, adds_up, complete, holds, suite
from expectations.towns import sibling_zones, town_slack, towns_add_to_zones, zones_add_to_counties


@suite()
def sectors_add_to_qcew_totals(observed_employment: pd.DataFrame, qcew: pd.DataFrame) -> Validation:
    """Each county's sectors, estimates included, add to the total that BLS published."""
    totals = qcew[(qcew["ownership"] == ALL_OWNERSHIPS) & (qcew["naics"] == ALL_INDUSTRIES) & qcew["jobs"].notna()]
    by = [*PLACE_YEAR, "quarter"]
    both = totals[by].merge(observed_employment[by].drop_duplicates())
    return adds_up("sectors add to the county", observed_employment.merge(both), totals.merge(both), by, "jobs")


@suite("zones_add_to_counties")
def zone_jobs_add_up(
    zone_employment: pd.DataFrame, county_employment: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's zones add to it in every year and sector."""
    slack = town_slack(scope, "town_employment", town_zones)
    return zones_add_to_counties(zone_employment, county_employment, town_zones, "jobs", slack)


@suite("towns_add_to_zones")
def town_jobs_add_to_zones(
    town_employment: pd.DataFrame, zone_employment: pd.DataFrame, town_zones: pd.DataFrame
) -> Validation:
    """Each zone's towns add to it in every year and sector."""
    return towns_add_to_zones(town_employment, zone_employment, town_zones, "jobs", 0)


@suite("towns_add_to_counties")
def town_jobs_add_to_counties(
    town_employment: pd.DataFrame, county_employment: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's towns add to it in every year and sector."""
    counties, slack = within(county_employment, town_employment), scope.slack("town_employment")
    return adds_up("towns add to counties", county_of(town_employment), counties, compared_by(counties), "jobs", slack)


@suite()
def sectors_add_to_towns(town_employment: pd.DataFrame, town_job_totals: pd.DataFrame) -> Validation:
    """Each town's sectors add to its total in every year."""
    return adds_up("sectors add to towns", town_employment, town_job_totals, PLACE_YEAR, "jobs")


def every_sector(
    what: str, jobs: pd.DataFrame, places: pd.DataFrame, scope: Scope, *parents: pd.DataFrame | None
) -> Validation:
    sectors = next(table for table in (*parents, jobs) if table is not None)[["sector"]]
    frame, key, rules = complete(f"every {what}, year and sector", jobs, places, {"year": scope.years}, sectors)
    frame["counted_once"] = (frame["sector"] != ALL_SECTORS) | (frame["sector"].nunique() == 1)
    return Validation(frame, key, [*rules, holds(f"no {ALL_SECTORS} beside the sectors that it sums", "counted_once")])


@suite("complete")
def county_jobs_are_complete(
    county_employment: pd.DataFrame, scope: Scope, observed_employment: pd.DataFrame | None = None
) -> Validation:
    """Every county has every year and sector."""
    return every_sector(
        "county", county_employment, places(observed_employment, county_employment), scope, observed_employment
    )


@suite("complete")
def zone_jobs_are_complete(zone_employment: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope) -> Validation:
    """Every zone has every year and sector."""
    return every_sector("zone", zone_employment, sibling_zones(zone_employment, town_zones), scope)


@suite("complete")
def town_jobs_are_complete(
    town_employment: pd.DataFrame, scope: Scope, town_base_jobs: pd.DataFrame | None = None
) -> Validation:
    """Every town with jobs has every year and sector."""
    return every_sector("town", town_employment, places(town_base_jobs, town_employment), scope, town_base_jobs)


EVIDENCE: Evidence = {
    "town_base_jobs": lambda rows: rows[["geoid", "sector"]],
    "qcew": lambda rows: rows.loc[
        (rows["ownership"] == ALL_OWNERSHIPS) & (rows["naics"] == ALL_INDUSTRIES),
        ["geoid", "year", "quarter", "ownership", "naics", "jobs"],
    ],
}
